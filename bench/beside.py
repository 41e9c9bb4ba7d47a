"""This build beside another of Abel. They take turns, and the median of the pairs' ratios counts,
since a noisy host changes its pace from one minute to the next."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

from harness import BUILD, Bench, BenchError, print_header, print_row
from pregel import JOBS
from shapes import SAME_EDGES_AS_KRON, SHAPES, Flags, shaped

COLUMNS = ["This build", "The other", "Speed-up"]
MOST_PAIRS = 7
SECONDS_A_ROW = 6


def rows(bench: Bench) -> Iterator[tuple[str, Path, Flags]]:
    """The jobs that stand on edge operators."""
    graphs = bench.main_graphs()
    large = bench.graph("urand", 24)
    for graph, core in zip(graphs, (100, 23, 2)):
        yield "sssp", graph, ()
        yield "kcore", graph, ("-kcore", core)
        yield "pagerank", graph, ("-maxError", 1e-4)
        yield "pagerank", graph, ("-algo", "Async")
    yield "pagerank", large, ()
    for graph in (*graphs, large):
        yield "pagerank", graph, ("-iterations", 20)
        yield "pregel", graph, ("-algo", "pagerank", "-iterations", 20)
    for graph in (bench.graph("kron", 20), bench.graph("road", 20)):
        for flags in JOBS.values():
            yield "pregel", graph, flags
    for name in SHAPES:
        yield "sssp", shaped(bench, name), ()
        if name not in SAME_EDGES_AS_KRON:
            yield "pagerank", shaped(bench, name), ("-maxError", 1e-4)


def compare(bench: Bench, other_build: Path) -> None:
    print_header(f"Seconds, beside {other_build}", COLUMNS)
    for app, graph, flags in rows(bench):
        promise = () if graph.name.startswith("web") else ("-symmetricGraph",)
        pairs: list[list[float]] = []
        while len(pairs) < MOST_PAIRS and sum(a + b for a, b in pairs) < SECONDS_A_ROW:
            trials = 2 if pairs and pairs[0][0] < 1 else 1  # a first trial pays for fresh pages
            words = (graph, "-t", bench.threads, *promise, "-noverify", "-trials", trials, *flags)
            pairs.append([bench.run(build / "bin" / f"abel-{app}", *words).best_trial()
                          for build in (BUILD, other_build)])
        figures = (*(median(times) for times in zip(*pairs)),
                   median(other / ours for ours, other in pairs))
        print_row(f"{' '.join(map(str, (app, *flags)))}, {graph.stem}", dict(zip(COLUMNS, figures)),
                  COLUMNS)


def beside(bench: Bench) -> None:
    if not bench.other_builds:
        raise BenchError("this job needs --other-build")
    for other_build in bench.other_builds:
        compare(bench, other_build)

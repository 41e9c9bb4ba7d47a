"""Edge operators as a user writes them, beside the apps and the peers. They use every CPU."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import Bench, Output, Row, helper, print_table, require_agreement
from kernels import MOST, SUM, abel
from race import Costs, Runs, race, race_in_jobs

ITERATIONS = 20


def beside(bench: Bench, ours: Callable[[], Output], name: str, other: Callable[[], Output],
           label: str, tolerance: float = 0) -> Row:
    """The two must print the same number after the label."""
    runs = Runs(ours)

    def timed() -> float:
        output = other()
        require_agreement(name, output.number(label), runs.first.number(label), tolerance)
        return output.best_trial()

    return race(bench, runs, [(name, timed)])


def own_path(bench: Bench, app: str, graph: Path) -> Row:
    flags, label, tolerance = ((), SUM, 0.0) if app == "bfs" else (("-maxError", 1e-4), MOST, 0.02)
    return beside(bench, partial(abel, bench, app, graph, *flags), "As an edge operator",
                  partial(bench.run, helper("edge_methods"), app, graph), label, tolerance)


def ranks(bench: Bench, graph: Path) -> dict[str, Row]:
    """GPOP's program must also print its partitioning time and its largest rank."""
    cold, warm = f"{graph.stem}, with the layout", f"{graph.stem}, again"
    outputs: list[Output] = []

    def ours() -> Costs:
        outputs.append(bench.run(helper("edge_pagerank"), graph))
        return {cold: outputs[-1].numbers("Trial Time:")[0], warm: outputs[-1].best_trial()}

    def theirs(gpop: Path) -> Costs:
        run = bench.run(gpop, bench.gap_file(graph, ".gpop"), "-t", bench.threads,
                        "-iter", ITERATIONS, "-rounds", 2)
        require_agreement("GPOP", run.number(MOST), outputs[0].number(MOST), 1e-3)
        seconds = min(run.numbers(r"\.gpop,"))
        return {cold: seconds + run.number("Partitioning Time:"), warm: seconds}

    gpop = bench.peer("GPOP/pr/pr")
    return race_in_jobs(bench, ours, [("GPOP", partial(theirs, gpop))] if gpop else [])


def operators(bench: Bench) -> None:
    graphs = bench.main_graphs()
    print_table("edge_sssp.c, seconds", {
        graph.stem: beside(bench, partial(bench.run, helper("edge_sssp"), graph), "abel-sssp",
                           partial(abel, bench, "sssp", graph), SUM) for graph in graphs})
    print_table("edge_widest.c, seconds", {
        graph.stem: beside(bench, partial(bench.run, helper("edge_widest"), graph),
                           "for_each with atomics",
                           partial(bench.run, helper("edge_methods"), "widest", graph), "widths is")
        for graph in graphs})
    print_table("Apps that keep a path of their own, seconds",
                {f"{app}, {graph.stem}": own_path(bench, app, graph)
                 for app in ("bfs", "pagerank") for graph in graphs})
    print_table(f"edge_pagerank.c, {ITERATIONS} iterations, seconds",
                {name: row for graph in graphs for name, row in ranks(bench, graph).items()})

"""SSSP, BFS and PageRank. Abel runs with its defaults; a peer gets its best bucket width."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import mean

from harness import GENERATED_SHAPES, Bench, Output, Row, helper, print_table, require_agreement
from race import Rival, Runs, race, summary

VISITED = "visited nodes is"
SUM = "Sum of visited distances is"
MOST = "Max rank is"
LARGE_FILE = 2 << 30  # bytes; a peer then gets one trial and one bucket width
SOURCES = 16


def is_large(graph: Path) -> bool:
    return graph.stat().st_size > LARGE_FILE


def trials(graph: Path) -> int:
    return 2 if is_large(graph) else 3


def abel(bench: Bench, app: str, graph: Path, *flags: object) -> Output:
    promise = () if graph.name.startswith("web") else ("-symmetricGraph",)
    return bench.abel(f"abel-{app}", graph, *promise, "-trials", trials(graph), *flags)


def delta_shifts(graph: Path) -> list[int]:
    """The likeliest first."""
    return [16, 14, 18] if graph.name.startswith("road") else [1] if is_large(graph) else [1, 0, 2]


def search_time(bench: Bench, who: str, ours: Output, *command: object,
                patience: float = 0) -> float:
    """Galois and the baseline print the same lines as Abel; GAP and Wasp count what they reach."""
    output = bench.run(*command, patience=patience)
    if who in ("GAP", "Wasp"):
        require_agreement(who, output.number("Tree (?:reaches|has)"), ours.number(VISITED))
        return output.best_trial()
    for label in (VISITED, SUM):
        require_agreement(who, output.number(label), ours.number(label))
    return output.galois_timer() if who == "Galois" else output.best_trial()


def search_commands(bench: Bench, app: str, graph: Path, shifts: list[int], repeats: int,
                    source: int = 0) -> Iterator[tuple[str, tuple[object, ...]]]:
    weighted = app == "sssp"
    for shift in shifts if weighted else [0]:
        for who, pattern in (("GAP", f"gapbs/{app}"), ("Wasp", f"{app}-int32")):
            if program := bench.peer(pattern):
                yield who, (program, "-f", bench.gap_file(graph, ".wsg" if weighted else ".sg"),
                            "-r", source, "-n", repeats, "-a",
                            *(("-d", 1 << shift) if weighted else ()))
        if program := bench.peer(f"{app}-cpu"):
            yield "Galois", (program, graph, "-t", bench.threads, "-noverify", "-startNode", source,
                             *(("-delta", shift) if weighted else ()))


def search_rivals(bench: Bench, app: str, graph: Path, ours: Output) -> list[Rival]:
    repeats = 1 if app == "sssp" and is_large(graph) else trials(graph)
    commands = list(search_commands(bench, app, graph, delta_shifts(graph), repeats))
    serial = [("Serial", (helper("baseline"), app, graph, repeats, 0, shift))
              for shift in (delta_shifts(graph) if app == "sssp" else [0])]
    return [(who, partial(search_time, bench, who, ours, *command))
            for who, command in commands or serial]


def gap_rank_rivals(bench: Bench, graph: Path, ours: Output, repeats: int) -> list[Rival]:
    """The largest rank stands for the answer. An error of 1e-4 in total may move it by percents."""
    def timed(program: Path) -> float:
        output = bench.run(program, "-f", bench.gap_file(graph, ".sg"), "-n", repeats, "-i", 1000,
                           "-t", 1e-4, "-a")
        # Elsewhere GAP lets the rank of dangling nodes leak away, or stops far from the answer.
        if graph.name.startswith(GENERATED_SHAPES):
            theirs = max(output.numbers(r"\n\d+:")) * ours.number("Read")
            require_agreement("GAP", theirs, ours.number(MOST), 0.02)
        return output.best_trial()

    programs = {name: bench.peer(f"gapbs/{name}") for name in ("pr", "pr_spmv")}
    return [(f"GAP {name}", partial(timed, path)) for name, path in programs.items() if path]


def rank_rivals(bench: Bench, graph: Path, ours: Output) -> list[Rival]:
    def serial() -> float:
        output = bench.run(helper("baseline"), "pagerank", graph, trials(graph) - 1)
        require_agreement("Serial", output.number(MOST), ours.number(MOST), 0.02)
        return output.best_trial()

    return gap_rank_rivals(bench, graph, ours, trials(graph) - 1) or [("Serial", serial)]


def kernel_row(bench: Bench, app: str, graph: Path) -> Row:
    """On the directed graph the library is timed, so that building in-edges counts for Abel."""
    flags = ("-maxError", 1e-4) if app == "pagerank" else ()
    ours = Runs(partial(abel, bench, app, graph, *flags))
    rivals = (rank_rivals(bench, graph, ours.first) if app == "pagerank"
              else search_rivals(bench, app, graph, ours.first))
    if graph.name.startswith("web"):
        ours = Runs(partial(bench.run, helper("first_call"), bench.threads, app, graph))
    return race(bench, ours, rivals)


def kernel(app: str, label: str, title: str) -> Callable[[Bench], None]:
    def job(bench: Bench) -> None:
        graphs = (*bench.main_graphs(), bench.graph("kron", 24), bench.graph("urand", 24),
                  bench.graph("web", 21))
        bench.charted[label] = {graph.stem: kernel_row(bench, app, graph) for graph in graphs}
        print_table(title, bench.charted[label])
    return job


def random_sources(bench: Bench, graph: Path) -> Iterator[int]:
    """Nodes from which a search gets far, as GAP's rules draw only nodes with edges."""
    dice = random.Random(1)
    whole = abel(bench, "bfs", graph)
    while True:
        source = dice.randrange(int(whole.number("Read")))
        search = abel(bench, "bfs", graph, "-startNode", source, "-trials", 1, "-noverify")
        if search.number(VISITED) > whole.number(VISITED) / 2:
            yield source


def sources(bench: Bench) -> None:
    """One cold trial from each source. The peer is whichever was best from the first."""
    rows = {}
    for graph in bench.main_graphs():
        starts = list(islice(random_sources(bench, graph), SOURCES))
        for app in ("sssp", "bfs"):
            rounds: list[dict[str, float]] = []
            best: int | None = None
            for source in starts:
                ours = abel(bench, app, graph, "-startNode", source, "-trials", 1)
                commands = search_commands(bench, app, graph, delta_shifts(graph)[:1], 1, source)
                times = {place: search_time(bench, who, ours, *command)
                         for place, (who, command) in enumerate(commands) if best in (None, place)}
                best = sorted(times, key=times.__getitem__)[0] if times else None
                rounds.append({"Abel": ours.best_trial(),
                               **({} if best is None else {"Best peer": times[best]})})
            means = {who: mean(costs[who] for costs in rounds) for who in rounds[0]}
            rows[f"{app}, {graph.stem}"] = summary([means]) | {
                column: cell for column, cell in summary(rounds).items() if column == "Range"}
    print_table(f"Mean over {SOURCES} random sources, seconds", rows)


def push_row(bench: Bench, graph: Path) -> Row:
    """Both stop at residuals of 1e-3, which leaves Galois' ranks up to a percent low."""
    ours = Runs(partial(bench.abel, "abel-pagerank", graph, "-algo", "Async", "-trials", 1))

    def galois(program: Path) -> float:
        output = bench.run(program, graph, "-t", bench.threads)
        require_agreement("Galois", output.number(r"\n1:"), ours.first.number(r"\n1:"), 0.02)
        return output.galois_timer()

    program = bench.peer("pagerank-push-cpu")
    return race(bench, ours, [("Galois", partial(galois, program))] if program else [])


def process_row(bench: Bench, graph: Path) -> Row:
    """From start to exit, verification included, with the file in the cache."""
    answer = bench.abel("abel-sssp", graph)

    def galois(program: Path, shift: int) -> float:
        output = bench.run(program, graph, "-t", bench.threads, "-delta", shift)
        require_agreement("Galois", output.number(SUM), answer.number(SUM))
        return output.wall_seconds

    program = bench.peer("sssp-cpu")
    return race(bench, lambda: bench.abel("abel-sssp", graph).wall_seconds,
                [("Galois", partial(galois, program, shift))
                 for shift in delta_shifts(graph)[:2] if program])


def push(bench: Bench) -> None:
    print_table("PageRank by asynchronous push, seconds",
                {graph.stem: push_row(bench, graph) for graph in bench.main_graphs()})


def process(bench: Bench) -> None:
    print_table("The whole SSSP process, seconds",
                {graph.stem: process_row(bench, graph) for graph in bench.main_graphs()})


sssp = kernel("sssp", "SSSP", "SSSP, seconds")
bfs = kernel("bfs", "BFS", "BFS, seconds")
pagerank = kernel("pagerank", "PageRank", "PageRank to an error of 1e-4, seconds")

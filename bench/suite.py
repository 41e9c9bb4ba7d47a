"""The rest of the Lonestar suite, beside the faster of GAP and Galois' algorithms."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import Bench, Output, Row, print_header, print_row, require_agreement
from race import Rival, Runs, race

COLUMNS = ["Abel", "GAP", "Galois", "Lead", "Range"]


def abel(bench: Bench, app: str, graph: Path, *flags: object) -> Runs:
    return Runs(partial(bench.abel, f"abel-{app}", graph, "-symmetricGraph", "-trials", 2,
                        "-noverify", *flags))


def galois(bench: Bench, program: str, graph: Path, ours: Runs, answer: str | None,
           *variants: tuple[object, ...], tolerance: float = 0) -> list[Rival]:
    """`answer` is the label of a number that both print."""
    path = bench.peer(f"{program}-cpu")

    def timed(flags: tuple[object, ...]) -> float:
        run = bench.run(path, graph, "-t", bench.threads, "-symmetricGraph", *flags)
        if answer:
            require_agreement("Galois", run.number(answer), ours.first.number(answer), tolerance)
        return run.galois_timer()

    return [("Galois", partial(timed, flags)) for flags in variants if path]


def gap(bench: Bench, program: str, graph: Path, check: Callable[[Output], None],
        *flags: object) -> list[Rival]:
    path = bench.peer(f"gapbs/{program}")

    def timed() -> float:
        run = bench.run(path, "-f", bench.gap_file(graph, ".sg"), "-a", *flags)
        check(run)
        return run.best_trial()

    return [("GAP", timed)] if path else []


def same_number(theirs: str, ours: Runs, label: str) -> Callable[[Output], None]:
    return lambda run: require_agreement("GAP", run.number(theirs), ours.first.number(label))


def components(bench: Bench, graph: Path) -> Row:
    ours = abel(bench, "cc", graph)
    return race(bench, ours, [
        *gap(bench, "cc", graph, same_number("There are", ours, "Total components:"), "-n", 2),
        *galois(bench, "connected-components", graph, ours, "Total components:",
                ("-algo=Afforest",), ("-algo=Async",))])


def triangles(bench: Bench, graph: Path) -> Row:
    ours = abel(bench, "triangles", graph)
    check = same_number(r"\n(?=\d+ triangles)", ours, "Triangles:")
    return race(bench, ours, [
        *gap(bench, "tc", graph, check, "-n", 1),
        *galois(bench, "triangle-counting", graph, ours, "Num Triangles:", ())])


def cores(bench: Bench, graph: Path) -> Row:
    """A core that takes some peeling on this shape."""
    flag = f"-kcore={dict(k=100, u=23, r=2)[graph.name[0]]}"
    ours = abel(bench, "kcore", graph, flag)
    return race(bench, ours, galois(bench, "k-core", graph, ours, "-core is",
                                    (flag, "-algo=Sync"), (flag, "-algo=Async")))


def betweenness(bench: Bench, graph: Path) -> Row:
    """From one source. GAP scales its scores, so it can only agree on whose is the highest."""
    ours = abel(bench, "betweenness", graph, "-singleSource")
    scores = bench.abel("abel-betweenness", graph, "-singleSource", "-noverify", "-output")

    def check(run: Output) -> None:
        top = next(int(node) for node in run.numbers(r"\n(?=\d+:)") if node)  # not the source
        require_agreement("GAP", scores.number(rf"\n{top} "), ours.first.number("Max BC is"), 1e-3)

    return race(bench, ours, [
        *gap(bench, "bc", graph, check, "-n", 2, "-r", 0),
        *galois(bench, "betweennesscentrality", graph, ours, "Max BC is",
                ("-algo=Level", "-singleSource"), tolerance=1e-2)])


def forest(bench: Bench, graph: Path) -> Row:
    ours = abel(bench, "mst", graph)
    return race(bench, ours, galois(bench, "minimum-spanningtree", graph, ours, "MST weight:",
                                    ("-noverify",)))


def independent_set(bench: Bench, graph: Path) -> Row:
    """The sets may differ, so each program checks its own."""
    ours = abel(bench, "mis", graph, "-noverify=false")
    return race(bench, ours, galois(bench, "maximal-independentset", graph, ours, None,
                                    ("-algo=prio",), ("-algo=serial",), ("-algo=pull",)))


def flow(bench: Bench, graph: Path) -> Row:
    """From node 0 to one that is far from it, and has edges."""
    lines = bench.abel("abel-bfs", graph, "-o", "-", "-noverify").text.splitlines()
    rows = [line.split() for line in lines if line[0].isdigit() and not line.endswith("inf")]
    terminals = ("-sourceNode=0", f"-sinkNode={rows[len(rows) // 2][0]}")
    ours = abel(bench, "maxflow", graph, *terminals)
    row = race(bench, ours, galois(bench, "preflowpush", graph, ours, "Flow is",
                                   (*terminals, "-noverify")))
    Path(f"{graph}.pfp").unlink(missing_ok=True)
    return row


# With the scales of kron, urand and road that a peer finishes within about a minute. On road18,
# Galois' counts of paths overflow.
APPS: dict[str, tuple[Callable[[Bench, Path], Row], tuple[int, int, int]]] = {
    "cc": (components, (22, 22, 24)), "triangles": (triangles, (20, 20, 24)),
    "kcore": (cores, (22, 22, 24)), "betweenness": (betweenness, (22, 22, 16)),
    "mst": (forest, (20, 20, 22)), "mis": (independent_set, (22, 22, 24)),
    "maxflow": (flow, (18, 18, 20))}


def suite(bench: Bench) -> None:
    print_header("The wider suite, seconds", COLUMNS)
    for app, (row, scales) in APPS.items():
        for shape, scale in zip(("kron", "urand", "road"), scales):
            graph = bench.graph(shape, scale)
            print_row(f"{app}, {graph.stem}", row(bench, graph), COLUMNS)

"""The rest of the Lonestar suite, beside the faster of GAP and Galois' algorithms."""

from collections.abc import Callable
from pathlib import Path

from harness import Bench, Output, print_header, print_row, require_agreement, with_lead

Times = dict[str, float]
COLUMNS = ["Abel", "GAP", "Galois", "Lead"]


def abel(bench: Bench, app: str, graph: Path, *flags: object) -> Output:
    return bench.abel(f"abel-{app}", graph, "-symmetricGraph", "-trials", 3, "-noverify", *flags)


def galois(bench: Bench, program: str, graph: Path, ours: Output, answer: str | None,
           *variants: tuple[object, ...], tolerance: float = 0) -> Times:
    """The fastest of its variants. `answer` is the label of a number that both print."""
    path = bench.peer(f"{program}-cpu")
    runs = [bench.run(path, graph, "-t", bench.threads, "-symmetricGraph", *flags)
            for flags in variants] if path else []
    for run in runs if answer else []:
        require_agreement("Galois", run.number(answer or ""), ours.number(answer or ""), tolerance)
    return {"Galois": min(run.galois_timer() for run in runs)} if runs else {}


def gap(bench: Bench, program: str, graph: Path, *flags: object) -> Output | None:
    path = bench.peer(f"gapbs/{program}")
    return bench.run(path, "-f", bench.gap_file(graph, ".sg"), "-a", *flags) if path else None


def components(bench: Bench, graph: Path) -> Times:
    ours = abel(bench, "cc", graph)
    times = {"Abel": ours.best_trial()}
    if theirs := gap(bench, "cc", graph, "-n", 3):
        require_agreement("GAP", theirs.number("There are"), ours.number("Total components:"))
        times["GAP"] = theirs.best_trial()
    return times | galois(bench, "connected-components", graph, ours, "Total components:",
                          ("-algo=Afforest",), ("-algo=Async",))


def triangles(bench: Bench, graph: Path) -> Times:
    ours = abel(bench, "triangles", graph)
    times = {"Abel": ours.best_trial()}
    if theirs := gap(bench, "tc", graph, "-n", 1):
        require_agreement("GAP", theirs.number(r"\n(?=\d+ triangles)"), ours.number("Triangles:"))
        times["GAP"] = theirs.best_trial()
    return times | galois(bench, "triangle-counting", graph, ours, "Num Triangles:", ())


def cores(bench: Bench, graph: Path) -> Times:
    """A core that takes some peeling on this shape."""
    flag = f"-kcore={dict(k=100, u=23, r=2)[graph.name[0]]}"
    ours = abel(bench, "kcore", graph, flag)
    return {"Abel": ours.best_trial()} | galois(bench, "k-core", graph, ours, "-core is",
                                                (flag, "-algo=Sync"), (flag, "-algo=Async"))


def betweenness(bench: Bench, graph: Path) -> Times:
    """From one source. GAP scales its scores, so it can only agree on whose is the highest."""
    ours = abel(bench, "betweenness", graph, "-singleSource")
    times = {"Abel": ours.best_trial()}
    if theirs := gap(bench, "bc", graph, "-n", 3, "-r", 0):
        scores = bench.abel("abel-betweenness", graph, "-singleSource", "-noverify", "-output")
        top = next(int(node) for node in theirs.numbers(r"\n(?=\d+:)") if node)  # not the source
        require_agreement("GAP", scores.number(rf"\n{top} "), ours.number("Max BC is"), 1e-3)
        times["GAP"] = theirs.best_trial()
    return times | galois(bench, "betweennesscentrality", graph, ours, "Max BC is",
                          ("-algo=Level", "-singleSource"), tolerance=1e-2)


def forest(bench: Bench, graph: Path) -> Times:
    ours = abel(bench, "mst", graph)
    return {"Abel": ours.best_trial()} | galois(bench, "minimum-spanningtree", graph, ours,
                                                "MST weight:", ("-noverify",))


def independent_set(bench: Bench, graph: Path) -> Times:
    """The sets may differ, so each program checks its own."""
    ours = abel(bench, "mis", graph, "-noverify=false")
    return {"Abel": ours.best_trial()} | galois(bench, "maximal-independentset", graph, ours, None,
                                                ("-algo=prio",), ("-algo=serial",), ("-algo=pull",))


def flow(bench: Bench, graph: Path) -> Times:
    """From node 0 to one that is far from it, and has edges."""
    lines = bench.abel("abel-bfs", graph, "-o", "-", "-noverify").text.splitlines()
    rows = [line.split() for line in lines if line[0].isdigit() and not line.endswith("inf")]
    terminals = ("-sourceNode=0", f"-sinkNode={rows[len(rows) // 2][0]}")
    ours = abel(bench, "maxflow", graph, *terminals)
    times = {"Abel": ours.best_trial()} | galois(bench, "preflowpush", graph, ours, "Flow is",
                                                 (*terminals, "-noverify"))
    Path(f"{graph}.pfp").unlink(missing_ok=True)
    return times


# With the scales of kron, urand and road that a peer finishes within about a minute. On road18,
# Galois' counts of paths overflow.
APPS: dict[str, tuple[Callable[[Bench, Path], Times], tuple[int, int, int]]] = {
    "cc": (components, (22, 22, 24)), "triangles": (triangles, (20, 20, 24)),
    "kcore": (cores, (22, 22, 24)), "betweenness": (betweenness, (22, 22, 16)),
    "mst": (forest, (20, 20, 22)), "mis": (independent_set, (22, 22, 24)),
    "maxflow": (flow, (18, 18, 20))}


def suite(bench: Bench) -> None:
    print_header("The wider suite, seconds", COLUMNS)
    for app, (times, scales) in APPS.items():
        for shape, scale in zip(("kron", "urand", "road"), scales):
            graph = bench.graph(shape, scale)
            print_row(f"{app}, {graph.stem}", with_lead(times(bench, graph)), COLUMNS)

"""RisGraph's experiment: preload 90% of an edge file, then slide the window over the rest."""

import re
import shutil
from functools import partial
from pathlib import Path

from harness import Bench, Output, Row, helper, print_table, require_agreement
from race import Runs, race

SHARE = 0.9
BATCH = 100_000  # of each kind of update
CLIENTS = 64
LATENCY_MS = 20
VERSIONS = 1000
MODES = {"one at a time": "inc", "in batches": "inc_batch", f"{CLIENTS} clients": "inc_rt"}


def abel(bench: Bench, edges: Path, algorithm: str, mode: str, *more: object) -> Output:
    """RisGraph's programs for clients keep a history, so there Abel keeps versions."""
    flags: dict[str, list[object]] = {"inc": [], "inc_batch": ["-batch", 2 * BATCH],
                                      "inc_rt": ["-clients", CLIENTS, "-latency", LATENCY_MS,
                                                 "-versions", VERSIONS]}
    weights = ["-syntheticWeights"] if algorithm == "sssp" else []
    return bench.abel("abel-incremental", edges, "-algo", algorithm, "-replay", SHARE, "-noverify",
                      *weights, *flags[mode], *more)


def risgraph(bench: Bench, program: Path, edges: Path, algorithm: str, mode: str) -> Output:
    root = [] if algorithm == "wcc" else [0]
    flags: dict[str, list[object]] = {"inc": [], "inc_batch": [BATCH],
                                      "inc_rt": [LATENCY_MS, 0.999, CLIENTS]}
    return bench.run(program, edges, *root, SHARE, *flags[mode])


def their_rate(theirs: Output, mode: str, updates: float) -> float:
    if mode == "inc_rt":
        return theirs.number("Throughput:")
    return updates / (theirs.numbers("exec:")[1] if mode == "inc"
                      else theirs.number("wall_times =") / 1e6)


def require_same_answer(theirs: Output, ours: Output, algorithm: str) -> None:
    if algorithm == "wcc":
        require_agreement("RisGraph", theirs.number("communities:"), ours.number("components:"))
    elif algorithm == "bfs":
        require_agreement("RisGraph", theirs.number("visited vertices:"), ours.number("nodes is"))
    else:
        histogram = re.findall(r"^(?:\d+: \d+, )+", theirs.text, re.MULTILINE)[-1]
        total = sum(int(value) * int(count)
                    for value, count in re.findall(r"(\d+): (\d+)", histogram))
        require_agreement("RisGraph", total, ours.number("visited distances is"))


def race_in_mode(bench: Bench, edges: Path, algorithm: str, mode: str,
                 outputs: dict[str, Output]) -> Row:
    """In microseconds an update. It leaves an output of each program."""
    ours = Runs(partial(abel, bench, edges, algorithm, mode),
                lambda run: 1e6 / run.number("per second:"))
    outputs["Abel"] = ours.first

    def timed(program: Path) -> float:
        theirs = outputs["RisGraph"] = risgraph(bench, program, edges, algorithm, mode)
        if mode == "inc":
            require_same_answer(theirs, ours.first, algorithm)
        return 1e6 / their_rate(theirs, mode, ours.first.number("Updates:"))

    program = bench.peer(f"{algorithm}_{mode}")
    return race(bench, ours, [("RisGraph", partial(timed, program))] if program else [])


def compare(bench: Bench, edges: Path) -> None:
    rows, costs = {}, {}
    for algorithm in ("bfs", "sssp", "wcc"):
        outputs: dict[str, Output] = {}
        for title, mode in MODES.items():  # the last has clients
            rows[f"{algorithm}, {title}"] = race_in_mode(bench, edges, algorithm, mode, outputs)
        for who, run in outputs.items():
            costs[f"{algorithm}, {who}"] = {
                "P99.9, ms": run.number(r"P99\.?9:") / 1e3,
                "Preloading, s": run.numbers(r"(?:Preloading|\nadd):")[0],
                "Peak memory, MB": run.peak_bytes / 1e6}
    print_table(f"{edges.stem}, microseconds an update", rows)
    print_table(f"{edges.stem} with {CLIENTS} clients", costs)


def journal_costs(bench: Bench, edges: Path) -> None:
    folder = bench.graphs / "journal"
    rows = {}
    for title, mode in MODES.items():
        plain = abel(bench, edges, "bfs", mode).number("per second:") / 1e6
        kept = abel(bench, edges, "bfs", mode, "-journal", folder).number("per second:") / 1e6
        shutil.rmtree(folder)
        rows[f"bfs, {title}"] = {"Without": plain, "With a journal": kept, "Share": kept / plain}
    print_table(f"{edges.stem}, million updates a second", rows)


def rank_costs(bench: Bench, graph: Path, edges: Path) -> dict[str, float]:
    """Milliseconds at a total error of 1e-6, for a fresh solution and for batches."""
    fresh = bench.abel("abel-pagerank", graph, "-symmetricGraph", "-trials", 3, "-noverify")
    total = fresh.number("nodes,")
    costs = {"Afresh": fresh.best_trial() * 1e3}
    for batch, updates in ((1, 400), (100, 1000), (10_000, 20_000)):
        run = bench.abel("abel-incremental", edges, "-algo=pagerank", "-maxError=1e-6", "-noverify",
                         "-replay", 1 - updates / 2 / total, "-batch", batch)
        costs[f"{batch:,} at a time"] = batch / run.number("per second:") * 1e3
    return costs


def shuffled_pairs(bench: Bench, shape: str, scale: int) -> Path:
    graph = bench.graph(shape, scale)
    path = graph.with_suffix(".pairs64")
    if not path.exists():
        bench.run(helper("shuffle"), graph, path)
    return path


def incremental(bench: Bench) -> None:
    compare(bench, shuffled_pairs(bench, "kron", 20))
    compare(bench, shuffled_pairs(bench, "road", 18))
    journal_costs(bench, shuffled_pairs(bench, "kron", 20))
    print_table("PageRank, milliseconds", {
        f"kron{scale}": rank_costs(bench, bench.graph("kron", scale),
                                   shuffled_pairs(bench, "kron", scale)) for scale in (13, 20)})
    print_table("Median cost of an update, microseconds", {
        edges.stem: {algorithm: abel(bench, edges, algorithm, "inc").number("P50:")
                     for algorithm in ("bfs", "sssp", "wcc")}
        for edges in (shuffled_pairs(bench, "kron", scale) for scale in (18, 22))})

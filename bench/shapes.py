"""The automatic choices on shapes that they were not made for, and with far too many threads."""

import math
import sys
from functools import partial
from pathlib import Path

from harness import Bench, BenchError, Output, Row, print_table
from kernels import gap_rank_rivals, search_commands, search_time
from race import Rival, Runs, race

SHAPES = {"web": 21, "path": 22, "star": 23, "float": 20, "heavy": 20, "equal": 20, "small": 10}
SAME_EDGES_AS_KRON = ("float", "heavy", "equal")
CROWD = 16
PATIENCE = 15  # seconds
Flags = tuple[object, ...]


def shaped(bench: Bench, name: str) -> Path:
    return bench.graph(name, max(SHAPES[name], 10 + bench.shrink))


def shifts(name: str) -> tuple[int, ...]:
    """Bucket widths from too narrow to too wide. Those of floats cannot be forced below 1."""
    return {"heavy": (16, 19, 22), "path": (12, 16, 30), "float": (0,)}.get(name, (0, 3, 8))


def forced(app: str, name: str) -> list[Flags]:
    if app == "sssp":
        return [("-algo=dijkstra",), ("-algo=serDelta",), ("-algo=deltaStep",),
                *(("-algo", algorithm, "-delta", shift)
                  for algorithm in ("deltaStep", "deltaStepBarrier") for shift in shifts(name))]
    others = ("Sync", "Async", "SyncDO" if app == "bfs" else "Residual")
    return [("-t", 1), *(("-algo", algorithm) for algorithm in others)]


def rivals(bench: Bench, app: str, name: str, graph: Path, ours: Output) -> list[Rival]:
    """Their weights are integers. Galois' pull needs a transposed file, and is far behind GAP's."""
    repeats = 50 if name == "small" else 1 if (name, app) == ("path", "bfs") else 3
    if app == "pagerank":
        return [("Best peer", run) for _, run in gap_rank_rivals(bench, graph, ours, repeats)]

    def timed(who: str, command: Flags) -> float:
        """A run that fails, or whose 32-bit distances give another answer, does not count."""
        try:
            return search_time(bench, who, ours, *command, patience=PATIENCE)
        except (BenchError, TimeoutError) as error:
            print(f"left out: {str(error)[:200]}", file=sys.stderr)
            return math.inf

    commands = search_commands(bench, app, graph, list(shifts(name)), repeats)
    return [("Best peer", partial(timed, who, command)) for who, command in commands
            if name != "float" and (who, name) != ("Galois", "small")]  # it counts milliseconds


def shape_row(bench: Bench, app: str, name: str) -> Row:
    graph = shaped(bench, name)
    run = partial(bench.abel, f"abel-{app}", graph, "-trials", 50 if name == "small" else 3,
                  *(("-maxError", 1e-4) if app == "pagerank" else ()))
    ours = Runs(run)
    row = race(bench, ours, rivals(bench, app, name, graph, ours.first))
    best = min(run("-noverify", *flags).best_trial() for flags in forced(app, name))
    row["Over the best forced"] = float(row["Abel"]) / best
    return row | {who: float(row[who]) * 1e3 for who in ("Abel", "Best peer") if who in row}


def shapes(bench: Bench) -> None:
    print_table("Other shapes, milliseconds", {
        f"{name}, {app}": shape_row(bench, app, name) for name in SHAPES
        for app in (("sssp",) if name in SAME_EDGES_AS_KRON else ("sssp", "bfs", "pagerank"))})


def crowding(bench: Bench) -> None:
    jobs = ("sssp", "bfs", "pagerank", "pagerank -algo=Async", "cc", "triangles", "kcore", "mst",
            "mis", "betweenness -singleSource", "maxflow -sinkNode=9", "pregel -algo=bfs",
            "stream -iterations=3")
    graphs = (bench.graph("kron", 20), bench.graph("road", 22))
    rows: dict[str, dict[str, float]] = {}
    for job in jobs:
        app, *flags = job.split()
        for graph in graphs:
            few, many = (bench.abel(f"abel-{app}", graph, *flags, "-noverify", "-trials", 2, "-t",
                                    threads).best_trial() for threads in (bench.threads, CROWD))
            rows.setdefault(job, {})[graph.stem] = many / few
    print_table(f"Time with {CROWD} threads over that with {bench.threads}", rows)

"""The automatic choices on shapes that they were not made for, and with far too many threads."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import Bench, BenchError, Output, print_table
from kernels import gap_search_time, search_time

SHAPES = {"web": 21, "path": 22, "star": 23, "float": 20, "heavy": 20, "equal": 20, "small": 10}
SAME_EDGES_AS_KRON = ("float", "heavy", "equal")
CROWD = 16
Flags = tuple[object, ...]


def shaped(bench: Bench, name: str) -> Path:
    return bench.graph(name, max(SHAPES[name], 10 + bench.shrink))


def shifts(name: str) -> tuple[int, ...]:
    """Bucket widths from too narrow to too wide. Those of floats cannot be forced below 1."""
    return {"heavy": (16, 19, 22), "path": (0, 8, 16, 30), "float": (0,)}.get(name, (0, 2, 4, 8))


def forced(app: str, name: str) -> list[Flags]:
    if app == "sssp":
        return [("-algo=dijkstra",), ("-algo=serDelta",), ("-algo=deltaStep",),
                *(("-algo", algorithm, "-delta", shift)
                  for algorithm in ("deltaStep", "deltaStepBarrier") for shift in shifts(name))]
    others = ("Sync", "Async", "SyncDO" if app == "bfs" else "Residual")
    return [("-t", 1), *(("-algo", algorithm) for algorithm in others)]


def peer_runs(bench: Bench, app: str, name: str, graph: Path) -> Iterator[tuple[str, Flags]]:
    """Their weights are integers. Galois' pull needs a transposed file, and is far behind GAP's."""
    rounds = ("-n", 50 if name == "small" else 1 if (name, app) == ("path", "bfs") else 3)
    if app == "pagerank":
        for program in filter(None, (bench.peer("gapbs/pr"), bench.peer("gapbs/pr_spmv"))):
            yield "GAP", (program, "-f", bench.gap_file(graph, ".sg"), *rounds, "-i", 1000,
                          "-t", 1e-4)
        return
    widths = shifts(name) if app == "sssp" else (0,)
    for shift in widths if name != "float" else ():
        for who, pattern in (("GAP", f"gapbs/{app}"), ("Wasp", f"{app}-int32")):
            if found := bench.peer(pattern):
                file = bench.gap_file(graph, ".wsg" if app == "sssp" else ".sg")
                yield who, (found, "-f", file, "-r", 0, *rounds, "-a",
                            *(("-d", 1 << shift) if app == "sssp" else ()))
        if (found := bench.peer(f"{app}-cpu")) and name != "small":  # its timer counts milliseconds
            yield "Galois", (found, graph, "-t", bench.threads, "-noverify",
                             *(("-delta", shift) if app == "sssp" else ()))


def best_peer(bench: Bench, app: str, name: str, graph: Path, ours: Output) -> float:
    """A run that fails, or whose 32-bit distances give another answer, does not count."""
    best = math.inf
    for who, command in peer_runs(bench, app, name, graph):
        try:
            output = bench.run("timeout", 20, *command)
            timed = search_time if who == "Galois" else gap_search_time
            best = min(best, output.best_trial() if app == "pagerank" else timed(who, output, ours))
        except BenchError as error:
            print(f"left out: {str(error)[:200]}", file=sys.stderr)
    return best


def shapes(bench: Bench) -> None:
    rows = {}
    for name in SHAPES:
        graph = shaped(bench, name)
        for app in ("sssp",) if name in SAME_EDGES_AS_KRON else ("sssp", "bfs", "pagerank"):
            common: Flags = (graph, "-maxError", 1e-4) if app == "pagerank" else (graph,)
            ours = bench.abel(f"abel-{app}", *common, "-trials", 50 if name == "small" else 3)
            trials = ("-trials", 50 if name == "small" else 2, "-noverify")
            own = min(bench.abel(f"abel-{app}", *common, *trials, *flags).best_trial()
                      for flags in forced(app, name))
            row = rows[f"{name}, {app}"] = {"Default": ours.best_trial() * 1e3,
                                            "Over the best forced": ours.best_trial() / own}
            if math.isfinite(peer := best_peer(bench, app, name, graph, ours)):
                row |= {"Best peer": peer * 1e3, "Lead": peer / ours.best_trial()}
    print_table("Other shapes, milliseconds", rows)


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

"""How Abel scales. A large machine measures it. A small one prints counts that do not depend on the
clock, on machines that hwloc makes up."""

import os

from harness import BUILD, Bench, Output, helper, print_table
from kernels import abel

MACHINES = {"EPYC": "pack:2 [numa] l3:16 core:8 pu:1",
            "Xeon": "pack:4 l3:1 group:4 [numa] core:16 pu:1",
            "Graviton": "pack:4 [numa] l3:1 core:64 pu:1"}
THREADS = (2, 16, 64, 256)
LARGE_MACHINE = 16
SCALE = 18
APPS = (("sssp",), ("bfs",), ("pagerank",), ("pagerank", "-algo=Async"), ("cc",), ("kcore",),
        ("triangles",), ("mst",), ("mis",), ("betweenness", "-singleSource"),
        ("maxflow", "-sinkNode=9"), ("pregel", "-algo=cc"))
Table = dict[str, dict[str, float]]


def on(bench: Bench, machine: str, *command: object) -> Output:
    return bench.run("env", f"HWLOC_SYNTHETIC={MACHINES[machine]}", *command)


def counted(bench: Bench, machine: str, job: str, shape: str, top: str, bottom: str = "") -> Table:
    runs = {f"{threads} threads": on(bench, machine, helper("counts"), job, shape,
                                     SCALE - bench.shrink, threads) for threads in THREADS}
    return {f"{job}, {shape}, {machine}": {
        column: run.number(f"{top}:") / (max(1, run.number(f"{bottom}:")) if bottom else 1)
        for column, run in runs.items()}}


def merged(tables: list[Table]) -> Table:
    return {name: row for table in tables for name, row in table.items()}


def memory(bench: Bench) -> Table:
    graph = bench.graph("kron", SCALE)
    rows = {}
    for app, *flags in APPS:
        few, many = (on(bench, "EPYC", BUILD / "bin" / f"abel-{app}", graph, "-t", threads, *flags)
                     .peak_bytes / 1e6 for threads in (THREADS[0], THREADS[-1]))
        rows[" ".join((app, *flags))] = {
            f"{THREADS[0]} threads": few, f"{THREADS[-1]} threads": many,
            "More a thread": (many - few) / (THREADS[-1] - THREADS[0])}
    return rows


def counts(bench: Bench) -> None:
    """Balance does not depend on the kind of machine, so its rows take the three in turn."""
    print_table("Peak memory on kron, MB", memory(bench))
    print_table("Handovers an item", merged([
        counted(bench, "EPYC", job, "kron", "Handovers", "Items") for job in ("sssp", "pagerank")]))
    print_table("Work over the critical path", merged([
        counted(bench, machine, job, shape, "Work", "Critical path")
        for job in ("pagerank", "sweeps", "kcore", "pregel", "builder")
        for shape, machine in zip(("kron", "sorted", "star"), MACHINES)] + [
        counted(bench, "EPYC", job, shape, "Work", "Critical path")
        for job, shapes in (("sssp", ("kron", "road")), ("leiden", ("kron", "road", "star")),
                            ("scc", ("kron", "cycles", "chain")))
        for shape in shapes]))
    print_table("Largest team", merged([
        counted(bench, "EPYC", "sssp", shape, "Partitions") for shape in ("kron", "road")]))
    print_table("Work of shortest paths", merged([
        counted(bench, "EPYC", job, "road", "Work") for job in ("sssp", "obim", "free-obim")]))
    print_table("Threads woken a loop", counted(bench, "EPYC", "bfs", "road", "Wakings", "Loops"))


def speed_ups(bench: Bench, teams: list[int]) -> None:
    rows: Table = {}
    for graph in bench.main_graphs():
        for app in ("sssp", "bfs", "pagerank"):
            one, *many = (abel(bench, app, graph, "-noverify", "-t", threads).best_trial()
                          for threads in (1, *teams))
            rows[f"{app}, {graph.stem}"] = {f"{threads} threads": one / seconds
                                            for threads, seconds in zip(teams, many)}
    print_table("Speed-up over one thread", rows)


def sssp_memory(bench: Bench) -> None:
    rows = {}
    for graph in bench.main_graphs():
        whole = bench.abel("abel-sssp", graph)
        beyond = whole.peak_bytes - graph.stat().st_size
        rows[graph.stem] = {"File, MB": graph.stat().st_size / 1e6,
                            "Peak, MB": whole.peak_bytes / 1e6,
                            "Beyond the file, bytes a node": beyond / whole.number("Read")}
    print_table("Resident memory of abel-sssp", rows)


def scaling(bench: Bench) -> None:
    cpus = len(os.sched_getaffinity(0))
    speed_ups(bench, sorted({min(threads, cpus) for threads in THREADS}))
    sssp_memory(bench)
    if cpus < LARGE_MACHINE:
        counts(bench)

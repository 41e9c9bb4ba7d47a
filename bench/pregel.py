"""Vertex programs: beside iPregel's best build for each job, and across MPI ranks."""

import os
from functools import partial
from pathlib import Path

from harness import BUILD, Bench, Output, print_table, require_agreement
from race import Rival, Runs, race

JOBS = {"pagerank": ("-algo", "pagerank", "-iterations", "10"), "cc": ("-algo", "cc"),
        "sssp": ("-algo", "bfs")}
VARIANTS = ("", "_spread", "_single_broadcast", "_single_broadcast_spread")
FLAGS = ("-symmetricGraph", "-noverify", "-trials", "3")


def answer(job: str, values: Path) -> float:
    """The components, or the nodes reached, in one of iPregel's outputs."""
    labels = [line.split()[-1] for line in values.read_text().splitlines()]
    return len(set(labels)) if job == "cc" else sum(int(label) < 2**31 - 1 for label in labels)


def ipregel(bench: Bench, graph: Path, job: str, ours: Output,
            peaks: dict[float, int]) -> list[Rival]:
    """Each build and schedule. A run leaves its peak memory under its time."""
    stem, values = graph.with_suffix(""), bench.graphs / "values.txt"

    def timed(program: Path, schedule: str, chunk: int) -> float:
        if not graph.with_suffix(".config").exists():
            bench.abel("graph-convert", graph, stem, "-to", "ipregel", "-edgeType=void")
        run = bench.run(program, stem, values, bench.threads, schedule, chunk,
                        *([0] if job == "sssp" else []))
        if job != "pagerank":
            require_agreement("iPregel", answer(job, values),
                              ours.number("components:" if job == "cc" else "nodes is"))
        values.unlink()
        seconds = run.number("Total time of supersteps:")
        peaks[seconds] = run.peak_bytes
        return seconds

    programs = filter(None, (bench.peer(f"bin/{job}{variant}_32") for variant in VARIANTS))
    return [("iPregel", partial(timed, program, *schedule)) for program in programs
            for schedule in (("static", 0), ("dynamic", 256))]


def across_ranks(bench: Bench, ranks: int, graph: Path, job: str,
                 flags: tuple[str, ...] = FLAGS) -> Output:
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return bench.run("mpirun", *as_root, "--oversubscribe", "--mca", "btl", "self,vader",
                     "-n", ranks, BUILD / "bin" / "abel-pregel-mpi", graph, "-t", 1, *JOBS[job],
                     *flags)


def pregel(bench: Bench) -> None:
    times, memory, ranked = {}, {}, {}
    with_mpi = (BUILD / "bin" / "abel-pregel-mpi").exists()
    for graph in (bench.graph("kron", 20), bench.graph("road", 20)):
        for job, flags in JOBS.items():
            if job == "cc" and "road" in graph.stem:
                continue  # a superstep for each edge of the diameter: minutes, for all builds
            name = f"{graph.stem}, {job}"
            runs = Runs(partial(bench.abel, "abel-pregel", graph, *flags, *FLAGS))
            ours = runs.first
            peaks: dict[float, int] = {}
            times[name] = race(bench, runs, ipregel(bench, graph, job, ours, peaks))
            memory[name] = {"Abel": ours.peak_bytes / 1e6}
            if peaks:
                memory[name]["iPregel"] = peaks[min(peaks)] / 1e6
            if with_mpi:
                seconds = across_ranks(bench, bench.threads, graph, job).best_trial()
                ranked[name] = {"Threads": ours.best_trial(), "Ranks": seconds,
                                "Ratio": seconds / ours.best_trial()}
    print_table("Vertex programs, seconds", times)
    print_table("Peak memory, MB", memory)
    if with_mpi:
        print_table(f"{bench.threads} threads against as many ranks, seconds", ranked)
        print_table("Across ranks", exchanges(bench))
        print_table("Peak MB of a rank, beyond MPI's own", rank_memory(bench))


def rank_memory(bench: Bench) -> dict[str, dict[str, float]]:
    """With verification. MPI's own is what the same job takes on a tiny graph."""
    graph, tiny = bench.graph("road", 22), bench.graph("road", 4 + bench.shrink)
    rows = {}
    for job in ("pagerank", "sssp"):
        peaks = {ranks: across_ranks(bench, ranks, graph, job, ()).peak_bytes
                 - across_ranks(bench, ranks, tiny, job, ()).peak_bytes for ranks in (1, 8)}
        rows[f"{graph.stem}, {job}"] = {"1 rank": peaks[1] / 1e6, "8 ranks": peaks[8] / 1e6,
                                        "Share": peaks[8] / peaks[1]}
    return rows


def exchanges(bench: Bench) -> dict[str, dict[str, float]]:
    rows: dict[str, dict[str, float]] = {}
    for graph in (bench.graph("kron", 20), bench.graph("road", 20)):
        for ranks in (2, 4, 8):
            run = across_ranks(bench, ranks, graph, "pagerank")
            steps = run.number("Supersteps, TSUM,") * 10 / 11  # the last sends nothing
            rows.setdefault(f"{graph.stem}, MB exchanged a PageRank superstep", {})[
                f"{ranks} ranks"] = run.number("BytesExchanged, TSUM,") / steps / 1e6
            rows.setdefault(f"{graph.stem}, peak MB of a rank", {})[
                f"{ranks} ranks"] = run.peak_bytes / 1e6
    return rows

"""Delaunay triangulation and refinement, beside Galois, PBBS and CGAL."""

import math
import random
from pathlib import Path

from harness import Bench, BenchError, Output, print_table, require_agreement, with_lead

POINTS = 5_000_000
PATIENCE = 120  # seconds, as a peer may never finish refining clustered points


def point_of(shape: str, dice: random.Random) -> tuple[float, float]:
    """Kuzmin's disc is dense at the centre, and thins out without end."""
    if shape == "uniform":
        return dice.random(), dice.random()
    radius, turn = math.sqrt((1 - dice.random())**-2 - 1), 2 * math.pi * dice.random()
    return radius * math.cos(turn), radius * math.sin(turn)


def inputs(bench: Bench, shape: str) -> Path:
    """The stem of the points and their triangulation, in Triangle's files and in those of PBBS."""
    count = POINTS >> bench.shrink
    stem = bench.graphs / f"{shape}{count}"
    if stem.with_suffix(".triangles").exists():
        return stem
    bench.graphs.mkdir(parents=True, exist_ok=True)
    dice = random.Random(1)
    points = "".join("%r %r\n" % point_of(shape, dice) for _ in range(count))
    stem.with_suffix(".points").write_text("pbbs_sequencePoint2d\n" + points)
    bench.abel("abel-delaunay", stem.with_suffix(".points"), "-writemesh", stem, "-noverify")
    header, *rows = stem.with_suffix(".ele").read_text().splitlines(keepends=True)
    stem.with_suffix(".triangles").write_text(
        f"pbbs_triangles\n{count}\n{header.split()[0]}\n{points}"
        + "".join(row.split(" ", 1)[1] for row in rows))
    bench.run("sync")
    return stem


def try_peer(bench: Bench, who: str, *command: object) -> Output | None:
    try:
        return bench.run("env", f"PARLAY_NUM_THREADS={bench.threads}", "timeout", PATIENCE,
                         *command)
    except BenchError:
        print(f"{who} failed on {command[-1]}, or took over {PATIENCE} s.")
        return None


def peers(bench: Bench, job: str, stem: Path, ours: Output) -> dict[str, tuple[float, int]]:
    """Seconds and peak bytes. Galois and PBBS add points of their own, so their meshes differ."""
    found = {}
    triangulates = job == "delaunay"
    galois = bench.peer("delaunaytriangulation-cpu" if triangulates else "delaunayrefinement-cpu")
    if galois and (run := try_peer(bench, "Galois", galois, "-t", bench.threads, "-noverify",
                                   "-meshGraph", f"{stem}.node" if triangulates else stem)):
        found["Galois"] = run.galois_timer(), run.peak_bytes
    pbbs = bench.peer(f"incremental{job.title()}/{job}")
    if pbbs and (run := try_peer(bench, "PBBS", pbbs,
                                 stem.with_suffix(".points" if triangulates else ".triangles"))):
        found["PBBS"] = run.number("Parlay time:"), run.peak_bytes
    if triangulates and (cgal := bench.peer("cgal-delaunay")):
        run = bench.run(cgal, stem.with_suffix(".node"))
        require_agreement("CGAL", run.number("mesh size:"), ours.number("mesh size:"))
        found["CGAL, 1 thread"] = run.best_trial(), run.peak_bytes
    return found


def meshes(bench: Bench) -> None:
    times, memory, own = {}, {}, {}
    for shape in ("uniform", "kuzmin"):
        stem = inputs(bench, shape)
        for job in ("delaunay", "refine"):
            name = f"{shape}, {job}"
            command = (f"abel-{job}", stem.with_suffix(".node"), "-noverify", "-trials", 1)
            ours, alone = bench.abel(*command), bench.abel(*command, "-t", 1)
            costs = {"Abel": (ours.best_trial(), ours.peak_bytes), **peers(bench, job, stem, ours)}
            times[name] = with_lead({who: seconds for who, (seconds, _) in costs.items()})
            memory[name] = {who: peak / 1e6 for who, (_, peak) in costs.items()}
            own[name] = {"1 thread, seconds": alone.best_trial(),
                         "In the loop": ours.number("(?:Refine|Triangulate), Time, TMAX,") / 1000,
                         "Speed-up": alone.best_trial() / ours.best_trial(),
                         "Conflicts, % of commits": 100 * sum(ours.numbers("Conflicts, TSUM,"))
                         / sum(ours.numbers("Commits, TSUM,"))}
    print_table("Meshes, seconds", times)
    print_table("Peak memory, MB", memory)
    print_table(f"Abel on {bench.threads} threads", own)

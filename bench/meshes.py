"""Delaunay triangulation and refinement, beside Galois, PBBS and CGAL."""

import math
import random
from functools import partial
from pathlib import Path

from harness import Bench, BenchError, Output, print_table, require_agreement
from race import Costs, Rival, Runs, race

POINTS = 5_000_000
CGAL = "CGAL, 1 thread"
PATIENCE = 120  # seconds, as a peer may never finish refining clustered points


def point_of(shape: str, dice: random.Random) -> tuple[float, float]:
    """Kuzmin's disc is dense at the centre, and thins out without end."""
    if shape == "uniform":
        return dice.random(), dice.random()
    radius, turn = math.sqrt((1 - dice.random())**-2 - 1), 2 * math.pi * dice.random()
    return radius * math.cos(turn), radius * math.sin(turn)


def inputs(bench: Bench, shape: str, points_at_full_size: int = POINTS) -> Path:
    """The stem of the points and their triangulation, in Triangle's files and in those of PBBS."""
    count = points_at_full_size >> bench.shrink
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


def rivals(bench: Bench, job: str, stem: Path, ours: Output, peaks: Costs) -> list[Rival]:
    """Each leaves its peak memory. Galois and PBBS add points of their own, so their meshes differ.
    """
    def timed(who: str, *command: object) -> float:
        try:
            run = bench.run("env", f"PARLAY_NUM_THREADS={bench.threads}", *command,
                            patience=PATIENCE)
        except (BenchError, TimeoutError):
            return math.inf
        peaks[who] = run.peak_bytes / 1e6
        if who == CGAL:
            require_agreement(who, run.number("mesh size:"), ours.number("mesh size:"))
        return (run.galois_timer() if who == "Galois" else
                run.number("Parlay time:") if who == "PBBS" else run.best_trial())

    triangulates = job == "delaunay"
    commands: dict[str, tuple[object, ...]] = {
        "Galois": (bench.peer(f"delaunay{'triangulation' if triangulates else 'refinement'}-cpu"),
                   "-t", bench.threads, "-noverify", "-meshGraph",
                   f"{stem}.node" if triangulates else stem),
        "PBBS": (bench.peer(f"incremental{job.title()}/{job}"),
                 stem.with_suffix(".points" if triangulates else ".triangles")),
        CGAL: (triangulates and bench.peer("cgal-delaunay"), stem.with_suffix(".node"))}
    return [(who, partial(timed, who, *command)) for who, command in commands.items() if command[0]]


def meshes(bench: Bench) -> None:
    times, memory, own = {}, {}, {}
    for shape in ("uniform", "kuzmin"):
        stem = inputs(bench, shape)
        for job in ("delaunay", "refine"):
            name = f"{shape}, {job}"
            command = (f"abel-{job}", stem.with_suffix(".node"), "-noverify", "-trials", 1)
            alone = bench.abel(*command, "-t", 1)
            runs = Runs(partial(bench.abel, *command))
            ours = runs.first
            memory[name] = {"Abel": ours.peak_bytes / 1e6}
            times[name] = race(bench, runs, rivals(bench, job, stem, ours, memory[name]))
            own[name] = {"1 thread, seconds": alone.best_trial(),
                         "In the loop": ours.number("(?:Refine|Triangulate), Time, TMAX,") / 1000,
                         "Speed-up": alone.best_trial() / ours.best_trial(),
                         "Conflicts, % of commits": 100 * sum(ours.numbers("Conflicts, TSUM,"))
                         / sum(ours.numbers("Commits, TSUM,"))}
    print_table("Meshes, seconds", times)
    print_table("Peak memory, MB", memory)
    print_table(f"Abel on {bench.threads} threads", own)

"""Abel on a machine that it shares: all threads against one beside busy processes, and two programs
at once against one after the other. The mean trial counts, since the best would hide the stalls."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import mean

from harness import Bench, BenchError, Output, Row, figure, helper, print_header, print_row
from loops import DRIVERS
from meshes import inputs

# Each is sized for 0.1 to 0.5 s on two idle cores. A mesh's scale is that of its points.
APPS = (
    ("sssp", "road", 22, ""), ("sssp", "kron", 20, ""), ("bfs", "road", 23, ""),
    ("pagerank", "kron", 20, "-maxError=1e-4"), ("cc", "road", 23, ""), ("scc", "oneway", 21, ""),
    ("leiden", "road", 18, ""), ("triangles", "kron", 16, ""), ("lcc", "kron", 16, ""),
    ("cdlp", "kron", 17, ""), ("kcore", "kron", 19, ""), ("ktruss", "kron", 15, "-trussNum=5"),
    ("mst", "road", 21, ""), ("mis", "road", 24, ""), ("betweenness", "kron", 19, "-singleSource"),
    ("maxflow", "kron", 17, "-sourceNode=0 -sinkNode=1"),
    ("incremental", "kron", 16, "-algo=sssp -replay=0.5 -batch=10000"),
    ("pregel", "kron", 19, "-algo=pagerank -iterations=10"),
    ("stream", "kron", 19, "-algo=pagerank -iterations=10"),
    ("delaunay", "points", 18, ""), ("refine", "points", 17, ""))
GAP_KERNELS = (("sssp", "road", 22, "-r 0 -d 65536"), ("bfs", "road", 22, "-r 0"),
               ("pr", "kron", 19, "-i 1000 -t 1e-4"), ("cc", "road", 22, ""))
LOADS = {"Beside one busy process": 1, "Beside two": 2}
TOGETHER = "Two at once, over in turn"
TIMES = "Milliseconds beside one"  # as a ratio says little where one thread skips an empty loop
COLUMNS = [*LOADS, TOGETHER, TIMES]
PATIENCE = 15  # seconds for a run
# It ends by itself too, once it is orphaned or has spun for the seconds that it is given.
SPINNER = """
import os, sys, time
end = time.monotonic() + float(sys.argv[2])
while os.getppid() == int(sys.argv[1]) and time.monotonic() < end:
    sum(range(100_000))
"""


@dataclass
class Subject:
    name: str
    run: Callable[[Bench], Output]  # on as many threads as the Bench has
    seconds: Callable[[Output], float] = lambda output: mean(output.numbers("Trial Time:"))
    in_pairs: bool = False


@contextmanager
def confined(cpus: int) -> Iterator[None]:
    """Child processes inherit the mask, so on a large machine too they must share."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cpus])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


@contextmanager
def spinning(count: int, seconds: float) -> Iterator[None]:
    spinners: list[subprocess.Popen[bytes]] = []
    try:
        for _ in range(count):
            spinners.append(subprocess.Popen(
                [sys.executable, "-S", "-c", SPINNER, str(os.getpid()), str(seconds)]))
        yield
        if any(spinner.poll() is not None for spinner in spinners):
            raise BenchError("a busy process ended before the measurement did")
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()


def input_file(bench: Bench, shape: str, scale: int) -> Path:
    if shape == "points":
        return inputs(bench, "uniform", 1 << scale).with_suffix(".node")
    return bench.graph(shape, scale)


def run_app(app: str, file: Path, flags: str, bench: Bench) -> Output:
    return bench.abel(f"abel-{app}", file, "-noverify", "-trials", bench.rounds, *flags.split(),
                      patience=PATIENCE)


def run_gap(program: Path, file: Path, flags: str, bench: Bench) -> Output:
    return bench.run(program, "-f", file, "-n", bench.rounds, *flags.split(), patience=PATIENCE)


def run_loops(program: Path, case: str, bench: Bench) -> Output:
    return bench.run(program, bench.threads, case, patience=PATIENCE)


def loop_seconds(case: str, output: Output) -> float:
    return output.number(f"{case} mean:") * output.number(f"{case} units:") / 1e9


def subjects(bench: Bench) -> Iterator[Subject]:
    """--only takes the names of apps, 'gap' and 'loops'."""
    known = list(dict.fromkeys((*(app for app, *_ in APPS), "gap", "loops")))
    if unknown := [word for word in bench.only if word not in known]:
        raise BenchError(f"'{unknown[0]}' is none of {', '.join(known)}")
    chosen = bench.only or known
    for app, shape, scale, flags in APPS:
        if app in chosen:
            file = input_file(bench, shape, scale)
            yield Subject(f"{app}, {file.stem}", partial(run_app, app, file, flags), in_pairs=True)
    for kernel, shape, scale, flags in GAP_KERNELS:
        if "gap" in chosen and (program := bench.peer(f"gapbs/{kernel}")):
            file = bench.gap_file(bench.graph(shape, scale), ".wsg" if kernel == "sssp" else ".sg")
            yield Subject(f"GAP {kernel}, {file.stem}", partial(run_gap, program, file, flags))
    drivers = [("Abel", helper("loops")),
               *((who, bench.peer(DRIVERS[who])) for who in ("oneTBB", "ParlayLib"))]
    for case in ("empty", "unbalanced") if "loops" in chosen else ():
        for who, driver in drivers:
            if driver:
                yield Subject(f"{who}'s loop, {case}", partial(run_loops, driver, case),
                              partial(loop_seconds, case))


def at_once_over_in_turn(bench: Bench, subject: Subject) -> float:
    """Whole processes, since the trials of two need not overlap."""
    def wall_seconds(at_once: int) -> float:
        start = time.monotonic()
        with ThreadPoolExecutor(at_once) as pool:
            list(pool.map(subject.run, (bench, bench)))
        return time.monotonic() - start

    return wall_seconds(2) / wall_seconds(1)


def timed_row(bench: Bench, subject: Subject) -> Row:
    row: Row = {}
    for column, count in LOADS.items():
        try:
            with spinning(count, 3 * PATIENCE):
                one, many = (subject.seconds(subject.run(replace(bench, threads=threads)))
                             for threads in (1, bench.threads))
            row[column] = many / one
            if count == 1:
                row[TIMES] = f"{figure(1e3 * many)} against {figure(1e3 * one)}"
        except TimeoutError:
            row[column] = float("inf")
    if subject.in_pairs:
        try:
            row[TOGETHER] = at_once_over_in_turn(bench, subject)
        except TimeoutError:
            row[TOGETHER] = float("inf")
    return row


def busy(bench: Bench) -> None:
    chosen = list(subjects(bench))
    print_header(f"Time on {bench.threads} threads over that on one", COLUMNS)
    apps: dict[str, Row] = {}
    with confined(bench.threads):
        for subject in chosen:
            row = timed_row(bench, subject)
            print_row(subject.name, row, COLUMNS)
            if subject.in_pairs:
                apps[subject.name] = row
    if apps:
        worst = {column: max((float(row[column]), name) for name, row in apps.items())
                 for column in (*LOADS, TOGETHER)}
        print_row("**Abel's worst app**", {column: f"{figure(ratio)} ({name})"
                                           for column, (ratio, name) in worst.items()}, COLUMNS)

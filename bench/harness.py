"""What all benchmarks share: finding programs and graphs, running them, and printing tables."""

import math
import os
import re
import subprocess
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
GENERATED_SHAPES = ("kron", "urand", "road")  # the others come from shapes.c
Row = dict[str, float | str]  # by column
Cells = Mapping[str, float | str]


class BenchError(Exception):
    """A program failed, or its answer disagrees with Abel's."""


@dataclass
class Output:
    text: str
    wall_seconds: float
    peak_bytes: int

    def numbers(self, label: str) -> list[float]:
        """Each number that follows the label, a regular expression."""
        found = re.findall(label + r"\s*(-?\d[\d.]*(?:e[-+]?\d+)?)", self.text)
        if not found:
            raise BenchError(f"no '{label}' in this output:\n{self.text[-2000:]}")
        return [float(number) for number in found]

    def number(self, label: str) -> float:
        return self.numbers(label)[-1]

    def best_trial(self) -> float:
        return min(self.numbers("Trial Time:"))

    def galois_timer(self) -> float:
        return self.number("Timer_0, TMAX,") / 1000


@dataclass
class Bench:
    peers: Path | None
    graphs: Path
    threads: int
    shrink: int
    other_builds: list[Path]
    rounds: int
    data: list[Path]  # folders of real graphs
    only: list[str]
    charted: dict[str, dict[str, Row]] = field(default_factory=dict)  # by job and graph

    def run(self, *command: object, patience: float = 0) -> Output:
        """With a patience, in seconds, it raises TimeoutError after that long."""
        words = [str(word) for word in command]
        limit = ["timeout", "-k", "1", str(patience)] if patience else []
        print("$", *words, file=sys.stderr)
        environment = {**os.environ, "OMP_NUM_THREADS": str(self.threads)}
        start = time.monotonic()
        # Through GNU time, since a child's own peak would start at this process's.
        child = subprocess.run(["time", "-f", r"\n%M", *limit, *words], stdout=subprocess.PIPE,
                               text=True, stderr=subprocess.STDOUT, errors="replace",
                               env=environment)
        seconds = time.monotonic() - start
        if child.returncode and 0 < patience <= seconds:
            raise TimeoutError(f"{words[0]} took over {patience} s")
        if child.returncode:
            raise BenchError(f"{words[0]} failed:\n{child.stdout[-2000:]}")
        text, kilobytes = child.stdout.rstrip().rsplit("\n", 1)
        return Output(text, seconds, int(kilobytes) * 1024)

    def abel(self, program: str, *arguments: object, patience: float = 0) -> Output:
        """Runs one of Abel's programs. A -t among the arguments overrides the thread count."""
        return self.run(BUILD / "bin" / program, "-t", self.threads, *arguments, patience=patience)

    def peer(self, pattern: str) -> Path | None:
        """The first program below the peers' folder whose path ends like this."""
        paths = sorted(self.peers.rglob(pattern)) if self.peers else []
        return next((path for path in paths if path.is_file() and os.access(path, os.X_OK)), None)

    def graph(self, shape: str, scale: int) -> Path:
        scale -= self.shrink
        path = self.graphs / f"{shape}{scale}.gr"
        if not path.exists():
            self.graphs.mkdir(parents=True, exist_ok=True)
            if shape in GENERATED_SHAPES:
                self.abel("graph-gen", shape, scale, path)
            else:
                self.run(helper("shapes"), shape, scale, path)
            os.sync()  # or the writing would slow the first measurement
        return path

    def main_graphs(self) -> list[Path]:
        return [self.graph("kron", 22), self.graph("urand", 22), self.graph("road", 24)]

    def gap_file(self, graph: Path, suffix: str) -> Path:
        path = graph.with_suffix(suffix)
        if not path.exists():
            self.run(helper("gap_files"), graph, path)
            os.sync()
        return path


def helper(name: str) -> Path:
    return BUILD / "bench" / f"bench-{name}"


def build() -> None:
    for command in (
        [str(ROOT / "scripts" / "packages"), "build", "bench"],
        ["cmake", "--preset", "release", "-DABEL_BUILD_BENCHMARKS=ON", "-DABEL_BUILD_PYTHON=ON"],
        ["cmake", "--build", "build", "--parallel", str(os.cpu_count())],
    ):
        if subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL).returncode:
            raise BenchError(f"{' '.join(command)} failed")


def require_agreement(who: str, theirs: float, ours: float, tolerance: float = 0) -> None:
    if not math.isclose(theirs, ours, rel_tol=tolerance):
        raise BenchError(f"{who} answers {theirs}, but Abel {ours}")


def print_table(title: str, rows: Mapping[str, Cells]) -> None:
    columns = sorted(dict.fromkeys(column for row in rows.values() for column in row),
                     key=lambda column: column in ("Lead", "Range"))
    print_header(title, columns)
    for name, row in rows.items():
        print_row(name, row, columns)


def print_header(title: str, columns: list[str]) -> None:
    print(f"\n| {title} | {' | '.join(columns)} |\n|{'---|' * (len(columns) + 1)}")


def print_row(name: str, row: Cells, columns: list[str]) -> None:
    print(f"| {name} | {' | '.join(figure(row.get(column, '')) for column in columns)} |",
          flush=True)


def figure(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return "unfinished" if math.isinf(value) else f"{value:.0f}" if value >= 100 else f"{value:.3g}"

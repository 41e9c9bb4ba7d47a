"""The real and generated graphs of the short jobs, and the choice among them that --only makes."""

import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from harness import GENERATED_SHAPES, Bench, BenchError, Output, helper

GENERATED = ("kron20", "road22")
GENERATED_NAME = re.compile(rf"({'|'.join(GENERATED_SHAPES)})(\d+)")


@dataclass
class Graph:
    path: Path  # a .gr file with weights
    real: bool
    nodes: int
    edges: int
    symmetric: bool
    mean_weight: float
    sources: list[int]  # from the largest strong component

    def source(self, turn: int) -> int:
        return self.sources[turn % len(self.sources)]


def surveyed(bench: Bench, path: Path, real: bool) -> Graph:
    notes = path.with_suffix(".survey")
    if not notes.exists():
        notes.write_text(bench.run(helper("survey"), path).text)
    facts = Output(notes.read_text(), 0, 0)
    return Graph(path, real, int(facts.number("Nodes:")), int(facts.number("Edges:")),
                 bool(facts.number("Symmetric:")), facts.number("Mean weight:"),
                 [int(source) for source in facts.numbers("Source:")])


def real_files(bench: Bench) -> dict[str, Path]:
    files = {path.name.removesuffix(suffix): path for folder in bench.data
             for suffix in (".gr.zst", ".gr") for path in folder.glob(f"*{suffix}")}
    if not files:
        print("bench/run: there are no real graphs; give a folder with --data", file=sys.stderr)
    return dict(sorted(files.items()))


def prepared(bench: Bench, name: str, files: dict[str, Path]) -> Graph:
    if name not in files and (match := GENERATED_NAME.fullmatch(name)):
        return surveyed(bench, bench.graph(match[1], int(match[2])), real=False)
    path = bench.graphs / f"{name}.gr"
    if not path.exists():
        bench.graphs.mkdir(parents=True, exist_ok=True)
        bench.run(helper("weigh"), files[name], path)
    return surveyed(bench, path, real=True)


def choose(bench: Bench, kernels: Iterable[str]) -> tuple[list[str], list[Graph]]:
    """The kernels and graphs that --only names. Where it names none of a kind, all count."""
    known, files = list(kernels), real_files(bench)
    names = [word for word in bench.only if word not in known]
    for name in names:
        if name not in files and not GENERATED_NAME.fullmatch(name):
            raise BenchError(f"'{name}' is none of {', '.join((*known, *files, *GENERATED))}")
    return ([kernel for kernel in known if kernel in bench.only] or known,
            [prepared(bench, name, files) for name in names or (*files, *GENERATED)])

"""Reading a weighted edge list: into memory, and into a .gr file."""

import filecmp
import subprocess
import time
from pathlib import Path

from harness import BUILD, Bench, BenchError, helper, print_table, require_agreement, with_lead


def edge_list(bench: Bench, scale: int) -> Path:
    """In random order, which is the hard case for building a CSR."""
    graph = bench.graph("kron", scale)
    path = graph.with_suffix(".shuffled.wel")
    if not path.exists():
        bench.abel("graph-convert", graph, path)
        bench.run("shuf", path, "-o", path)
    return path


def allocated_bytes(*command: object) -> int:
    """The peak of anonymous memory, which leaves out the mapped input."""
    peak = 0
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as child:
        while child.poll() is None:
            for line in Path(f"/proc/{child.pid}/status").read_text().splitlines():
                if line.startswith("RssAnon:"):
                    peak = max(peak, int(line.split()[1]) * 1024)
            time.sleep(0.002)
    return peak


def load_times(bench: Bench, text: Path) -> dict[str, float]:
    ours = [bench.run(helper("load"), bench.threads, text) for _ in range(3)]
    times = {"Abel": min(output.best_trial() for output in ours)}
    if pigo := bench.peer("pigo-load"):
        theirs = [bench.run(pigo, text) for _ in range(3)]
        require_agreement("PIGO", theirs[0].number("nodes,"), ours[0].number("nodes,"))
        times["PIGO"] = min(output.best_trial() for output in theirs)
    return times


def convert_times(bench: Bench, text: Path, ours: Path) -> dict[str, float]:
    times = {"Abel": min(bench.abel("graph-convert", text, ours).wall_seconds for _ in range(3))}
    if galois := bench.peer("graph-convert/graph-convert"):
        theirs = ours.with_suffix(".galois.gr")
        output = bench.run(galois, "-edgelist2gr", "-edgeType=uint32", text, theirs)
        if not filecmp.cmp(ours, theirs, shallow=False):
            raise BenchError(f"{ours} and {theirs} differ")
        theirs.unlink()
        times["Galois"] = output.wall_seconds
    return times


def formats(bench: Bench) -> None:
    text = edge_list(bench, 20)
    result = bench.graphs / "converted.gr"
    print_table("The kron20 edge list, seconds", {
        "To a CSR in memory": with_lead(load_times(bench, text)),
        "To a .gr file": with_lead(convert_times(bench, text, result))})
    growth = {}
    for source in (edge_list(bench, 18), text, edge_list(bench, 22)):
        runs = [bench.abel("graph-convert", source, result) for _ in range(2)]
        edges = runs[0].number(r"\|E\| =")
        allocated = allocated_bytes(BUILD / "bin" / "graph-convert", "-t", bench.threads, source,
                                    result)
        growth[source.name.split(".")[0]] = {
            "Text, MB": source.stat().st_size / 1e6,
            "Nanoseconds an edge": min(run.wall_seconds for run in runs) / edges * 1e9,
            "Allocated, times the output": allocated / result.stat().st_size}
    result.unlink()
    print_table("Converting to .gr", growth)

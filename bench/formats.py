"""Reading a weighted edge list, into memory and into a .gr file; and the exchange formats."""

import filecmp
import random
import subprocess
import time
from functools import partial
from pathlib import Path

from harness import BUILD, Bench, BenchError, Row, helper, print_table, require_agreement
from race import Runs, race

# The start, a node, what parts nodes from edges, an edge, and the end.
EXCHANGE_FORMATS = {
    "graphml": ('<graphml><key id="w" for="edge" attr.name="weight" attr.type="int"/>'
                '<graph edgedefault="directed">\n', '<node id="n{}"/>\n', "",
                '<edge source="n{}" target="n{}"><data key="w">{}</data></edge>\n',
                "</graph></graphml>\n"),
    "gexf": ('<gexf><graph defaultedgetype="directed"><nodes>\n', '<node id="n{}"/>\n',
             "</nodes><edges>\n", '<edge source="n{}" target="n{}" weight="{}"/>\n',
             "</edges></graph></gexf>\n"),
    "gml": ("graph [ directed 1\n", 'node [ id {0} label "n{0}" ]\n', "",
            "edge [ source {} target {} weight {} ]\n", "]\n"),
    "net": ("*Vertices {}\n", '{0} "n{0}"\n', "*Arcs\n", "{} {} {}\n", "")}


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


def load_row(bench: Bench, text: Path) -> Row:
    ours = Runs(partial(bench.run, helper("load"), bench.threads, text))

    def timed(pigo: Path) -> float:
        run = bench.run(pigo, text)
        require_agreement("PIGO", run.number("nodes,"), ours.first.number("nodes,"))
        return run.best_trial()

    pigo = bench.peer("pigo-load")
    return race(bench, ours, [("PIGO", partial(timed, pigo))] if pigo else [])


def convert_row(bench: Bench, text: Path, ours: Path) -> Row:
    def convert() -> float:
        return min(bench.abel("graph-convert", text, ours, "-noSync").wall_seconds
                   for _ in range(3))

    def timed(galois: Path) -> float:
        theirs = ours.with_suffix(".galois.gr")
        output = bench.run(galois, "-edgelist2gr", "-edgeType=uint32", text, theirs)
        if not filecmp.cmp(ours, theirs, shallow=False):
            raise BenchError(f"{ours} and {theirs} differ")
        theirs.unlink()
        return output.wall_seconds

    galois = bench.peer("graph-convert/graph-convert")
    return race(bench, convert, [("Galois", partial(timed, galois))] if galois else [])


def write_exchange(path: Path, edges: int) -> None:
    """A random graph with names and weights, in the format of the path's suffix."""
    head, node, middle, edge, tail = EXCHANGE_FORMATS[path.suffix[1:]]
    nodes = edges // 10
    draw = random.Random(1).randrange
    with path.open("w") as file:
        file.write(head.format(nodes))
        file.writelines(node.format(number + 1) for number in range(nodes))
        file.write(middle)
        file.writelines(edge.format(draw(nodes) + 1, draw(nodes) + 1, draw(255))
                        for _ in range(edges))
        file.write(tail)


def exchange_costs(bench: Bench, suffix: str) -> dict[str, float]:
    path = bench.graphs / f"exchange.{suffix}"
    costs = {}
    for label, edges in (("300,000", 300_000), ("3 million", 3_000_000)):
        write_exchange(path, edges)
        seconds = min(bench.run(helper("load"), bench.threads, path).best_trial() for _ in range(2))
        costs[f"ns, of {label}"] = seconds / edges * 1e9
        costs[f"Bytes, of {label}"] = allocated_bytes(helper("load"), bench.threads, path) / edges
    path.unlink()
    return costs


def formats(bench: Bench) -> None:
    text = edge_list(bench, 20)
    result = bench.graphs / "converted.gr"
    print_table("The kron20 edge list, seconds", {
        "To a CSR in memory": load_row(bench, text),
        "To a .gr file": convert_row(bench, text, result)})
    growth = {}
    for source in (edge_list(bench, 18), text, edge_list(bench, 22)):
        runs = [bench.abel("graph-convert", source, result, "-noSync") for _ in range(2)]
        edges = runs[0].number(r"\|E\| =")
        allocated = allocated_bytes(BUILD / "bin" / "graph-convert", "-t", bench.threads, source,
                                    result)
        growth[source.name.split(".")[0]] = {
            "Text, MB": source.stat().st_size / 1e6,
            "Nanoseconds an edge": min(run.wall_seconds for run in runs) / edges * 1e9,
            "Allocated, times the output": allocated / result.stat().st_size}
    result.unlink()
    print_table("Converting to .gr", growth)
    print_table("Reading, for each edge",
                {suffix: exchange_costs(bench, suffix) for suffix in EXCHANGE_FORMATS})

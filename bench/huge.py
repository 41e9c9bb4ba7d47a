"""The main apps on a mapped file of more than 2^32 edges, whose answers are known in closed form.

The file is sparse. Its holes read as node 0's loops, of weight 0, and after them come the edges of
two paths, one of which starts at node 0. An edge index that lost its high bits would land in a
hole, and lead to node 0. The graph is symmetric, so no app builds in-edges, and all that is large
is clean pages of the file, which the kernel may drop."""

import itertools
import math
import struct
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import Bench, BenchError, Row, print_table

NODES = 1 << 12
PATH = NODES // 2  # nodes in each path
DAMPING = 0.85


def neighbours(node: int) -> list[int]:
    """Those on its path. The edge between n - 1 and n weighs n."""
    return [other for other in (node - 1, node + 1) if other // PATH == node // PATH]


def write_graph(path: Path, loops: int, weighted: bool) -> int:
    """Returns the number of edges."""
    edges = [(node, other) for node in range(NODES) for other in neighbours(node)]
    ends = itertools.accumulate(len(neighbours(node)) for node in range(NODES))
    arrays = [[other for _, other in edges], [max(edge) for edge in edges]]
    with path.open("wb") as file:
        file.write(struct.pack(f"<{4 + NODES}Q", 1, 4 * weighted, NODES, loops + len(edges),
                               *(loops + end for end in ends)))
        for array in arrays[:1 + weighted]:  # an even count needs no padding between them
            file.seek(file.tell() + 4 * loops)
            file.write(struct.pack(f"<{len(array)}I", *array))
    return loops + len(edges)


def first_rank(node: int, loops: int) -> float:
    """After one iteration from equal ranks."""
    shares = sum(1 / (len(neighbours(other)) + loops * (other == 0)) for other in neighbours(node))
    return (1 - DAMPING + DAMPING * (shares + (node == 0) * loops / (loops + 1))) / NODES


def run_app(bench: Bench, job: str, loops: int, answer: Callable[[int], float]) -> Row:
    app, *flags = job.split()
    bench.graphs.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=bench.graphs) as folder:
        graph, results = Path(folder, "huge.gr"), Path(folder, "results")
        edges = write_graph(graph, loops, weighted=app == "sssp")
        output = bench.abel(f"abel-{app}", graph, *flags, "-o", results)
        values = [float(line.split()[1]) for line in results.read_text().splitlines()]
    if f"Read {NODES} nodes, {edges} edges" not in output.text or len(values) != NODES:
        raise BenchError(f"abel-{app} miscounts the graph:\n{output.text[-2000:]}")
    for node, value in enumerate(values):
        if not math.isclose(value, answer(node), rel_tol=1e-5 if app == "pagerank" else 0):
            raise BenchError(f"abel-{app} gives node {node} {value}, not {answer(node)}")
    return {"Computing": output.galois_timer(), "Whole run": output.wall_seconds}


def huge(bench: Bench) -> None:
    loops = 1 << max(32 - bench.shrink, 1)
    answers: dict[str, Callable[[int], float]] = {
        "bfs": lambda node: node if node < PATH else math.inf,
        "sssp": lambda node: node * (node + 1) // 2 if node < PATH else math.inf,
        "cc": lambda node: node // PATH * PATH,
        "pagerank -iterations=1": lambda node: first_rank(node, loops)}
    print_table(f"Over {loops} edges, seconds",
                {job: run_app(bench, job, loops, answer) for job, answer in answers.items()})

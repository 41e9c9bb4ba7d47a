"""Times one library on a graph as a SciPy matrix, with converting: LIBRARY FILE THREADS."""

import importlib
import sys
import time
import timeit
from collections.abc import Callable
from typing import Any

import numpy

import abel

Jobs = dict[str, Callable[[], Any]]  # each gives a figure to compare
sparse = importlib.import_module("scipy.sparse")


def total(distances: Any) -> float:
    array = numpy.asarray(distances)
    return float(array[numpy.isfinite(array)].sum())


def abel_jobs(matrix: Any) -> Jobs:
    return {"sssp": lambda: total(abel.sssp(abel.Graph(matrix), 0)),
            "pagerank": lambda: abel.pagerank(abel.Graph(matrix)).max(),
            "components": lambda: numpy.bincount(abel.components(abel.Graph(matrix))).max()}


def scipy_jobs(matrix: Any) -> Jobs:
    """SciPy has no PageRank, so this is the power iteration that its users write."""
    def pagerank() -> float:
        degrees = numpy.diff(matrix.indptr)
        links = sparse.csr_matrix((numpy.ones(matrix.nnz), matrix.indices, matrix.indptr),
                                  matrix.shape).T
        ranks, change = numpy.full(len(degrees), 1 / len(degrees)), 1.0
        while change > 1e-6:
            passed = 0.85 * (links @ (ranks / numpy.maximum(degrees, 1)))
            passed += (1 - passed.sum()) / len(passed)
            ranks, change = passed, abs(passed - ranks).sum()
        return float(ranks.max())
    graphs = importlib.import_module("scipy.sparse.csgraph")
    return {"sssp": lambda: total(graphs.dijkstra(matrix, indices=0)), "pagerank": pagerank,
            "components": lambda: numpy.bincount(graphs.connected_components(matrix)[1]).max()}


def edge_rows(matrix: Any) -> tuple[Any, Any]:
    """Each undirected edge once, and its weight."""
    upper = sparse.triu(matrix)
    return numpy.column_stack((upper.row, upper.col)), upper.data


def igraph_jobs(matrix: Any) -> Jobs:
    edges, weights = edge_rows(matrix)
    graph = importlib.import_module("igraph").Graph(matrix.shape[0], edges)
    return {"sssp": lambda: total(graph.distances(0, weights=weights)),
            "pagerank": lambda: max(graph.pagerank()),
            "components": lambda: max(graph.connected_components().sizes())}


def graph_tool_jobs(matrix: Any) -> Jobs:
    topology = importlib.import_module("graph_tool.topology")
    centrality = importlib.import_module("graph_tool.centrality")
    edges, weights = edge_rows(matrix)
    graph = importlib.import_module("graph_tool").Graph(directed=False)
    graph.add_vertex(matrix.shape[0])
    graph.add_edge_list(edges)
    lengths = graph.new_edge_property("double", vals=weights)
    return {"sssp": lambda: total(topology.shortest_distance(graph, 0, weights=lengths).a),
            "pagerank": lambda: centrality.pagerank(graph, epsilon=1e-6).a.max(),
            "components": lambda: topology.label_components(graph)[1].max()}


def main(library: str, path: str, threads: str) -> None:
    abel.set_threads(int(threads))
    offsets, neighbours, weights = abel.read(path).csr()
    matrix = sparse.csr_matrix((numpy.array(weights, float), neighbours, offsets),
                               (len(offsets) - 1,) * 2)
    prepare = {"abel": abel_jobs, "scipy": scipy_jobs, "igraph": igraph_jobs,
               "graph_tool": graph_tool_jobs}[library]
    prepare(matrix[:9, :9])  # so that importing is not timed
    start = time.perf_counter()
    jobs = prepare(matrix)
    converting = time.perf_counter() - start
    for name, job in jobs.items():
        print(f"{name} answer: {job()}")
        print(f"{name} time: {converting + min(timeit.repeat(job, number=1, repeat=2))}")
    tiny = abel.Graph(([0, 1, 2], [1, 2, 0], [1, 2, 3]))
    for name, call in (("sssp", lambda: abel.sssp(tiny, 0)),
                       ("pagerank", lambda: abel.pagerank(tiny)),
                       ("components", lambda: abel.components(tiny))):
        print(f"{name} tiny: {min(timeit.repeat(call, number=200)) / 200 * 1e6}")


if __name__ == "__main__":
    main(*sys.argv[1:])

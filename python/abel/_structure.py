"""Groups of nodes and sets of edges. A group's label is the position of its first node."""

from ctypes import byref, c_size_t, c_uint32, c_void_p
from typing import NamedTuple

import numpy

from . import _structs
from ._arrays import Array, adopt, adopt_values
from ._graph import Graph, by_node, handle_of
from ._library import call, lib, real_or_default, runtime, whole


def components(graph: Graph) -> Array:
    """The label of each node's weakly connected component: the position of its first node."""
    return by_node(lib.abel_components, graph, None)


def scc(graph: Graph) -> Array:
    """The label of each node's strongly connected component: the position of its first node."""
    return by_node(lib.abel_scc, graph)


def cdlp(graph: Graph, iterations: int = 10) -> Array:
    """Label propagation: each node takes its neighbours' commonest label, so many times."""
    return by_node(lib.abel_cdlp, graph, c_uint32(whole("iterations", iterations)))


class Communities(NamedTuple):
    """A node's label is the position of the first node of its community."""
    labels: Array
    modularity: float


def leiden(graph: Graph, *, resolution: float = 1, seed: int | None = None) -> Communities:
    """Connected communities of high modularity, by the weights if there are any.

    resolution: higher gives smaller communities.
    seed: the same result at any thread count, more slowly.
    """
    options = _structs.leiden_options(real_or_default("resolution", resolution), seed is not None,
                                      whole("seed", seed or 0, bits=64))
    found = _structs.communities()
    call(lib.abel_leiden, byref(found), runtime, handle_of(graph), byref(options))
    return Communities(adopt_values(found.labels, graph.node_count), found.modularity)


def mis(graph: Graph) -> Array:
    """True for the members of a maximal independent set. Directions and loops are ignored."""
    return by_node(lib.abel_mis, graph, None).astype(bool)


class Forest(NamedTuple):
    """By edge of the forest: the positions of its ends, and its weight."""
    sources: Array
    destinations: Array
    weights: Array


def mst(graph: Graph) -> Forest:
    """A minimum spanning forest, with every edge taken as undirected."""
    forest = _structs.forest()
    call(lib.abel_mst, byref(forest), runtime, handle_of(graph))
    edges = adopt(forest.edges, numpy.uint64, forest.count)
    offsets, neighbours, weights = graph.csr()
    sources = offsets.searchsorted(edges, "right") - 1
    return Forest(sources.astype(numpy.uint32), neighbours[edges],
                  numpy.ones(len(edges), numpy.uint32) if weights is None else weights[edges])


class Truss(NamedTuple):
    """By undirected edge: the positions of its ends, and the highest k whose truss has it."""
    lower: Array
    higher: Array
    numbers: Array


def ktruss(graph: Graph, k: int | None = None) -> Truss:
    """Every edge's truss number; or, faster, just the edges of the k-truss, numbered k.

    In the k-truss each edge is in at least k - 2 triangles. Directions and loops are ignored.
    """
    options = _structs.ktruss_options(0 if k is None else whole("k", k, least=2))
    address, count = c_void_p(), c_size_t()
    call(lib.abel_ktruss, byref(address), byref(count), runtime, handle_of(graph), byref(options))
    edges = adopt(address.value, numpy.uint32, count.value, len(_structs.truss_edge._fields_))
    lower, higher, numbers, _ = (edges if k is None else edges[edges[:, 2] > 0]).T
    return Truss(lower, higher, numbers)

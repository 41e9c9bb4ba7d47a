"""A number for each node: ranks, centrality, cores and triangles."""

from collections.abc import Hashable, Iterable, Mapping
from ctypes import byref, c_uint64

import numpy

from . import _structs
from ._arrays import Array, adopt_values
from ._graph import Graph, by_node, handle_of
from ._library import call, count_or_default, lib, real_or_default, runtime, whole


def heeds(weighted: bool) -> bool:
    if weighted not in (True, False):
        raise TypeError("weighted is True or False; choose the weights with Graph(..., weight=)")
    return weighted


def pagerank(graph: Graph, *, damping: float = 0.85, weighted: bool = False,
             seeds: Iterable[Hashable] | Mapping[Hashable, float] | None = None,
             max_error: float | None = None, iterations: int | None = None) -> Array:
    """PageRank, scaled to sum 1. The ranks are float32 where that holds the accuracy asked for.

    weighted: a node passes its rank on in proportion to its edges' weights.
    seeds: personalised ranks, with jumps to these nodes; a dict gives each its share.
    max_error: stop when another iteration would move the ranks by less in total; by default 1e-6.
    iterations: run exactly so many instead.
    """
    handle_of(graph)
    options = _structs.pagerank_options(
        damping=real_or_default("damping", damping), normalize=True, weighted=heeds(weighted),
        max_error=real_or_default("max_error", max_error),
        iterations=count_or_default("iterations", iterations))
    if seeds is not None:
        if hasattr(seeds, "items"):  # a pandas series too, which would iterate over its shares
            seeds = dict(seeds.items())
            shares = numpy.array(list(seeds.values()), numpy.float64)
            options.seed_weights = shares.ctypes.data
        nodes = graph._ids.positions("seeds", seeds)
        if not len(nodes):
            raise ValueError("seeds is empty")
        options.seeds, options.seed_count = nodes.ctypes.data, len(nodes)
    return by_node(lib.abel_pagerank, graph, byref(options))


def betweenness(graph: Graph, *, weighted: bool = False, sources: Iterable[Hashable] | None = None,
                samples: int | None = None, seed: int = 0) -> Array:
    """For each node, its shares of the shortest paths between others, added up and not normalised.

    Pairs are ordered, so in an undirected graph each counts twice.
    sources: only the paths from these nodes.
    samples: only so many sources, drawn by the seed, with the scores scaled up to stand for all.
    """
    handle_of(graph)
    options = _structs.betweenness_options(
        weighted=heeds(weighted), samples=count_or_default("samples", samples),
        seed=whole("seed", seed, bits=64))
    if sources is not None:
        nodes = graph._ids.positions("sources", sources)
        options.sources, options.source_count = nodes.ctypes.data, len(nodes)
    return by_node(lib.abel_betweenness, graph, byref(options))


def kcore(graph: Graph) -> Array:
    """Each node's core number. Directions, loops and parallel edges are ignored."""
    return by_node(lib.abel_kcore, graph, None)


def triangles(graph: Graph) -> Array:
    """How many triangles each node is in. Directions, loops and parallel edges are ignored."""
    counts = _structs.values()
    call(lib.abel_triangles, byref(c_uint64()), byref(counts), runtime, handle_of(graph))
    return adopt_values(counts, graph.node_count)


def lcc(graph: Graph) -> Array:
    """Local clustering: of the directed edges that could join a node's neighbours, the share that
    does."""
    return by_node(lib.abel_lcc, graph)

"""Distances, routes and flows."""

from collections.abc import Hashable, Iterable
from ctypes import byref, c_size_t, c_void_p
from typing import NamedTuple

import numpy

from . import _structs
from ._arrays import NO_NODE, Array, adopt, adopt_values, view
from ._graph import Graph, by_node, handle_of, node_of
from ._library import Owned, call, lib, runtime


def with_infinity(distances: Array) -> Array:
    """The library's largest integer would pass for a distance in a sum or a mean."""
    if distances.dtype.kind == "f":
        return distances
    unreachable = distances == distances.dtype.type(256**distances.itemsize - 1)
    if distances.itemsize == 8 and int(distances.max(initial=0, where=~unreachable)) > 2**53:
        raise OverflowError("a distance is beyond 2^53, which a float cannot hold; give exact=True")
    floats = distances.astype(numpy.float64)
    floats[unreachable] = numpy.inf
    return floats


def sssp(graph: Graph, source: Hashable, *, exact: bool = False) -> Array:
    """Each node's distance from the source, as a float; inf if it cannot be reached.

    With `exact`, integer weights give unsigned integers, whose largest value stands for inf.
    """
    found = by_node(lib.abel_sssp, graph, node_of(graph, source), None)
    return found if exact else with_infinity(found)


def bfs(graph: Graph, source: Hashable) -> Array:
    """Each node's count of hops from the source, as a float; inf if it cannot be reached."""
    return with_infinity(by_node(lib.abel_bfs, graph, node_of(graph, source), None))


class PathForest(NamedTuple):
    """By node. Origins and parents are positions, and -1 where no source reaches."""
    distances: Array
    origins: Array
    parents: Array


def nearest_sources(graph: Graph, sources: Iterable[Hashable], *,
                    exact: bool = False) -> PathForest:
    """Each node's distance from the nearest source, that source, and the node before it.

    A source is its own parent. Distances are as from `sssp`.
    """
    handle, count = handle_of(graph), graph.node_count
    starts = graph._ids.positions("sources", sources)
    forest = _structs.path_forest()
    call(lib.abel_nearest_sources, byref(forest), runtime, handle, c_void_p(starts.ctypes.data),
         c_size_t(len(starts)))
    distances = adopt_values(forest.distances, count)
    nodes = [adopt(address, numpy.uint32, count) for address in (forest.origins, forest.parents)]
    origins, parents = (numpy.where(each == NO_NODE, -1, each.astype(int)) for each in nodes)
    return PathForest(distances if exact else with_infinity(distances), origins, parents)


class Route(NamedTuple):
    """The ids from the source to the target. Without a route there are none, and length is inf."""
    length: float
    nodes: list[Hashable]


def route(graph: Graph, source: Hashable, target: Hashable) -> Route:
    """A shortest path, by a search from both ends."""
    ends = node_of(graph, source), node_of(graph, target)
    found = _structs.route()
    with runtime.turn:
        router = runtime.routers.pop(graph, None)  # while in use, so a signal handler gets its own
        if router is None:
            pool = runtime.current()
            router = Owned(lib.abel_router_destroy, pool, graph._handle)
            call(lib.abel_router_create, router.out, pool, graph._handle)
        call(lib.abel_router_find, byref(found), router, *ends)
        nodes = graph.ids[view(found.nodes, numpy.uint32, (found.count,), router)].tolist()
        runtime.routers[graph] = router
    return Route(found.whole_length if nodes and found.whole_length else found.length, nodes)


class Flow(NamedTuple):
    """`source_side` is true for the nodes on the source's side of a minimum cut."""
    value: float
    source_side: Array


def maxflow(graph: Graph, source: Hashable, sink: Hashable) -> Flow:
    """The maximum flow and a minimum cut, with the weights as capacities."""
    flow = _structs.flow()
    call(lib.abel_maxflow, byref(flow), runtime, handle_of(graph), node_of(graph, source),
         node_of(graph, sink), None)
    lib.abel_free(c_void_p(flow.preflow))
    return Flow(flow.value, adopt_values(flow.side, graph.node_count).astype(bool))

"""The edge operators that have names."""

from collections.abc import Hashable, Iterable
from ctypes import byref, c_uint64
from typing import Literal

import numpy
from numpy.typing import ArrayLike

from . import _structs
from ._arrays import Array, as_values
from ._graph import Graph, handle_of
from ._library import Owned, call, choose, lib, runtime, whole

KEEPS = {"min": 0, "max": 1, "sum": 2}
WEIGHINGS = {"ignore": 0, "add": 1, "multiply": 2, "bound": 3}
DIRECTIONS = {"forward": 0, "backward": 1, "both": 2}
VALUE_TYPES = (numpy.uint32, numpy.uint64, numpy.float32, numpy.float64)


def propagate(graph: Graph, values: ArrayLike, keep: Literal["min", "max", "sum"],
              weights: Literal["ignore", "add", "multiply", "bound"] = "ignore", *,
              start: Iterable[Hashable] | None = None, rounds: int | None = None,
              direction: Literal["forward", "backward", "both"] = "forward") -> Array:
    """Active nodes send their values along the edges until none changes. Returns the new values.

    values: by position. uint32, uint64 and float32 keep their type, and others become float64.
    keep: what a node keeps of its value and a message. With "sum", one that sends is left with 0.
    weights: what an edge's weight does to a message. "bound" caps it under "max", and raises it
        to the weight under "min".
    start: the nodes that are active at first; by default all.
    rounds: stop after so many synchronous rounds. "sum" needs it.
    """
    handle = handle_of(graph)
    given = numpy.asarray(values)
    if given.shape != (graph.node_count,):
        raise ValueError(f"there are {graph.node_count} nodes, but values has shape {given.shape}")
    result = given.astype(given.dtype if given.dtype in VALUE_TYPES else numpy.float64, order="C")
    if numpy.isnan(result).any():
        raise ValueError("a value is NaN or None; for a node that is not reached yet, give inf")
    operator = lib.abel_algebra(choose("keep", keep, KEEPS), choose("weights", weights, WEIGHINGS),
                                as_values(result))
    active = _structs.nodes(all=True)
    if start is not None:
        listed = graph._ids.positions("start", start)
        active = _structs.nodes(listed.ctypes.data, len(listed))
    way = choose("direction", direction, DIRECTIONS)
    if rounds is None:
        call(lib.abel_edges_async, runtime, handle, operator, active,
             byref(_structs.async_options(way)))
        return result
    with runtime.turn:
        pool = runtime.current()
        frontier = Owned(lib.abel_frontier_destroy, pool, handle, result)
        call(lib.abel_frontier_create, frontier.out, pool, handle, operator,
             byref(_structs.frontier_options(way)))
        call(lib.abel_frontier_set, frontier, active)
        call(lib.abel_frontier_advance, frontier, c_uint64(whole("rounds", rounds, bits=63)))
    return result

"""Graphs from other libraries' objects. None of them is imported: each is known by its methods."""

import warnings
from collections.abc import Hashable, Sequence
from ctypes import byref
from typing import Any

import numpy

from . import _structs
from ._arrays import NO_NODE, Array, as_indices, as_values, as_weights, packed
from ._ids import Ids
from ._library import Note, Owned, call, lib, runtime, whole

Built = tuple[Owned, Ids]

END_HEADINGS = [lib.abel_python_end_words(end).decode().split() for end in (0, 1)]
BELIEVABLE_NODES = 2**24  # beyond these, integer ids must be dense enough to be positions


def borrow(offsets: Array, neighbours: Array, weights: Array | None) -> Owned:
    nodes = whole("the count of nodes", len(offsets) - 1)
    offsets = packed(offsets, numpy.uint64)
    # A negative index is a huge one to the library, which refuses it.
    fits = neighbours.dtype in (numpy.int32, numpy.uint32) and nodes < 2**31
    neighbours = packed(neighbours) if fits else as_indices("indices", neighbours, nodes)
    weights = None if weights is None else as_weights(weights, len(neighbours))
    graph = Owned(lib.abel_graph_destroy, offsets, neighbours, weights)
    call(lib.abel_graph_borrow, graph.out, runtime, byref(_structs.csr(
        nodes, len(neighbours), offsets.ctypes.data, neighbours.ctypes.data, as_values(weights))))
    return graph


def from_matrix(matrix: Any, weighted: bool, copy: bool) -> Built:
    rows, columns = matrix.shape
    if rows != columns:
        raise ValueError(f"the matrix is {rows} by {columns}, but must be square")
    csr = matrix.tocsr(copy=copy)
    weights = csr.data[:csr.nnz] if weighted else None
    return borrow(csr.indptr, csr.indices[:csr.nnz], weights), Ids(range(rows))


def from_positions(nodes: int, sources: Array, destinations: Array, weights: Any) -> Owned:
    sources = as_indices("sources", sources, nodes)
    destinations = as_indices("destinations", destinations, nodes)
    weights = None if weights is None else as_weights(weights, len(sources))
    values = as_values(weights)
    graph = Owned(lib.abel_graph_destroy)
    call(lib.abel_graph_from_edges, graph.out, runtime, byref(_structs.edge_arrays(
        nodes, len(sources), sources.ctypes.data, destinations.ctypes.data, values.data,
        values.type)))
    return graph


def from_ids(sources: Array, destinations: Array, weights: Any) -> Built:
    """The nodes are the ids that occur, in order."""
    kinds = {sources.dtype.kind, destinations.dtype.kind}
    if len(sources) and not (kinds <= set("iu") or kinds <= set("OSU")):
        raise TypeError("the ends of edges must be all integers or all names, "
                        f"not {sources.dtype} and {destinations.dtype}")
    common = object if kinds == set("iu") else None  # or NumPy would make floats of them
    ids, positions = numpy.unique(numpy.concatenate((sources, destinations), dtype=common),
                                  return_inverse=True)
    graph = from_positions(len(ids), positions[:len(sources)], positions[len(sources):], weights)
    return graph, Ids(ids if ids.dtype.kind in "iu" else ids.astype(object))


def from_arrays(arrays: tuple[Any, ...], nodes: int | None, weighted: bool) -> Built:
    if len(arrays) not in (2, 3) or any(isinstance(array, tuple) for array in arrays):
        raise TypeError("a tuple must be (sources, destinations) or (sources, destinations, "
                        "weights), each an array or a list")
    sources, destinations = numpy.asarray(arrays[0]), numpy.asarray(arrays[1])
    if sources.ndim != 1 or sources.shape != destinations.shape:
        raise ValueError("sources and destinations must be flat and of one length, "
                         f"not {sources.shape} and {destinations.shape}")
    weights = arrays[2] if len(arrays) == 3 and weighted else None
    if nodes is None and not {sources.dtype.kind, destinations.dtype.kind} <= set("iu"):
        return from_ids(sources, destinations, weights)
    if nodes is None:
        nodes = int(max(sources.max(), destinations.max())) + 1 if len(sources) else 0
        if nodes > min(max(BELIEVABLE_NODES, 16 * len(sources)), NO_NODE):
            raise ValueError(f"{len(sources)} edges would make {nodes} nodes; give nodes={nodes} "
                             "if so, or a pandas frame, whose nodes are just the ids that occur")
    nodes = whole("nodes", nodes)
    return from_positions(nodes, sources, destinations, weights), Ids(range(nodes))


def ends_of(frame: Any, weight: Hashable) -> Sequence[Hashable]:
    others = [column for column in frame.columns if column != weight]
    sources, destinations = ([column for column in others if str(column).lower() in headings]
                             for headings in END_HEADINGS)
    if len(sources) == len(destinations) == 1:
        return sources + destinations
    if len(others) != 2 or others[0] in destinations or others[1] in sources:
        raise ValueError(f"the ends of an edge need two columns, and the frame has {others}; "
                         "give columns=(source, destination)")
    return others


def from_frame(frame: Any, columns: Sequence[Hashable] | None, weight: Hashable) -> Built:
    if weight not in (None, "weight") and weight not in frame.columns:
        raise KeyError(f"the frame has no column {weight!r}")
    ends = list(columns or ends_of(frame, weight))
    if len(ends) != 2:
        raise ValueError("columns must be the two ends; name the weights' column with weight=")
    used = ends + [weight] * (weight is not None and weight in frame.columns)
    for column in used:
        if frame[column].isna().any():
            raise ValueError(f"the column {column!r} has missing values")
    if weight is not None and len(used) == 2 < len(frame.columns):
        warnings.warn("no column is named 'weight', so edges weigh 1; give weight=COLUMN, "
                      "or weight=None", Note, stacklevel=3)
    arrays = [frame[column].to_numpy(getattr(frame[column].dtype, "numpy_dtype", None))
              for column in used]
    return from_ids(arrays[0], arrays[1], arrays[2] if len(used) == 3 else None)


def networkx_csr(graph: Any, position: dict[Hashable, int]) -> tuple[Array, Array, list[Any]]:
    """Offsets, neighbours and each edge's attributes. An undirected edge is there both ways."""
    offsets, neighbours, attributes = [0], [], []
    has_keys = graph.is_multigraph()
    adjacency = dict(graph.adjacency())
    for node in graph:
        for neighbour, data in adjacency[node].items():
            for edge in data.values() if has_keys else (data,):
                neighbours.append(position[neighbour])
                attributes.append(edge)
        offsets.append(len(neighbours))
    return numpy.array(offsets), numpy.array(neighbours, numpy.uint32), attributes


def from_networkx(graph: Any, weight: Hashable) -> Built:
    ids = Ids.of_objects(list(graph))
    offsets, neighbours, attributes = networkx_csr(graph, ids.table)
    weights = None
    if weight is not None and any(weight in edge for edge in attributes):
        weights = numpy.array([edge.get(weight, 1) for edge in attributes])
    elif weight not in (None, "weight") and attributes:
        raise KeyError(f"no edge has the attribute {weight!r}")
    return borrow(offsets, neighbours, weights), ids

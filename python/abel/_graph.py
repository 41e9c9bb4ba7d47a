"""The graph, from an object or a file."""

import os
import warnings
from collections.abc import Callable, Hashable, Sequence
from ctypes import byref, c_uint32
from typing import Any

import numpy
from numpy.typing import DTypeLike

from . import _building, _structs
from ._arrays import DTYPES, TYPES, Array, adopt_values, view
from ._ids import Ids
from ._library import Note, Owned, call, lib, runtime


class Graph:
    """A directed graph that does not change. An undirected one has each edge both ways.

    `edges` is a square SciPy sparse matrix; a tuple of arrays (sources, destinations) or (sources,
    destinations, weights); a pandas frame; or a NetworkX graph.

    weight: the column or attribute of the weights. None drops the weights of any input.
    symmetrize: add each reverse edge that is missing.
    nodes: for integer arrays, how many nodes there are; by default the highest id plus one.
    columns: for a frame, the columns of the two ends.
    copy: a CSR matrix is borrowed, and must not change afterwards, unless this is true.
    """

    def __init__(self, edges: Any, *, weight: Hashable = "weight", symmetrize: bool = False,
                 nodes: int | None = None, columns: Sequence[Hashable] | None = None,
                 copy: bool = False) -> None:
        if "_handle" in vars(self):
            raise TypeError("a graph does not change")
        is_frame = hasattr(edges, "iloc") and hasattr(edges, "columns")
        if nodes is not None and not isinstance(edges, tuple):
            raise TypeError("nodes= is only for edge arrays")
        if columns is not None and not is_frame:
            raise TypeError("columns= is only for a frame")
        undirected = False
        if is_frame:
            handle, ids = _building.from_frame(edges, columns, weight)
        elif isinstance(edges, tuple):
            handle, ids = _building.from_arrays(edges, nodes, weight is not None)
        elif hasattr(edges, "tocsr"):
            handle, ids = _building.from_matrix(edges, weight is not None, copy)
        elif hasattr(edges, "adjacency"):
            handle, ids = _building.from_networkx(edges, weight)
            undirected = not edges.is_directed()
        else:
            raise TypeError("a graph is made of a sparse matrix, a tuple (sources, destinations), "
                            f"a frame or a NetworkX graph, not {type(edges).__name__}. For rows of "
                            "edges, give tuple(map(list, zip(*rows))); for a file, use abel.read")
        self._settle(handle, ids, undirected, symmetrize)

    def _settle(self, handle: Owned, ids: Ids, undirected: bool, symmetrize: bool) -> None:
        if undirected:
            lib.abel_graph_assume_symmetric(handle)
        elif symmetrize:
            call(lib.abel_graph_symmetrize, runtime, handle)
        self._handle, self._ids, self._undirected = handle, ids, undirected or symmetrize

    @property
    def node_count(self) -> int:
        """The length of every result by node."""
        return len(self._ids)

    @property
    def edge_count(self) -> int:
        """An undirected edge counts twice."""
        return int(lib.abel_out_edges(self._handle).contents.edges)

    @property
    def ids(self) -> Array:
        """The id or name of the node at each position."""
        return self._ids.array

    def position(self, node: Hashable) -> int:
        """Where the node with this id is in the results."""
        return self._ids.position(node)

    def csr(self) -> tuple[Array, Array, Array | None]:
        """Read-only views: offsets by node, and neighbours' positions and weights by edge."""
        csr = lib.abel_out_edges(self._handle).contents
        weights = csr.weights
        return (view(csr.offsets, numpy.uint64, (csr.nodes + 1,), self._handle),
                view(csr.neighbours, numpy.uint32, (csr.edges,), self._handle),
                view(weights.data, DTYPES[weights.type], (csr.edges,), self._handle)
                if weights.type else None)

    def __getstate__(self) -> tuple[Any, ...]:
        return self.csr(), self._ids.ids, self._undirected

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        csr, ids, undirected = state
        self._settle(_building.borrow(*csr), Ids(ids), undirected, False)

    def __repr__(self) -> str:
        return f"<abel.Graph of {self.node_count} nodes and {self.edge_count} edges>"


def handle_of(graph: Graph) -> Owned:
    if not isinstance(graph, Graph):
        raise TypeError(f"expected an abel.Graph, not a {type(graph).__name__}; "
                        "make one with abel.Graph(...) or abel.read(...)")
    return graph._handle


def node_of(graph: Graph, node: Hashable) -> c_uint32:
    handle_of(graph)
    return c_uint32(graph.position(node))


def by_node(function: Callable[..., int], graph: Graph, *more: object) -> Array:
    """Calls a function of the form (abel_values *, runtime, graph, ...)."""
    values = _structs.values()
    call(function, byref(values), runtime, handle_of(graph), *more)
    return adopt_values(values, graph.node_count)


def c_text(text: str | os.PathLike[str] | None) -> bytes | None:
    encoded = None if text is None else os.fsencode(text)
    if encoded and b"\0" in encoded:
        raise ValueError(f"{text!r} holds a null character")
    return encoded


def read(path: str | os.PathLike[str], *, format: str | None = None, symmetrize: bool = False,
         weights: bool = True, weight_type: DTypeLike = None, header: bool = False,
         columns: Sequence[str | int] | None = None,
         vertices: str | os.PathLike[str] | None = None) -> Graph:
    """Reads a graph in any format that the apps do, with the file's own ids.

    format: its name, such as "metis", if the content does not tell.
    symmetrize: add each reverse edge that is missing.
    weights: false leaves them unread.
    weight_type: a NumPy type of 32 or 64 bits, such as "float32", for the weights.
    header: an edge list's first row is a header, whatever it looks like.
    columns: a table's source, destination and perhaps weight, by heading or by number from 1.
    vertices: a file that lists all nodes.
    """
    if weight_type is not None and numpy.dtype(weight_type) not in TYPES:
        raise ValueError(f"weights are integers or floats of 32 or 64 bits, not {weight_type}")
    if columns is not None and not isinstance(columns, str):
        columns = ",".join(map(str, columns))
    # A built-in method collects the notes. In Python code, a KeyboardInterrupt would be lost.
    notes: dict[bytes, None] = {}
    options = _structs.read_options(
        c_text(format), 0 if weight_type is None else TYPES[numpy.dtype(weight_type)], not weights,
        header, c_text(vertices), _structs.notes(_structs.note_function(notes.setdefault)),
        c_text(columns))
    handle = Owned(lib.abel_graph_destroy)
    call(lib.abel_graph_read, handle.out, runtime, c_text(os.fspath(path)), byref(options))
    for note in notes:
        warnings.warn(note.decode(errors="replace"), Note, stacklevel=2)
    graph = Graph.__new__(Graph)
    graph._settle(handle, Ids.of_file(handle), False, symmetrize)
    return graph

"""Answers that stay current while a graph changes."""

import os
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from ctypes import byref, c_bool, c_size_t, c_uint32, c_void_p
from typing import Any, Literal

import numpy

from . import _structs
from ._arrays import Array, adopt
from ._graph import Graph, handle_of, node_of
from ._ids import Ids
from ._library import Owned, call, choose, lib, only_in_this_process, runtime, whole

Edge = tuple[Hashable, Hashable] | tuple[Hashable, Hashable, float]

INSERT, DELETE, DELETE_LIGHTEST, REMOVE_NODE = range(4)  # abel_update_kind
HAS_SOURCE = {"bfs": True, "sssp": True, "widest": True, "components": False, "pagerank": False}
RULES = {"bfs": lib.abel_rule_bfs, "sssp": lib.abel_rule_sssp, "widest": lib.abel_rule_sswp}


class Incremental:
    """A copy of a graph that takes updates, with a value for each node that is kept current.

    "bfs", "sssp" and "widest" need a source. "components" gives labels, which are positions.
    "pagerank" gives rank = 0.15 + 0.85 * incoming; divide by the sum to compare with `pagerank`.
    If the graph was undirected or symmetrized, every update goes both ways.
    """

    def __init__(self, graph: Graph,
                 algorithm: Literal["bfs", "sssp", "widest", "components", "pagerank"],
                 source: Hashable = None) -> None:
        handle = handle_of(graph)
        if choose("algorithm", algorithm, HAS_SOURCE) != (source is not None):
            raise TypeError(f"{algorithm} {'needs a' if source is None else 'takes no'} source")
        with runtime.turn:
            pool = runtime.current()
            dynamic = Owned(only_in_this_process(lib.abel_dynamic_destroy), pool)
            call(lib.abel_dynamic_create, dynamic.out, pool, handle)
            engine = Owned(only_in_this_process(lib.abel_incremental_destroy), dynamic)
            if algorithm == "pagerank":
                options = _structs.incremental_pagerank_options(max_error=1e-6)
                call(lib.abel_incremental_pagerank, engine.out, dynamic, byref(options))
            else:
                rule = (lib.abel_rule_wcc() if algorithm == "components"
                        else RULES[algorithm](node_of(graph, source)))
                call(lib.abel_incremental_create, engine.out, dynamic, rule)
        self._engine, self._dynamic, self._process = engine, dynamic, os.getpid()
        self._first_ids, self._undirected = graph._ids, graph._undirected
        self._later_ids: dict[Hashable, int] = {}

    @contextmanager
    def _turn(self) -> Iterator[None]:
        if os.getpid() != self._process:
            raise RuntimeError("an Incremental does not outlast a fork; make one in the child")
        with runtime.turn:
            yield

    def _count(self) -> int:
        return max(c_uint32(lib.abel_dynamic_nodes(self._dynamic)).value,
                   len(self._first_ids) + len(self._later_ids))

    def _find(self, node: Hashable) -> int | None:
        if self._first_ids.are_positions:
            return Ids(range(self._count())).find(node)
        return self._later_ids.get(node, self._first_ids.find(node))

    def _find_or_add(self, node: Any) -> int:
        if self._first_ids.are_positions:
            if not hasattr(node, "__index__"):
                raise TypeError(f"this graph's ids are integers, not {node!r}")
            return whole("a node", node)
        position = self._find(node)
        return self._later_ids.setdefault(node, self._count()) if position is None else position

    def _updates_of(self, edge: Edge, inserts: bool) -> list[tuple[int, int, int, float]]:
        if isinstance(edge, str) or len(edge) not in (2, 3):
            raise TypeError(f"an edge is (source, destination) or has a weight too, not {edge!r}")
        weight = float(edge[-1]) if len(edge) == 3 else 1.0  # type: ignore[arg-type]
        one, other = map(self._find_or_add if inserts else self._find, edge[:2])
        if one is None or other is None:
            return []
        kind = INSERT if inserts else DELETE if len(edge) == 3 else DELETE_LIGHTEST
        both_ways = self._undirected and one != other
        return [(kind, one, other, weight)] + [(kind, other, one, weight)] * both_ways

    def _apply(self, updates: list[tuple[int, int, int, float]]) -> list[bool]:
        applied = (c_bool * len(updates))()
        call(lib.abel_incremental_apply, self._engine, (_structs.update * len(updates))(*updates),
             c_size_t(len(updates)), applied)
        return list(applied)

    def update(self, *, insert: Iterable[Edge] = (), delete: Iterable[Edge] = ()) -> list[bool]:
        """Deletes and then inserts edges, as one transaction. Returns which deletions found one.

        An edge is (source, destination) or (source, destination, weight). Without a weight, an
        insertion weighs 1, and a deletion takes the lightest. A new id becomes a new node;
        in a graph from a matrix, integer arrays or a .gr file, so does every id below it.
        """
        with self._turn():
            deletions = [self._updates_of(edge, inserts=False) for edge in delete]
            insertions = [self._updates_of(edge, inserts=True) for edge in insert]
            applied = iter(self._apply([one for edge in deletions + insertions for one in edge]))
            return [any([next(applied) for _ in edge]) for edge in deletions]

    def remove_node(self, node: Hashable) -> None:
        """Deletes all the node's edges. It keeps its position."""
        with self._turn():
            self._apply([(REMOVE_NODE, self.position(node), 0, 0)])

    def position(self, node: Hashable) -> int:
        """Where the node with this id is in `values()`."""
        with self._turn():
            position = self._find(node)
        if position is None:
            raise KeyError(f"the graph has no node {node!r}")
        return position

    @property
    def ids(self) -> Array:
        """The id at each position: the graph's, and then those that insertions have brought."""
        with self._turn():
            if self._first_ids.are_positions:
                return numpy.arange(self._count())
            if not self._later_ids:
                return self._first_ids.array
            return Ids.of_objects(self._first_ids.array.tolist() + list(self._later_ids)).array

    def value(self, node: Hashable) -> float:
        """One node's value now."""
        with self._turn():
            return float(lib.abel_incremental_value(self._engine, c_uint32(self.position(node))))

    def values(self) -> Array:
        """All values now, by position, in a new array."""
        with self._turn():
            values = numpy.empty(self._count())
            lib.abel_python_values(c_void_p(values.ctypes.data), self._engine,
                                   c_uint32(len(values)))
            return values

    def path(self, node: Hashable) -> list[Hashable]:
        """The ids on a best path from the source. A node that is out of reach is alone on it."""
        address, count = c_void_p(), c_size_t()
        with self._turn():
            call(lib.abel_incremental_path, byref(address), byref(count), self._engine,
                 c_uint32(self.position(node)))
            path: list[Any] = adopt(address.value, numpy.uint32, count.value).tolist()
            if self._first_ids.are_positions:
                return path
            first, later = self._first_ids.array, list(self._later_ids)
            return [first.item(at) if at < len(first) else later[at - len(first)] for at in path]

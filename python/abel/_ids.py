"""The ids of a graph's nodes, and the position of each."""

import operator
from collections.abc import Hashable, Iterable
from ctypes import string_at
from functools import cached_property
from typing import Any

import numpy

from ._arrays import Array, view
from ._library import Owned, lib


class Ids:
    """Held as a range if the format numbers them, an ascending array of integers, or objects."""

    def __init__(self, ids: range | Array) -> None:
        self.ids = ids

    @staticmethod
    def of_objects(ids: list[Any]) -> "Ids":
        array = numpy.empty(len(ids), object)
        for position, node in enumerate(ids):  # at once, NumPy would unpack tuples
            array[position] = node
        return Ids(array)

    @staticmethod
    def of_file(graph: Owned) -> "Ids":
        count = lib.abel_out_edges(graph).contents.nodes
        ids = lib.abel_python_ids(graph).contents
        if not ids.numbers and not ids.chosen:
            return Ids(range(ids.first, ids.first + count))
        if not ids.numbers:
            return Ids(numpy.arange(ids.first, ids.first + count))
        numbers = view(ids.numbers, numpy.uint64, (count,), graph)
        if ids.names:
            return Ids.of_objects([string_at(ids.names + start).decode(errors="surrogateescape")
                                   for start in numbers.tolist()])
        return Ids(numbers.view(numpy.int64) if (numbers < 2**63).all() else numbers)

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def are_positions(self) -> bool:
        return isinstance(self.ids, range) and self.ids.start == 0

    @cached_property
    def array(self) -> Array:
        ids = self.ids
        array = numpy.arange(ids.start, ids.stop) if isinstance(ids, range) else ids
        array.flags.writeable = False
        return array

    @cached_property
    def table(self) -> dict[Hashable, int]:
        return {node: position for position, node in enumerate(self.array.tolist())}

    def find(self, node: Any) -> int | None:
        ids = self.ids
        if not isinstance(ids, range) and ids.dtype == object:
            return self.table.get(node)
        try:
            number = operator.index(node)
        except TypeError:
            return None
        if not len(ids) or not int(ids[0]) <= number <= int(ids[-1]):
            return None
        if isinstance(ids, range):
            return number - ids.start
        position = int(ids.searchsorted(ids.dtype.type(number)))
        return position if int(ids[position]) == number else None

    def position(self, node: Hashable) -> int:
        if isinstance(node, (bool, numpy.bool_)):
            raise TypeError(f"{node} is no id; for the nodes of a mask, give graph.ids[mask]")
        position = self.find(node)
        if position is None:
            hint = f"; its ids are like {self.array[:3].tolist()}" if len(self) else ""
            raise KeyError(f"the graph has no node {node!r}{hint}")
        return position

    def positions(self, name: str, nodes: Iterable[Hashable]) -> Array:
        if isinstance(nodes, (str, bytes)):
            raise TypeError(f"{name} must be a list of nodes, not the one name {nodes!r}")
        return numpy.array([self.position(node) for node in nodes], numpy.uint32)

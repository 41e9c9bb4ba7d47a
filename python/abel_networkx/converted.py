"""A NetworkX graph, with the Abel graphs that have been made of it."""

import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

import abel
from abel._building import networkx_csr


class Weighted(NamedTuple):
    graph: abel.Graph
    whole: bool  # all finite weights are integers, and so NetworkX's sums are
    least: float
    most: float


def as_floats(weights: list[Any]) -> tuple[NDArray[numpy.float64], bool]:
    """Also says whether the finite ones were all integers. Refuses what a double would change."""
    if not all(issubclass(kind, (int, float, numpy.integer)) for kind in set(map(type, weights))):
        raise NotImplementedError("a weight is neither an int nor a float")
    if sum(abs(int(weight)) for weight in weights if not isinstance(weight, float)) >= 2**53:
        raise NotImplementedError("the integer weights add up to more than a double holds")
    floats = numpy.array(weights, numpy.float64)
    if numpy.isnan(floats).any():
        raise NotImplementedError("a weight is NaN")
    return floats, not any(isinstance(weight, float) and weight != math.inf for weight in weights)


class Converted:
    """NetworkX keeps it with the graph, until that changes."""

    __networkx_backend__ = "abel"

    def __init__(self, original: Any) -> None:
        self.original = original
        self.nodes = list(original)
        self.positions = {node: position for position, node in enumerate(self.nodes)}
        self.made: dict[tuple[Hashable, float], Weighted] = {}

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def weighted(self, attribute: Hashable, default: float = 1) -> Weighted:
        """Its nodes are positions. No algorithm that takes it can do with a negative weight."""
        if (attribute, default) not in self.made:
            self.made[attribute, default] = self.convert(attribute, default)
        found = self.made[attribute, default]
        if found.least < 0:
            raise NotImplementedError("a weight is negative")
        return found

    def finitely_weighted(self, attribute: Hashable) -> Weighted:
        found = self.weighted(attribute)
        if found.most == math.inf:
            raise NotImplementedError("a weight is infinite")
        return found

    @property
    def plain(self) -> abel.Graph:
        return self.weighted(None).graph

    def convert(self, attribute: Hashable, default: float) -> Weighted:
        offsets, neighbours, attributes = networkx_csr(self.original, self.positions)
        ends = numpy.arange(len(self.nodes)).repeat(numpy.diff(offsets)), neighbours
        if attribute is None and default == 1:
            return Weighted(abel.Graph(ends, nodes=len(self.nodes)), True, 1, 1)
        weights, whole = as_floats([edge.get(attribute, default) for edge in attributes])
        return Weighted(abel.Graph((*ends, weights), nodes=len(self.nodes)), whole,
                        weights.min(initial=1), weights.max(initial=1))

    def by_node(self, values: NDArray[Any]) -> dict[Hashable, Any]:
        return dict(zip(self.nodes, values.tolist()))

    def groups(self, labels: NDArray[Any]) -> list[set[Hashable]]:
        groups: dict[int, set[Hashable]] = {}
        for node, label in zip(self.nodes, labels.tolist()):
            groups.setdefault(label, set()).add(node)
        return list(groups.values())

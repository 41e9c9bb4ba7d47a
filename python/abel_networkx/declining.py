"""The calls that Abel leaves to NetworkX, as it would not give them the same meaning.

Each function takes the arguments of NetworkX's by name, and returns the reason or None. Weights are
judged later, in converted.py, so that a call on a cached graph need not read them again.
"""

import numbers
from collections.abc import Callable
from typing import Any

import networkx as nx  # type: ignore[import]

Arguments = dict[str, Any]


def any_call(given: Arguments) -> str | None:
    if callable(given.get("weight")) or callable(given.get("capacity")):
        return "the weight is a function"
    return None if len(given["G"]) else "the graph has no nodes"


def simple(given: Arguments) -> str | None:
    graph = given["G"]
    return "the graph is directed or a multigraph" if (
        graph.is_directed() or graph.is_multigraph()) else None


def without_loops(given: Arguments) -> str | None:
    return simple(given) or ("the graph has loops" if nx.number_of_selfloops(given["G"]) else None)


def unless(condition: object, reason: str) -> str | None:
    return None if condition else reason


def pagerank(given: Arguments) -> str | None:
    return (unless(given["nstart"] is None and given["dangling"] is None, "nstart or dangling")
            or unless(0 < given["alpha"] < 1, "alpha is not between 0 and 1")
            or unless(given["max_iter"] >= 100, "max_iter counts NetworkX's own iterations")
            or unless(given["tol"] * len(given["G"]) >= 1e-13, "tol is too fine"))


REASONS: dict[str, Callable[[Arguments], str | None]] = {
    "betweenness_centrality": lambda given: unless(
        given["k"] is None and not given["endpoints"], "k or endpoints"),
    "clustering": lambda given: simple(given) or unless(given["weight"] is None, "a weight"),
    "core_number": without_loops,
    "k_truss": lambda given: without_loops(given) or unless(
        isinstance(given["k"], numbers.Integral) and given["k"] < 2**32, "k is no small integer"),
    "leiden_communities": lambda given: unless(
        given["max_level"] is None and given["resolution"] > 0, "max_level, or a resolution of 0"),
    "maximum_flow_value": lambda given: unless(
        given["flow_func"] is None and not given["kwargs"] and not given["G"].is_multigraph(),
        "a flow_func, its arguments, or a multigraph"),
    "minimum_spanning_tree": lambda given: simple(given) or unless(
        given["algorithm"] == "kruskal", "ties are broken only as by Kruskal's algorithm"),
    "pagerank": pagerank,
    "triangles": simple,
}

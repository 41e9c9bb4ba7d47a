"""The backend's functions, with NetworkX's names, arguments and errors."""

import inspect
import math
from collections.abc import Collection, Hashable, Iterator
from typing import Any

import networkx as nx  # type: ignore[import]
import numpy
from numpy.typing import NDArray

import abel

from . import declining
from .converted import Converted, as_floats

ByNode = dict[Hashable, Any]


def convert_from_nx(graph: Any, **_: object) -> Converted:
    return graph if isinstance(graph, Converted) else Converted(graph)


def convert_to_nx(result: Any, **_: object) -> Any:
    return result.original if isinstance(result, Converted) else result


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    bound = inspect.signature(globals()[name]).bind(*args, **kwargs)
    bound.apply_defaults()
    given = {**bound.arguments, "G": convert_to_nx(bound.args[0])}
    return (declining.any_call(given)
            or (name in declining.REASONS and declining.REASONS[name](given)) or True)


def position_of(G: Converted, node: Hashable) -> int:
    if node not in G.original:
        raise nx.NodeNotFound(f"Node {node} not found in graph")
    return G.positions[node]


def nearest_first(G: Converted, distances: NDArray[Any], wanted: NDArray[numpy.bool_],
                  whole: bool) -> ByNode:
    positions = numpy.flatnonzero(wanted & numpy.isfinite(distances))
    positions = positions[distances[positions].argsort(kind="stable")]
    lengths = distances[positions].astype(numpy.int64 if whole else numpy.float64)
    return {G.nodes[at]: length for at, length in zip(positions.tolist(), lengths.tolist())}


def single_source_shortest_path_length(G: Converted, source: Hashable,
                                       cutoff: float | None = None) -> ByNode:
    depths = abel.bfs(G.plain, position_of(G, source))
    wanted = (depths == 0) | (depths - 1 < (math.inf if cutoff is None else cutoff))
    return nearest_first(G, depths, wanted, whole=True)


def multi_source_dijkstra_path_length(G: Converted, sources: Collection[Hashable],
                                      cutoff: float | None = None,
                                      weight: Hashable = "weight") -> ByNode:
    if not sources:
        raise ValueError("sources must not be empty")
    starts = [position_of(G, source) for source in sources]
    weighted = G.finitely_weighted(weight)
    distances = (abel.sssp(weighted.graph, starts[0]) if len(starts) == 1
                 else abel.nearest_sources(weighted.graph, starts).distances)
    wanted = distances <= (math.inf if cutoff is None else cutoff)
    wanted[starts] = True
    return nearest_first(G, distances, wanted, weighted.whole)


def single_source_dijkstra_path_length(G: Converted, source: Hashable, cutoff: float | None = None,
                                       weight: Hashable = "weight") -> ByNode:
    return multi_source_dijkstra_path_length(G, [source], cutoff, weight)


def dijkstra_path_length(G: Converted, source: Hashable, target: Hashable,
                         weight: Hashable = "weight") -> float:
    """Not by abel.route, which would add floats in another order."""
    weighted = G.finitely_weighted(weight)
    distances = abel.sssp(weighted.graph, position_of(G, source))
    length = float(distances[G.positions[target]]) if target in G.original else math.inf
    if length == math.inf:
        raise nx.NetworkXNoPath(f"Node {target} not reachable from {source}")
    return int(length) if weighted.whole else length


def pagerank(G: Converted, alpha: float = 0.85, personalization: ByNode | None = None,
             max_iter: int = 100, tol: float = 1e-6, nstart: None = None,
             weight: Hashable = "weight", dangling: None = None) -> ByNode:
    seeds = None
    if personalization is not None:
        seeds = {G.positions[node]: share for node, share in personalization.items()
                 if node in G.original}
        if not any(seeds.values()) or min(seeds.values()) < 0:
            raise NotImplementedError("the personalization is all zero, or in part negative")
    weighted = G.finitely_weighted(weight)
    ranks = abel.pagerank(weighted.graph, damping=alpha, weighted=weighted.least != weighted.most,
                          seeds=seeds, max_error=min(tol * len(G.nodes), 1e-6)).astype(float)
    return G.by_node(ranks / ranks.sum())


def count_of(labels: NDArray[Any]) -> int:
    return int((labels == numpy.arange(len(labels))).sum())


def connected_components(G: Converted) -> Iterator[set[Hashable]]:
    return iter(G.groups(abel.components(G.plain)))


def number_connected_components(G: Converted) -> int:
    return count_of(abel.components(G.plain))


def is_connected(G: Converted) -> bool:
    return number_connected_components(G) == 1


weakly_connected_components = connected_components
number_weakly_connected_components = number_connected_components
is_weakly_connected = is_connected


def number_strongly_connected_components(G: Converted) -> int:
    return count_of(abel.scc(G.plain))


def is_strongly_connected(G: Converted) -> bool:
    return number_strongly_connected_components(G) == 1


def core_number(G: Converted) -> ByNode:
    return G.by_node(abel.kcore(G.plain))


def k_truss(G: Converted, k: int) -> Any:
    found = abel.ktruss(G.plain, max(k, 2))
    kept = set(zip(found.lower.tolist(), found.higher.tolist()))
    truss = G.original.copy()
    truss.remove_edges_from([edge for edge in G.original.edges
                             if tuple(sorted(G.positions[end] for end in edge)) not in kept])
    truss.remove_nodes_from([node for node, degree in truss.degree if degree == 0])
    return truss


def of_nodes(G: Converted, values: NDArray[Any], nodes: Any) -> Any:
    """For all nodes, for one, or for those of a list."""
    if nodes is None:
        return G.by_node(values)
    if nodes in G.original:
        return values[G.positions[nodes]].item()
    return {node: values[G.positions[node]].item() for node in G.original.nbunch_iter(nodes)}


def triangles(G: Converted, nodes: Any = None) -> Any:
    return of_nodes(G, abel.triangles(G.plain), nodes)


def clustering(G: Converted, nodes: Any = None, weight: None = None) -> Any:
    return of_nodes(G, abel.lcc(G.plain), nodes)


def betweenness_centrality(G: Converted, k: None = None, normalized: bool = True,
                           weight: Hashable = None, endpoints: bool = False,
                           seed: object = None) -> ByNode:
    weighted = G.finitely_weighted(weight)
    if weighted.least == 0:
        raise NotImplementedError("a weight is zero")
    scores = abel.betweenness(weighted.graph, weighted=weight is not None)
    others = len(G.nodes) - 1
    if normalized:
        return G.by_node(scores / max(others * (others - 1), 1))
    return G.by_node(scores if G.is_directed() else scores / 2)


def minimum_spanning_tree(G: Converted, weight: Hashable = "weight", algorithm: str = "kruskal",
                          ignore_nan: bool = False) -> Any:
    """Each edge weighs its place in a stable sort, so that ties fall as they do in NetworkX."""
    edges = list(G.original.edges(data=True))
    weights, _ = as_floats([data.get(weight, 1) for _, _, data in edges])
    edges = [edges[at] for at in weights.argsort(kind="stable")]
    ends = ([G.positions[edge[end]] for edge in edges] for end in (0, 1))
    forest = abel.mst(abel.Graph((*ends, numpy.arange(len(edges))), nodes=len(G.nodes)))
    tree = G.original.__class__()
    tree.graph.update(G.original.graph)
    tree.add_nodes_from(G.original.nodes.items())
    tree.add_edges_from(edges[place] for place in sorted(forest.weights.tolist()))
    return tree


def maximum_flow_value(flowG: Converted, _s: Hashable, _t: Hashable,
                       capacity: Hashable = "capacity", flow_func: None = None,
                       **kwargs: object) -> float:
    for node in (_s, _t):
        if node not in flowG.original:
            raise nx.NetworkXError(f"node {node} not in graph")
    if _s == _t:
        raise nx.NetworkXError("source and sink are the same node")
    if any(data.get(capacity, math.inf) == math.inf for data in flowG.original[_s].values()):
        raise NotImplementedError("an edge of the source has no finite capacity")
    weighted = flowG.weighted(capacity, math.inf)
    value = abel.maxflow(weighted.graph, flowG.positions[_s], flowG.positions[_t]).value
    return int(value) if weighted.whole else value


def leiden_communities(G: Converted, weight: Hashable = "weight", resolution: float = 1,
                       max_level: None = None, seed: Any = None) -> list[set[Hashable]]:
    """NetworkX has made a random generator of the seed."""
    found = abel.leiden(G.finitely_weighted(weight).graph, resolution=resolution,
                        seed=None if seed is None else int(seed.random() * 2**53))
    return G.groups(found.labels)

"""The right answers, by NetworkX and NumPy."""
import math

import networkx
import numpy


def to_networkx(graph):
    result = networkx.MultiDiGraph()
    result.add_nodes_from(range(graph.nodes))
    result.add_weighted_edges_from(graph.edges)
    return result


def by_node(graph, found):
    return [found.get(node, math.inf) for node in range(graph.nodes)]


def distances(graph, source=0):
    return by_node(graph, networkx.single_source_dijkstra_path_length(to_networkx(graph), source))


def depths(graph, source=0):
    return by_node(graph, networkx.single_source_shortest_path_length(to_networkx(graph), source))


def distance_lines(graph, values, report_node=1):
    """What Galois' bfs and sssp print."""
    finite = [value for value in values if value != math.inf]
    reported = 2147483646 if values[report_node] == math.inf else values[report_node]
    return [f"Read {graph.nodes} nodes, {len(graph.edges)} edges",
            f"Node {report_node} has distance {reported}",
            f"INFO: # visited nodes is {len(finite)}",
            f"INFO: Max distance is {max(finite)}",
            f"INFO: Sum of visited distances is {sum(finite)}",
            f"max dist: {max(finite)}",
            "Verification successful."]


def transitions(graph):
    """Column n spreads node n's rank over its edges. A sink's column is zero."""
    counts = numpy.zeros((graph.nodes, graph.nodes))
    for source, destination, _ in graph.edges:
        counts[destination, source] += 1
    return counts / numpy.maximum(counts.sum(axis=0), 1)


def galois_ranks(graph, damping=0.85):
    system = numpy.identity(graph.nodes) - damping * transitions(graph)
    return numpy.linalg.solve(system, numpy.full(graph.nodes, 1 - damping))


def normalised_ranks(graph):
    return by_node(graph, networkx.pagerank(to_networkx(graph), weight=None, tol=1e-14,
                                            max_iter=1000))


def power_iteration(graph, ranks, damping=0.85):
    """One step on ranks that sum to 1, with what sinks hold spread evenly."""
    passed_on = damping * transitions(graph) @ ranks
    return passed_on + (1 - passed_on.sum()) / graph.nodes


def components(graph):
    """Each node's label: the smallest in its weak component."""
    parts = networkx.weakly_connected_components(to_networkx(graph))
    return by_node(graph, {node: label for part in parts for label in [min(part)] for node in part})

"""Abel as a NetworkX backend. NetworkX imports this file when it starts, so it loads nothing."""

from typing import Any

# Not strongly_connected_components: callers rely on the order in which NetworkX's search ends them.
FUNCTIONS = (
    "betweenness_centrality", "clustering", "connected_components", "core_number",
    "dijkstra_path_length", "is_connected", "is_strongly_connected", "is_weakly_connected",
    "k_truss", "leiden_communities", "maximum_flow_value", "minimum_spanning_tree",
    "multi_source_dijkstra_path_length", "number_connected_components",
    "number_strongly_connected_components", "number_weakly_connected_components", "pagerank",
    "single_source_dijkstra_path_length", "single_source_shortest_path_length", "triangles",
    "weakly_connected_components",
)


def describe() -> dict[str, Any]:
    return {"backend_name": "abel", "project": "abel", "package": "abel_networkx",
            "short_summary": "Parallel graph analytics in C.",
            "functions": {name: {} for name in FUNCTIONS}}

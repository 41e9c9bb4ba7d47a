"""Parallel graph analytics. Make a graph with `read` or `Graph`, and pass it to a function.

Arguments name nodes by their ids. Results are NumPy arrays by position, and `graph.ids` has the id
at each position.
"""

from ._algebra import propagate
from ._graph import Graph, read
from ._incremental import Incremental
from ._library import Note, set_threads, threads
from ._library import version as _version
from ._meshes import Mesh, delaunay, refine
from ._paths import Flow, PathForest, Route, bfs, maxflow, nearest_sources, route, sssp
from ._scores import betweenness, kcore, lcc, pagerank, triangles
from ._structure import (Communities, Forest, Truss, cdlp, components, ktruss, leiden, mis, mst,
                         scc)

__version__ = _version
__all__ = [
    "Communities", "Flow", "Forest", "Graph", "Incremental", "Mesh", "Note", "PathForest", "Route",
    "Truss", "betweenness", "bfs", "cdlp", "components", "delaunay", "kcore", "ktruss", "lcc",
    "leiden", "maxflow", "mis", "mst", "nearest_sources", "pagerank", "propagate", "read", "refine",
    "route", "scc", "set_threads", "sssp", "threads", "triangles",
]

"""Seeded graphs, and .gr files made and read without Abel."""
import itertools
import random
import struct
from typing import NamedTuple

WEIGHT_CODES = {"void": "", "uint32": "I", "int32": "i", "uint64": "Q", "int64": "q",
                "float32": "f", "float64": "d"}


class Graph(NamedTuple):
    nodes: int
    edges: list  # of (source, destination, weight)

    def reversed(self):
        return Graph(self.nodes, [(b, a, weight) for a, b, weight in self.edges])


def random_graph(nodes=200, edges=600, seed=1):
    """A directed graph with loops, parallel edges, sinks and unreachable nodes."""
    draw = random.Random(seed).randrange
    return Graph(nodes, [(draw(nodes) if i > 3 else 0, draw(nodes), 1 + draw(100))
                         for i in range(edges)])


def encode_gr(graph, weight_type="uint32"):
    """The bytes of a version 1 file."""
    code = WEIGHT_CODES[weight_type]
    edges = sorted(graph.edges, key=lambda edge: edge[0])
    degrees = [0] * graph.nodes
    for source, _, _ in edges:
        degrees[source] += 1
    neighbours = [edge[1] for edge in edges] + [0] * (len(edges) % 2)
    weights = [edge[2] for edge in edges] if code else []
    return struct.pack(f"<{4 + graph.nodes}Q{len(neighbours)}I{code * len(weights)}",
                       1, struct.calcsize(code), graph.nodes, len(edges),
                       *itertools.accumulate(degrees), *neighbours, *weights)


def decode_gr(data):
    """A version 1 file with uint32 weights, or with none, which gives weights of None."""
    version, weight_size, nodes, count = struct.unpack_from("<4Q", data)
    if version != 1 or weight_size not in (0, 4):
        raise ValueError(f"version {version} with weights of {weight_size} bytes")
    padded = count + count % 2
    fields = struct.unpack(f"<{nodes}Q{padded + count * weight_size // 4}I", data[32:])
    offsets = (0, *fields[:nodes])
    weights = fields[nodes + padded:] or [None] * count
    return Graph(nodes, [(node, fields[nodes + edge], weights[edge]) for node in range(nodes)
                         for edge in range(offsets[node], offsets[node + 1])])

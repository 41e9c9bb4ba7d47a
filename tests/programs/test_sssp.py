import math
import unittest

import oracles
from gr_files import Graph
from harness import GRAPH, ProgramTest

PARALLEL = ("AutoAlgo", "deltaTile", "deltaStep", "deltaStepBarrier", "topo", "topoTile")
SERIAL_DELTA = ("serDeltaTile", "serDelta")
DIJKSTRA = ("dijkstraTile", "dijkstra")
DISTANCES = oracles.distances(GRAPH)


class Sssp(ProgramTest):
    def test_result_lines_under_both_names(self):
        for program in ("abel-sssp", "sssp-cpu"):
            self.assertEqual(self.results(program, "g.gr"),
                             oracles.distance_lines(GRAPH, DISTANCES))

    def test_every_algorithm_name(self):
        for name in PARALLEL + SERIAL_DELTA + DIJKSTRA:
            self.assertEqual(self.values("sssp-cpu", "g.gr", "-algo", name, "-t", 3), DISTANCES,
                             name)

    def test_serial_delta_stepping_uses_one_thread(self):
        for name in SERIAL_DELTA:
            self.assertEqual(self.threads("sssp-cpu", "g.gr", "-algo", name, "-t", 3), 1)

    def test_delta_is_a_shift(self):
        for shift in (0, 13, 63):
            self.assertEqual(self.values("sssp-cpu", "g.gr", "-delta", shift), DISTANCES)
        self.assert_fails(2, "from 0 to 63", "sssp-cpu", "g.gr", "-delta", 64)

    def test_start_node_and_an_unreachable_report_node(self):
        start = GRAPH.edges[-1][0]
        distances = oracles.distances(GRAPH, start)
        lost = distances.index(math.inf)
        self.assertEqual(self.results("sssp-cpu", "g.gr", "-startNode", start, "-reportNode", lost),
                         oracles.distance_lines(GRAPH, distances, lost))

    def test_one_node(self):
        graph = Graph(1, [])
        self.assertEqual(self.results("abel-sssp", self.write_graph("one.gr", graph)),
                         oracles.distance_lines(graph, [0], 0))

    def test_a_sum_beyond_64_bits(self):
        graph = Graph(4, [(0, 1, 2**63), (1, 2, 2**62), (2, 3, 1)])
        self.assertEqual(self.results("abel-sssp", self.write_graph("big.gr", graph, "uint64")),
                         oracles.distance_lines(graph, oracles.distances(graph)))

    def test_every_edge_type(self):
        quarters = Graph(GRAPH.nodes, [(a, b, weight / 4) for a, b, weight in GRAPH.edges])
        for name in ("int32", "uint32", "int64", "uint64", "float32", "float64"):
            graph = quarters if name.startswith("float") else GRAPH
            self.write_graph("typed.gr", graph, name)
            self.assertEqual(self.values("abel-sssp", "typed.gr", "-edgeType", name),
                             oracles.distances(graph), name)

    def test_float_result_lines(self):
        graph = Graph(3, [(0, 1, 0.5), (1, 2, 1.25)])
        self.write_graph("real.gr", graph, "float64")
        self.assertEqual(self.results("abel-sssp", "real.gr", "-edgeType=float64"),
                         oracles.distance_lines(graph, [0, 0.5, 1.75]))

    def test_edges_without_weights_weigh_one(self):
        depths = oracles.depths(GRAPH)
        self.assertEqual(self.values("abel-sssp", self.write_graph("v.gr", GRAPH, "void")), depths)
        self.assertEqual(self.values("abel-sssp", "g.gr", "-edgeType=void"), depths)

    def test_symmetrize(self):
        both_ways = Graph(GRAPH.nodes, GRAPH.edges + GRAPH.reversed().edges)
        self.assertEqual(self.values("abel-sssp", "g.gr", "-symmetrize"),
                         oracles.distances(both_ways))

    def test_path(self):
        self.write_graph("p.gr", Graph(4, [(0, 1, 9), (0, 2, 1), (2, 1, 1)]))
        for target, path in ((1, "0 -> 2 -> 1"), (0, "0"), (3, "none")):
            self.assertIn(f"Path to {target}: {path}",
                          self.results("abel-sssp", "p.gr", "-path", target))

    def test_a_negative_or_nan_weight_is_named(self):
        for name, weight in (("int32", -3), ("float32", math.nan)):
            self.write_graph("bad.gr", Graph(3, [(0, 1, 1), (2, 1, weight)]), name)
            self.assert_fails(1, f"bad.gr: edge 2 -> 1 has weight {weight};", "abel-sssp", "bad.gr",
                              "-edgeType", name)


if __name__ == "__main__":
    unittest.main()

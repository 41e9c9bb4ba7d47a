"""abel-pregel."""
import itertools
import struct
import unittest

import numpy

import oracles
from gr_files import Graph, random_graph
from harness import GRAPH, ProgramTest, parse_values

APP = "abel-pregel"
LARGE = random_graph(nodes=6000, edges=20000)


class Pregel(ProgramTest):
    def test_results_equal_the_oracles_in_every_mode(self):
        self.write_graph("l.gr", LARGE)
        expected = {"bfs": oracles.depths(LARGE), "sssp": oracles.distances(LARGE),
                    "cc": oracles.components(LARGE), "cdlp": self.values("abel-cdlp", "l.gr")}
        ranks = self.values("abel-pagerank", "l.gr", "-iterations", 7)
        modes = itertools.product(("auto", "push", "pull"), ("auto", "list", "scan"))
        for (mode, active), threads in zip(modes, (1, 2, 8, 2, 8, 1, 8, 1, 2)):
            flags = ("l.gr", "-mode", mode, "-active", active, "-t", threads)
            with self.subTest(flags):
                for algorithm, values in expected.items():
                    self.assertEqual(self.values(APP, "-algo", algorithm, *flags), values)
                numpy.testing.assert_allclose(self.values(APP, "-iterations", 7, *flags), ranks)

    def test_ranks_converge(self):
        numpy.testing.assert_allclose(self.values(APP, "g.gr", "-maxError", 1e-11),
                                      oracles.galois_ranks(GRAPH), rtol=1e-8)
        numpy.testing.assert_allclose(self.values(APP, "g.gr", "-normalize"),
                                      oracles.normalised_ranks(GRAPH), rtol=1e-4)

    def test_a_forced_mode_is_the_only_one_used(self):
        for mode, unused in (("push", "Pulls"), ("pull", "Pushes")):
            stats = self.stats(APP, "g.gr", "-algo", "bfs", "-mode", mode, "-active", "scan")
            self.assertEqual((stats["Pregel", unused][2], stats["Pregel", "Lists"][2]), ("0", "0"))

    def test_any_ids_and_weights(self):
        (self.folder / "n.csv").write_text("Oslo,Bergen,0.5\nAlta,Bergen,2\nX,Y,1\n")
        self.output(APP, "n.csv", "-algo", "cc", "-o", "o")
        self.assertEqual(self.read("o"), "Alta Alta\nBergen Alta\nOslo Alta\nX X\nY X\n")
        self.output(APP, "n.csv", "-algo", "sssp", "-startNode", "Oslo", "-symmetrize", "-o", "o")
        self.assertEqual(self.read("o"), "Alta 2.5\nBergen 0.5\nOslo 0\nX inf\nY inf\n")
        (self.folder / "neg.txt").write_text("4 9 -1\n")
        self.assert_fails(1, "edge 4 -> 9 has weight -1", APP, "neg.txt", "-algo", "sssp")
        self.write_graph("far.gr", Graph(2, [(0, 1, 2**60)]), "uint64")
        self.assert_fails(1, "2^53", APP, "far.gr", "-algo", "sssp")

    def test_ligra_files_with_either_config(self):
        (self.folder / "l.idx").write_bytes(struct.pack("<3Q", 0, 1, 2))
        (self.folder / "l.adj").write_bytes(struct.pack("<3I", 1, 2, 0))
        for config in ("3\n", "3 3\n"):
            (self.folder / "l.config").write_text(config)
            self.assertEqual(self.values(APP, "l", "-algo", "bfs"), [0, 1, 2])

    def test_labels_on_a_symmetric_graph(self):
        pairs = {(a, b) for a, b, _ in GRAPH.edges if a != b}
        self.write_graph("s.gr", Graph(GRAPH.nodes, [(*pair, 1) for pair in sorted(pairs)]))
        expected = self.values("abel-cdlp", "s.gr", "-symmetrize")
        self.assertEqual(self.values(APP, "s.gr", "-algo=cdlp", "-symmetrize"), expected)
        self.assertEqual(parse_values(self.output("../examples/labels", "s.gr")), expected)

    def test_the_example(self):
        ranks = numpy.ones(GRAPH.nodes)
        for _ in range(10):
            ranks = 0.15 + 0.85 * oracles.transitions(GRAPH) @ ranks
        lines = self.output("../examples/pagerank", "g.gr").splitlines()
        numpy.testing.assert_allclose([float(line.split()[1]) for line in lines], ranks)


if __name__ == "__main__":
    unittest.main()

"""examples/sssp.c prints the right sum or says why it cannot."""
import math
import os
import subprocess
import unittest

from consumer import HEAVY, ConsumerTest
from gr_files import Graph, encode_gr, random_graph


def distance_sum(graph):
    distances = {0: 0}
    while better := {b: distances[a] + weight for a, b, weight in graph.edges
                     if distances.get(a, math.inf) + weight < distances.get(b, math.inf)}:
        distances.update(better)
    return sum(distances.values())


class Example(ConsumerTest):
    def outcome(self, graph, weight_type="uint32"):
        done = subprocess.run([os.environ["ABEL_EXAMPLE"], "-"], capture_output=True,
                              input=encode_gr(graph, weight_type))
        return done.returncode, done.stdout.decode(), done.stderr.decode()

    def test_a_random_graph(self):
        graph = random_graph(3000, 12000)
        self.assertEqual(self.outcome(graph), (0, f"{distance_sum(graph)}\n", ""))

    def test_edges_without_weights_weigh_one(self):
        self.assertEqual(self.outcome(Graph(3, [(0, 1, 9), (1, 2, 9)]), "void"), (0, "3\n", ""))

    def test_what_it_cannot_answer_is_refused(self):
        long_path = Graph(100000, [(node, node + 1, HEAVY) for node in range(99999)])
        for words, *case in (("does not fit in 64 bits", long_path),
                             ("cannot be uint32", Graph(2, [(0, 1, 1)]), "uint64"),
                             ("no node 0", Graph(0, []))):
            status, output, message = self.outcome(*case)
            self.assertEqual((status, output), (1, ""))
            self.assertIn(words, message)


if __name__ == "__main__":
    unittest.main()

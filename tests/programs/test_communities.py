"""Clustering, label propagation and Leiden, against NetworkX and the definitions."""
import unittest
from collections import Counter

import networkx
import numpy

import oracles
from gr_files import Graph, random_graph
from harness import GRAPH, ProgramTest
from public_data import data_file

DENSE = random_graph(nodes=40, edges=400, seed=5)
MIRRORED = Graph(DENSE.nodes, sorted(DENSE.edges + [edge for edge in DENSE.reversed().edges
                                                    if edge[0] != edge[1]]))


def simple(graph):
    result = networkx.DiGraph(oracles.to_networkx(graph))
    result.remove_edges_from(list(networkx.selfloop_edges(result)))
    return result


def groups(labels):
    return [{node for node, own in enumerate(labels) if own == label} for label in set(labels)]


class Communities(ProgramTest):
    def cases(self):
        for graph in (GRAPH, DENSE, MIRRORED):
            self.write_graph("s.gr", graph)
            for threads in self.thread_counts():
                yield graph, ("s.gr", "-t", threads)

    def modularity(self, *job):
        lines = self.execute(*job).stdout.decode().splitlines()
        return float(next(line for line in lines if line.startswith("FINAL MOD: "))[11:])

    def test_clustering(self):
        for graph, flags in self.cases():
            edges = simple(graph)
            around = [set(networkx.all_neighbors(edges, node)) for node in edges]
            densities = [networkx.density(edges.subgraph(near)) for near in around]
            numpy.testing.assert_allclose(self.values("abel-lcc", *flags), densities)

    def test_label_propagation(self):
        for graph, flags in self.cases():
            edges = simple(graph)
            labels = list(edges)
            for _ in range(3):
                votes = [Counter(labels[other] for other in networkx.all_neighbors(edges, node))
                         for node in edges]
                labels = [min(count, key=lambda label: (-count[label], label), default=own)
                          for count, own in zip(votes, labels)]
            self.assertEqual(self.values("abel-cdlp", *flags, "-iterations=3"), labels)

    def test_leiden_is_connected_and_as_good_as_louvain(self):
        for graph, flags in self.cases():
            edges = networkx.MultiGraph()
            edges.add_nodes_from(range(graph.nodes))
            edges.add_weighted_edges_from(edge for edge in graph.edges
                                          if graph is not MIRRORED or edge[0] <= edge[1])
            for resolution in (1, 2.5):
                claimed = self.modularity("abel-leiden", *flags, "-resolution", resolution,
                                          "-o=out")
                labels = [int(line.split()[1]) for line in self.read("out").splitlines()]
                for group in groups(labels):
                    self.assertTrue(networkx.is_connected(edges.subgraph(group)))
                    self.assertEqual(labels[min(group)], min(group))
                scores = [networkx.community.modularity(edges, parts, resolution=resolution)
                          for parts in (groups(labels), networkx.community.louvain_communities(
                              edges, resolution=resolution, seed=1))]
                self.assertAlmostEqual(claimed, scores[0], 5)
                self.assertGreater(claimed, scores[1] - 0.01)

    def test_a_seed_gives_one_result_at_any_thread_count(self):
        self.output("graph-gen", "kron", 12, "k.gr")
        runs = [self.values("abel-leiden", "k.gr", "-seed", seed, "-t", threads, "-passes=2")
                for seed, threads in ((1, 1), (1, 2), (1, 8), (2, 1))]
        self.assertEqual(runs[1:3], [runs[0]] * 2)
        self.assertNotEqual(runs[3], runs[0])

    def test_galois_names_take_float_weights(self):
        pairs = [(0, 1, 8.0), (2, 3, 8.0), (1, 2, 0.5)]
        self.write_graph("f.gr", Graph(4, sorted(pairs + [(b, a, w) for a, b, w in pairs])),
                         "float32")
        self.write("bare.gr", self.read_bytes("f.gr").split(b"ABELTYPE")[0])
        for program in ("leiden-clustering-cpu", "louvain-clustering-cpu"):
            found = self.modularity(program, "bare.gr", "-symmetricGraph", "-algo=Foreach",
                                    "-c_threshold=0.001", "-output_CID", "-output_CID_filename=ids")
            self.assertAlmostEqual(found, 16 / 16.5 - 0.5, 5)
            self.assertEqual(self.read("ids"), "0 0\n1 0\n2 2\n3 2\n")

    def test_graphs_without_weight_or_edges(self):
        for graph in (Graph(3, []), Graph(3, [(0, 1, 0)]), Graph(0, [])):
            self.assertEqual(self.modularity("abel-leiden", self.write_graph("e.gr", graph)), 0)

    def test_the_best_split_of_the_karate_club(self):
        """Brandes and others proved 0.4198 optimal."""
        self.assertAlmostEqual(self.modularity("abel-leiden", data_file("metis/karate.graph")),
                               0.4198, 4)


if __name__ == "__main__":
    unittest.main()

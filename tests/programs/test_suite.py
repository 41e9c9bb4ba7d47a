"""Components, triangles, cores, betweenness, spanning forests, independent sets and flows, against
NetworkX."""
import os
import unittest

import networkx
import numpy

import oracles
from gr_files import Graph, random_graph
from harness import GRAPH, ProgramTest
from public_data import data_file

DENSE = random_graph(nodes=90, edges=2500, seed=2)


def simple(graph):
    result = networkx.Graph(oracles.to_networkx(graph).to_undirected())
    result.remove_edges_from(list(networkx.selfloop_edges(result)))
    return result


def tidy(graph):
    """Symmetric, sorted and without duplicates, which the apps use in place. Loops stay."""
    weights = {frozenset(edge[:2]): edge[2] for edge in graph.edges}
    pairs = {pair for a, b, _ in graph.edges for pair in ((a, b), (b, a))}
    return Graph(graph.nodes, [(*pair, weights[frozenset(pair)]) for pair in sorted(pairs)])


MIRRORED = Graph(DENSE.nodes, sorted(DENSE.edges + DENSE.reversed().edges))  # with duplicates
GRAPHS = (GRAPH, tidy(GRAPH), DENSE, tidy(DENSE), MIRRORED, Graph(6, []), Graph(6, [(0, 0, 1)]))


class Suite(ProgramTest):
    def cases(self):
        """Each graph in s.gr, at each thread count."""
        for graph in GRAPHS:
            self.write_graph("s.gr", graph)
            for threads in self.thread_counts():
                yield graph, ("s.gr", "-t", threads)

    def test_components(self):
        for graph, flags in self.cases():
            for algorithm in ("Afforest", "LabelProp"):
                self.assertEqual(self.values("abel-cc", *flags, "-algo", algorithm),
                                 oracles.components(graph))
        self.write("e.txt", "5 3\n3 9\n20 21\n7 7\n")
        self.assertEqual(self.results("connected-components-cpu", "e.txt", "-algo=Async")[1:3],
                         ["Total components: 3",
                          "Number of non-trivial components: 2 (largest size: 3 [0.6])"])

    def test_triangles(self):
        for graph, flags in self.cases():
            expected = oracles.by_node(graph, networkx.triangles(simple(graph)))
            self.assertEqual(self.values("abel-triangles", *flags), expected)
            for vectors in ("scalar", "avx2"):
                lines = self.results("triangle-counting-cpu", *flags,
                                     env={**os.environ, "ABEL_VECTORS": vectors})
                self.assertEqual(lines[1], f"Num Triangles: {sum(expected) // 3}")

    def test_cores(self):
        for graph, flags in self.cases():
            expected = oracles.by_node(graph, networkx.core_number(simple(graph)))
            self.assertEqual(self.values("abel-kcore", *flags), expected)
            self.assertEqual(self.results("k-core-cpu", *flags, "-kcore=4")[1],
                             f"Number of nodes in the 4-core is {sum(k >= 4 for k in expected)}")

    def test_betweenness(self):
        for graph in GRAPHS:
            self.write_graph("s.gr", graph)
            directed = networkx.DiGraph(oracles.to_networkx(graph))
            expected = networkx.betweenness_centrality(directed, normalized=False)
            for algorithm, threads in (("Level", 1), ("Level", 8), ("Outer", 2)):
                numpy.testing.assert_allclose(
                    self.values("abel-betweenness", "s.gr", "-algo", algorithm, "-t", threads),
                    oracles.by_node(graph, expected), atol=1e-9)

    def test_betweenness_from_chosen_sources(self):
        self.write("p.txt", "a b\nb c\nc d\n")
        for flags, scores in ((("-singleSource", "-startNode=b"), [0, 0, 1, 0]),
                              (("-numOfSources=1",), [0, 2, 1, 0]),
                              (("-sourcesToUse", self.write("s", "d b\r\na")), [0, 2, 2, 0]),
                              (("-sourcesToUse=s", "-numOfOutSources=1"), [0, 0, 1, 0])):
            self.assertEqual(self.values_by_id("betweennesscentrality-cpu", "p.txt", *flags),
                             dict(zip("abcd", scores)))
        self.assert_fails(1, "s:2: the graph has no node x", "abel-betweenness", "p.txt",
                          "-sourcesToUse", self.write("s", "a\nx\n"))

    def test_more_paths_than_a_double_counts(self):
        """Each layer of two nodes doubles the paths, and carries half of those that pass it."""
        layers = 1100
        edges = [(0, 1, 1), (0, 2, 1)] + [(2 * layer + a, 2 * layer + 2 + b, 1)
                                          for layer in range(layers - 1)
                                          for a in (1, 2) for b in (1, 2)]
        self.write_graph("d.gr", Graph(2 * layers + 1, edges))
        scores = self.values("abel-betweenness", "d.gr", "-singleSource")
        numpy.testing.assert_allclose(scores[1::2], range(layers - 1, -1, -1))

    def test_spanning_forest(self):
        for graph, flags in self.cases():
            undirected = networkx.MultiGraph()
            undirected.add_weighted_edges_from(graph.edges)
            forest = networkx.minimum_spanning_tree(undirected)
            self.assertEqual(self.results("minimum-spanningtree-cpu", *flags)[1:4],
                             [f"MST weight: {forest.size('weight'):.0f}",
                              f"Num trees: {graph.nodes - forest.size()}",
                              f"Tree edges: {forest.size()}"])
        self.write("w.txt", "1 2 -0.5\n3 2 -2\n1 3 0.25\n8 9 1\n")
        self.assertEqual(self.results("abel-mst", "w.txt")[1], "MST weight: -1.5")
        self.assertEqual(self.values_by_id("abel-mst", "w.txt"),
                         {"1": 1, "2": 1, "3": 2, "8": 8, "9": 8})
        self.assert_fails(1, "edge 1 -> 2 has weight nan", "abel-mst", self.write("n", "1 2 nan\n"))

    def test_independent_set(self):
        found = {}
        for graph, flags in self.cases():
            for algorithm in ("serial", "pull", "nondet", "detBase"):
                values = self.values("abel-mis", *flags, "-algo", algorithm)
                members = {node for node, member in enumerate(values) if member}
                self.assertEqual(simple(graph).subgraph(members).size(), 0)
                self.assertTrue(networkx.is_dominating_set(simple(graph), members))
                if algorithm != "nondet":
                    self.assertEqual(found.setdefault((id(graph), algorithm), members), members)

    def test_flow(self):
        for graph, flags in self.cases():
            network = networkx.DiGraph()
            network.add_nodes_from(range(graph.nodes))
            for a, b, weight in graph.edges:
                before = network.get_edge_data(a, b, {"capacity": 0})["capacity"]
                network.add_edge(a, b, capacity=before + weight)
            expected = networkx.maximum_flow_value(network, 0, 5)
            for schedule in ("-nondet", "-detBase", "-useHLOrder"):
                self.assertEqual(self.results("preflowpush-cpu", *flags, schedule, "-sourceNode=0",
                                              "-sinkNode=5")[1:],
                                 [f"Flow is {expected}", "(Partially) Verified"])
        self.write("w.txt", "s a 2.5\na t 0.75\n")
        terminals = ("-sourceNode=s", "-sinkNode=t")
        self.assertEqual(self.results("abel-maxflow", "w.txt", *terminals)[1], "Flow is 0.75")
        self.assertEqual(self.values_by_id("abel-maxflow", "w.txt", *terminals),
                         {"a": 1, "s": 1, "t": 0})
        self.assert_fails(1, "s -> t has weight -1", "abel-maxflow", self.write("n", "s t -1\n"),
                          *terminals)
        self.assert_fails(2, "same node", "abel-maxflow", "g.gr", "-sinkNode=0")
        self.assert_fails(2, "-sinkNode", "abel-maxflow", "g.gr")

    def test_a_graph_without_nodes(self):
        self.write_graph("e.gr", Graph(0, []))
        for app in ("cc", "triangles", "kcore", "betweenness", "mst", "mis"):
            self.assertEqual(self.values(f"abel-{app}", "e.gr"), [])

    def test_a_false_promise_of_symmetry_is_caught(self):
        for app in ("cc", "triangles", "kcore", "betweenness", "mst", "mis"):
            self.assert_fails(1, "not symmetric", f"abel-{app}", "g.gr", "-symmetricGraph")
        self.assert_fails(1, "not symmetric", "abel-maxflow", "g.gr", "-symmetricGraph",
                          "-sinkNode=5")

    def test_public_graphs(self):
        def answer(app, name, *flags):
            text = self.execute(app, data_file(name), *flags).stdout.decode()
            return int(text.splitlines()[1].split()[-1])

        for name, components, triangles, core in (("snap/email-Eu-core.txt", 20, 105461, 671),
                                                  ("snap/wiki-Vote.txt", 24, 608389, 2825),
                                                  ("snap/facebook_combined.txt", 1, 1612010, 2987)):
            self.assertEqual((answer("abel-cc", name), answer("abel-triangles", name),
                              answer("abel-kcore", name, "-kcore=10")),
                             (components, triangles, core))
        self.assertEqual(answer("abel-cc", "newman/astro-ph-lower.gr"), 1029)
        self.assertEqual(answer("abel-mst", "galois/rome99.gr"), 1186386)
        self.assertEqual(answer("abel-maxflow", "galois/rome99.gr", "-sinkNode=100"), 379)


if __name__ == "__main__":
    unittest.main()

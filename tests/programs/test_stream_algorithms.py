"""The algorithms of abel-stream that have types of their own, on each of its executors."""
import re
import unittest

import networkx
import numpy

import oracles
from gr_files import Graph, random_graph
from harness import GRAPH, ProgramTest

APP = "abel-stream"
WIDE = random_graph(nodes=6000, edges=9000)  # several ranges under a small budget


def simple(graph, kind=networkx.Graph):
    made = kind()
    made.add_nodes_from(range(graph.nodes))
    made.add_weighted_edges_from(sorted(graph.edges, key=lambda edge: -edge[2]))
    return made


def number(label, text):
    return float(re.search(re.escape(label) + r" (\S+)", text)[1])


class Algorithms(ProgramTest):
    def executors(self, graph):
        """The arguments for the graph in memory, on the shuffle, and as a grid."""
        self.write_graph("s.gr", graph)
        self.convert("s.gr", "s.grid", "-memory", "1M")
        return (("s.gr", "-t", 8), ("s.gr", "-t", 1, "-memory", "1M"),
                ("s.grid", "-t", 2, "-memory", "1M"))

    def cases(self):
        for graph in (GRAPH, WIDE):
            for executor in self.executors(graph):
                yield graph, executor

    def test_strong_components(self):
        for graph, executor in self.cases():
            self.assertEqual(self.values(APP, *executor, "-algo=scc"),
                             self.values("abel-scc", "s.gr"))
        self.assertEqual(self.values(APP, "s.gr", "-algo=scc", "-symmetrize"),
                         oracles.components(WIDE))

    def test_an_independent_set_is_the_same_everywhere(self):
        sets = {}
        for graph, executor in self.cases():
            members = {node for node, member in enumerate(self.values(APP, *executor, "-algo=mis"))
                       if member}
            self.assertEqual(sets.setdefault(graph.nodes, members), members)
            self.assertTrue(networkx.is_dominating_set(simple(graph), members))
            self.assertFalse([(a, b) for a, b, _ in graph.edges if a != b and {a, b} <= members])

    def test_a_spanning_forest(self):
        for graph, executor in self.cases():
            lines = self.execute(APP, *executor, "-algo=mst", "-o", "parents").stdout.decode()
            self.assertEqual(lines.splitlines()[2:5], self.results("abel-mst", "s.gr")[1:4])
            parents = [int(line.split()[1]) for line in self.read("parents").splitlines()]
            forest = Graph(graph.nodes, [(a, b, 0) for a, b in enumerate(parents) if a != b])
            labels, whole = oracles.components(graph), simple(graph)
            self.assertEqual(oracles.components(forest), labels)
            self.assertEqual({a for a, b in enumerate(parents) if a == b}, set(labels))
            self.assertEqual(sum(whole[a][b]["weight"] for a, b, _ in forest.edges),
                             number("MST weight:", lines))

    def test_a_forest_of_more_trees_than_the_budget_holds(self):
        self.write_graph("s.gr", random_graph(nodes=30000, edges=40000))
        found = self.noted("not verified", APP, "s.gr", "-memory=1M", "-algo=mst")
        self.assertEqual(found.splitlines()[2:5], self.results("abel-mst", "s.gr")[1:4])

    def test_a_grid_that_is_too_wide_runs_on_the_shuffle(self):
        self.executors(WIDE)
        self.convert("s.gr", "wide.grid")
        found = self.noted("slower shuffle", APP, "wide.grid", "-algo=hyperanf", "-memory=1M")
        self.assertEqual(number("N(2) =", found),
                         number("N(2) =", self.noted("estimate", APP, "s.gr", "-algo=hyperanf")))

    def test_a_forest_takes_any_weight_that_is_exact(self):
        self.write("w.csv", "a,b,-2.5\nb,c,1\nc,a,0.25\n")
        self.assertIn("MST weight: -2.25", self.results(APP, "w.csv", "-algo=mst"))
        self.write_graph("n.gr", Graph(3, [(0, 1, 1), (1, 2, float("nan"))]), "float64")
        self.assert_fails(1, "weight nan", APP, "n.gr", "-algo=mst", "-edgeType=float64")
        self.write_graph("l.gr", Graph(2, [(0, 1, 2**53 + 1)]), "uint64")
        self.assert_fails(1, "beyond 2^53", APP, "l.gr", "-algo=mst")

    def test_conductance(self):
        self.write("set", "3\n4\n3\n17\n")
        for graph, executor in self.cases():
            for flags, members in (((), range(1, graph.nodes, 2)), (("-set", "set"), (3, 4, 17))):
                found = self.output(APP, *executor, "-algo=conductance", *flags)
                self.assertAlmostEqual(number("Conductance:", found), networkx.conductance(
                    simple(graph, networkx.MultiGraph), set(members)))
        self.write("n.txt", "a b\nb a\nb c\nc b\n")
        self.assert_fails(2, "needs -set", APP, "n.txt", "-algo=conductance")
        self.assertIn("Conductance: 1", self.results(APP, "n.txt", "-algo=conductance", "-set",
                                                     self.write("set", "a\n")))
        self.assertIn("undefined", self.output(APP, "n.txt", "-algo=conductance", "-set",
                                               self.write("set", "a\nb\nc\n")))

    def test_the_neighbourhood_function_is_within_its_error(self):
        graph = random_graph(nodes=600, edges=1500)
        lengths = [list(row.values()) for _, row in
                   networkx.all_pairs_shortest_path_length(simple(graph, networkx.DiGraph))]
        exact = numpy.cumsum(numpy.bincount(numpy.concatenate(lengths)))
        reports = [self.noted("an estimate", APP, *executor, "-algo=hyperanf", "-runs=8", "-o=o")
                   for executor in self.executors(graph)]
        found = [[int(pairs) for pairs in re.findall(r"N\(\d+\) = (\d+)", text)]
                 for text in reports]
        numpy.testing.assert_allclose(found[1:], found[:2], atol=1)
        error = float(re.search(r"Standard error of N: (\S+)%", reports[0])[1]) / 100
        numpy.testing.assert_allclose(found[0], exact[:len(found[0])], rtol=2 * error)
        self.assertAlmostEqual(number("Effective diameter:", reports[0]),
                               numpy.interp(0.9 * exact[-1], exact, range(len(exact))),
                               delta=3 * number("+-", reports[0]))
        numpy.testing.assert_allclose(numpy.loadtxt(self.folder / "o")[:, 1],
                                      [len(row) for row in lengths], rtol=3 * error)
        self.noted("still growing", APP, "s.gr", "-algo=hyperanf", "-iterations=2")

    def test_a_search_goes_on_within_a_range(self):
        nodes = 20000
        path = Graph(nodes, [edge for node in range(1, nodes)
                             for edge in ((node - 1, node, 3), (node, node - 1, 3))])
        for executor in self.executors(path)[1:]:
            for source in (0, nodes - 1):
                report = self.execute(APP, *executor, "-algo=sssp", "-startNode", source, "-o=o")
                self.assertLess(number("Iterations:", report.stdout.decode()), 100)
                self.assertEqual(list(numpy.loadtxt(self.folder / "o")[:, 1]),
                                 [3 * abs(node - source) for node in range(nodes)])
            self.assertEqual(number("visited nodes is", self.noted(
                "not verified", APP, *executor, "-algo=bfs", "-iterations=30")), 31)

    def test_the_example(self):
        self.write_graph("p.gr", Graph(6, [(0, 3, 5), (1, 3, 5), (2, 4, 9), (3, 4, 1)]))
        self.assertEqual(self.output("../examples/nearest", "p.gr"),
                         "0 0 0\n1 1 0\n2 2 0\n3 0 5\n4 0 6\n")

    def test_graphs_without_edges(self):
        for nodes in (0, 1, 3):
            self.write_graph("e.gr", Graph(nodes, []))
            for algorithm, value in (("scc", None), ("mst", None), ("mis", 1), ("hyperanf", 1),
                                     ("conductance", 0)):
                self.assertEqual(self.values(APP, "e.gr", "-algo", algorithm),
                                 list(range(nodes)) if value is None else [value] * nodes)


if __name__ == "__main__":
    unittest.main()

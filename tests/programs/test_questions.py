"""Weights, seeds, several sources, targets, strong components and trusses, against NetworkX, on
directed graphs with loops and parallel edges."""
import itertools
import math
import unittest

import networkx
import numpy

import oracles
from gr_files import Graph, random_graph
from harness import GRAPH, ProgramTest

TIES = Graph(60, [(a, b, w % 3) for a, b, w in random_graph(nodes=60, edges=150, seed=3).edges])
DENSE = Graph(40, [(a, b, 1 + w % 4)
                   for a, b, w in random_graph(nodes=40, edges=500, seed=4).edges])
MIRRORED = Graph(TIES.nodes, sorted(TIES.edges + TIES.reversed().edges))


def lightest(graph):
    result = networkx.DiGraph()
    result.add_nodes_from(range(graph.nodes))
    result.add_weighted_edges_from(sorted((edge for edge in graph.edges if edge[0] != edge[1]),
                                          key=lambda edge: -edge[2]))
    return result


class Questions(ProgramTest):
    def cases(self, *graphs):
        for graph in graphs or (GRAPH, TIES, DENSE, MIRRORED):
            self.write_graph("s.gr", graph)
            for threads in self.thread_counts():
                yield graph, ("s.gr", "-t", threads)

    def rows(self, *job):
        lines = self.execute(*job, "-o", "-").stdout.decode().splitlines()
        return [[float(word) for word in line.split()] for line in lines]

    def test_weighted_ranks(self):
        self.write("w.txt", "a b 1\na c 99\nb a 1\nc a 1\n")
        ranks = self.values_by_id("abel-pagerank", "w.txt", "-weighted", "-normalize")
        self.assertEqual((round(ranks["b"], 4), round(ranks["c"], 4)), (0.0541, 0.4594))
        self.assertFalse(self.notes_weights)
        for name in ("w.txt", "g.gr"):
            self.output("abel-pagerank", name)
            self.assertTrue(self.notes_weights)
        for graph, flags in self.cases():
            expected = networkx.pagerank(oracles.to_networkx(graph), tol=1e-13, max_iter=999)
            numpy.testing.assert_allclose(
                self.values("abel-pagerank", *flags, "-weighted", "-normalize"),
                oracles.by_node(graph, expected), atol=1e-5)

    def test_personalised_ranks(self):
        self.write("seeds", "# the first twice\n3 2\n7\n3 0.5\n9 0\n")
        for graph, flags in self.cases():
            for weight, more in ((None, ()), ("weight", ("-weighted",))):
                expected = networkx.pagerank(oracles.to_networkx(graph), tol=1e-13, max_iter=999,
                                             personalization={3: 2.5, 7: 1}, weight=weight)
                for goal, error in (("-maxError=1e-10", 1e-8), ("-tolerance=1e-11", 1e-7),
                                    ("-tolerance=1e-3", 0.2)):
                    numpy.testing.assert_allclose(
                        self.values("abel-pagerank", *flags, "-personalize=seeds", goal, *more),
                        oracles.by_node(graph, expected), atol=error)

    def test_a_loose_tolerance_stays_near_the_seeds(self):
        self.write("path.el", "".join(f"{node} {node + 1}\n" for node in range(999)))
        ranks = self.values("abel-pagerank", "path.el", "-personalize", self.write("seeds", "0\n"),
                            "-tolerance=1e-3")
        self.assertEqual(numpy.count_nonzero(ranks), math.ceil(math.log(1e-3, 0.85)))

    def test_the_nearest_of_several_sources(self):
        sources = (3, 17, 30)
        self.write("sources", "17\n3 \n30\n3\n")
        for graph, flags in self.cases():
            edges = lightest(graph)
            for program, oracle in (("abel-sssp", oracles.distances), ("abel-bfs", oracles.depths)):
                each = [oracle(graph, source) for source in sources]
                rows = self.rows(program, *flags, "-startNodes=sources", "-parents")
                for node, (_, distance, nearest, parent) in enumerate(rows):
                    self.assertEqual(distance, min(found[node] for found in each))
                    if distance == math.inf or node in sources:
                        self.assertEqual({nearest, parent}, {math.inf if distance else node})
                        continue
                    self.assertEqual(each[sources.index(nearest)][node], distance)
                    step = edges[parent][node]["weight"] if program == "abel-sssp" else 1
                    self.assertEqual(rows[int(parent)][1:3], [distance - step, nearest])

    def test_parents_from_one_source(self):
        self.write("w.txt", "a b 1\nb c 1.5\na c 9\nd a 1\n")
        self.execute("abel-sssp", "w.txt", "-parents", "-csv=out")
        self.assertEqual(self.read("out"),
                         "node,distance,parent\na,0,a\nb,1,a\nc,2.5,b\nd,inf,inf\n")

    def test_a_target(self):
        for graph, flags in self.cases():
            edges = lightest(graph)
            for source, target in ((0, 0), (0, 31 + flags[2]), (flags[2], 5),
                                   (21, graph.nodes - 1)):
                for program, oracle in (("abel-sssp", oracles.distances),
                                        ("abel-bfs", oracles.depths)):
                    lines = self.results(program, *flags, "-startNode", source, "-target", target)
                    distance = oracle(graph, source)[target]
                    printed = 2147483646 if distance == math.inf else distance
                    self.assertEqual(lines[1], f"Node {target} has distance {printed}")
                    if distance < math.inf:
                        path = [int(word) for word in lines[2].split(": ")[1].split(" -> ")]
                        self.assertTrue(networkx.is_simple_path(edges, path))
                        self.assertEqual((path[0], path[-1]), (source, target))

    def test_weighted_and_sampled_betweenness(self):
        for graph, flags in self.cases(DENSE):
            expected = networkx.betweenness_centrality(lightest(graph), normalized=False,
                                                       weight="weight")
            numpy.testing.assert_allclose(self.values("abel-betweenness", *flags, "-weighted"),
                                          oracles.by_node(graph, expected))
        self.write("ring.el", "".join(f"{node} {(node + 1) % 50}\n" for node in range(50)))
        runs = [self.values("abel-betweenness", "ring.el", "-samples=7", f"-seed={seed}",
                            f"-t={threads}")
                for seed, threads in ((1, 1), (1, 8), (2, 1))]
        self.assertEqual(runs[0], runs[1])
        self.assertNotEqual(runs[0], runs[2])
        self.assertAlmostEqual(sum(runs[2]), sum(self.values("abel-betweenness", "ring.el")), 6)

    def test_strong_components(self):
        rings = Graph(90, [(node, node // 9 * 9 + (node + 1) % 9, 1) for node in range(90)]
                      + [(node + 9, node, 1) for node in range(0, 81, 4)])
        for graph, flags in self.cases(GRAPH, TIES, DENSE, rings, Graph(3, [])):
            parts = networkx.strongly_connected_components(oracles.to_networkx(graph))
            self.assertEqual(self.values("abel-scc", *flags), oracles.by_node(
                graph, {node: min(part) for part in parts for node in part}))

    def test_trusses(self):
        for graph, flags in self.cases(GRAPH, DENSE, MIRRORED, Graph(3, [])):
            simple = lightest(graph).to_undirected()
            numbers = {}
            for k in itertools.takewhile(lambda k: networkx.k_truss(simple, k), itertools.count(2)):
                numbers |= {tuple(sorted(edge)): k for edge in networkx.k_truss(simple, k).edges}
            self.assertEqual(self.rows("abel-ktruss", *flags),
                             [[*edge, k] for edge, k in sorted(numbers.items())])
            for k in (2, 3, max(numbers.values(), default=2), 99):
                members = [[*edge, 0] for edge in sorted(numbers) if numbers[edge] >= k]
                self.assertEqual(self.rows("k-truss-cpu", *flags, "-trussNum", k), members)
        self.assertIn("INFO: Number of edges left in truss is 3",
                      self.results("k-truss-cpu", self.write("t.el", "0 1\n1 2\n2 0\n2 3\n"),
                                   "-trussNum=3", "-algo=bspJacobi"))

    def test_bad_weights_seeds_and_ids_are_named(self):
        self.write("one", "0\n")
        for weight in ("-1", "nan"):
            self.write("bad.el", f"0 1 2\n1 2 {weight}\n")
            for job in (("abel-pagerank", "-weighted"), ("abel-betweenness", "-weighted"),
                        ("abel-pagerank", "-weighted", "-personalize=one", "-tolerance=1e-3"),
                        ("abel-sssp", "-target=1"), ("abel-sssp", "-startNodes=one"),
                        ("abel-leiden",)):
                self.assert_fails(1, f"edge 1 -> 2 has weight {weight}", *job, "bad.el")
        self.assert_fails(1, "above zero", "abel-betweenness", self.write("z.el", "0 1 0\n"),
                          "-weighted")
        self.write("far.el", "0 1 1e308\n1 2 1e308\n")
        for flag in ("-target=2", "-startNodes=one"):
            self.assert_fails(1, "too large to hold", "abel-sssp", "far.el", flag, "-noverify")
        for text, words in (("# none\n", "lists no"),
                            ("1\n999\n", "list:2: the graph has no node")):
            for job in (("abel-pagerank", "-personalize"), ("abel-bfs", "-startNodes")):
                self.assert_fails(1, words, job[0], "g.gr", job[1], self.write("list", text))
        self.assert_fails(1, "list:1: the weight is -2", "abel-pagerank", "g.gr", "-personalize",
                          self.write("list", "1 -2\n"))
        self.assert_fails(1, "list:2: give one id on each line", "abel-sssp", "g.gr", "-startNodes",
                          self.write("list", "1\n2 3\n"))
        self.assert_fails(2, "-target: the graph has no", "abel-sssp", "g.gr", "-target=999")


if __name__ == "__main__":
    unittest.main()

"""Every function of the package against NetworkX or SciPy, at 1, 2 and 8 threads."""
import math
import random
import unittest

import networkx as nx
import numpy
from scipy.spatial import Delaunay

import abel


def sample(directed):
    """Names in no order, so that a position mistaken for an id shows."""
    dice = random.Random(3)
    shape = nx.gnm_random_graph(70, 170, seed=5, directed=directed)
    shape.add_nodes_from((70, 71))
    oracle = nx.relabel_nodes(shape, {node: f"n{node * 29 % 72}" for node in shape})
    for _, _, data in oracle.edges(data=True):
        data["weight"] = dice.randint(1, 50)
    return oracle, abel.Graph(oracle)


class OneThread(unittest.TestCase):
    threads = 1

    def setUp(self):
        abel.set_threads(self.threads)
        self.assertEqual(abel.threads(), self.threads)

    def assert_values(self, graph, found, expected, atol=1e-9):
        numpy.testing.assert_allclose(found, [expected.get(node, math.inf) for node in graph.ids],
                                      atol=atol)

    def assert_groups(self, graph, labels, expected):
        self.assertEqual({frozenset(graph.ids[labels == label]) for label in labels},
                         set(map(frozenset, expected)))

    def test_paths(self):
        oracle, graph = sample(True)
        lengths = nx.single_source_dijkstra_path_length(oracle, "n29")
        self.assert_values(graph, abel.sssp(graph, "n29"), lengths)
        self.assert_values(graph, abel.bfs(graph, "n29"), nx.shortest_path_length(oracle, "n29"))
        forest = abel.nearest_sources(graph, ["n29", "n3"])
        self.assert_values(graph, forest.distances,
                           nx.multi_source_dijkstra_path_length(oracle, ["n29", "n3"]))
        self.assertEqual(list(forest.parents < 0), list(numpy.isinf(forest.distances)))
        for target in oracle:
            length, nodes = abel.route(graph, "n29", target)
            self.assertEqual(length, lengths.get(target, math.inf))
            self.assertEqual(nx.path_weight(oracle, nodes, "weight") if nodes else math.inf, length)
        far = max(lengths, key=lengths.get)
        self.assertEqual(abel.maxflow(graph, "n29", far).value,
                         nx.maximum_flow_value(oracle, "n29", far, "weight"))

    def test_distances_beyond_a_float(self):
        graph = abel.Graph(([0], [1], [2**53 + 1]))
        self.assertRaises(OverflowError, abel.sssp, graph, 0)
        self.assertEqual(abel.sssp(graph, 0, exact=True).tolist(), [0, 2**53 + 1])

    def test_ranks(self):
        oracle, graph = sample(True)
        seeds = {"n1": 1, "n7": 3}
        for ours, theirs in (({}, {"weight": None}), ({"weighted": True}, {}),
                             ({"seeds": seeds}, {"weight": None, "personalization": seeds})):
            self.assert_values(graph, abel.pagerank(graph, damping=0.7, **ours),
                               nx.pagerank(oracle, 0.7, tol=1e-12, **theirs), atol=1e-5)
        for weight in (None, "weight"):
            self.assert_values(graph, abel.betweenness(graph, weighted=bool(weight)),
                               nx.betweenness_centrality(oracle, normalized=False, weight=weight))
        self.assertEqual(abel.betweenness(graph, sources=[]).sum(), 0)
        self.assert_groups(graph, abel.scc(graph), nx.strongly_connected_components(oracle))

    def test_structure(self):
        oracle, graph = sample(False)
        self.assert_groups(graph, abel.components(graph), nx.connected_components(oracle))
        self.assert_values(graph, abel.kcore(graph), nx.core_number(oracle))
        self.assert_values(graph, abel.triangles(graph), nx.triangles(oracle))
        self.assert_values(graph, abel.lcc(graph), nx.clustering(oracle))
        members = graph.ids[abel.mis(graph)]
        self.assertTrue(nx.is_dominating_set(oracle, members))
        self.assertEqual(oracle.subgraph(members).size(), 0)
        forest = abel.mst(graph)
        tree = oracle.edge_subgraph(zip(graph.ids[forest.sources], graph.ids[forest.destinations]))
        self.assertEqual({forest.weights.sum(), tree.size("weight")},
                         {nx.minimum_spanning_tree(oracle).size("weight")})
        truss = abel.ktruss(graph, 3)
        self.assertEqual(set(map(frozenset, zip(graph.ids[truss.lower], graph.ids[truss.higher]))),
                         set(map(frozenset, nx.k_truss(oracle, 3).edges)))
        labels, modularity = abel.leiden(graph, seed=1)
        self.assertAlmostEqual(modularity, nx.community.modularity(
            oracle, [set(graph.ids[labels == label]) for label in set(labels)]))
        self.assertEqual(abel.cdlp(abel.Graph(nx.barbell_graph(4, 0)), 1).tolist(),
                         [1, 0, 0, 0, 3, 4, 4, 4])

    def test_algebras(self):
        oracle, graph = sample(True)
        start = numpy.where(graph.ids == "n29", 0, math.inf)
        self.assert_values(graph, abel.propagate(graph, start, "min", "add", start=["n29"]),
                           nx.single_source_dijkstra_path_length(oracle, "n29"))
        vector = numpy.arange(graph.node_count)
        numpy.testing.assert_allclose(
            abel.propagate(graph, vector, "sum", "multiply", rounds=1, direction="backward"),
            nx.to_numpy_array(oracle) @ vector)
        self.assertRaises(ValueError, abel.propagate, graph, vector, "sum")
        self.assertRaises(ValueError, abel.propagate, graph, vector[1:], "min")

    def test_updates(self):
        for directed in (True, False):
            oracle, graph = sample(directed)
            engine, dice = abel.Incremental(graph, "sssp", "n29"), random.Random(1)
            for step in range(30):
                gone = dice.choice(list(oracle.edges))
                new = (dice.choice(list(oracle)), f"new{step}", dice.randint(1, 9))
                oracle.remove_edge(*gone)
                oracle.add_weighted_edges_from([new])
                self.assertEqual(engine.update(insert=[new], delete=[gone, ("no", "n1")]),
                                 [True, False])
                lengths = nx.single_source_dijkstra_path_length(oracle, "n29")
                self.assert_values(engine, engine.values(), lengths)
            far = max(lengths, key=lengths.get)
            self.assertEqual(nx.path_weight(oracle, engine.path(far), "weight"), engine.value(far))
            engine.remove_node(far)
            self.assertEqual(engine.value(far), math.inf)
        engine = abel.Incremental(abel.Graph(([0], [1])), "components")
        engine.update(insert=[(4, 1)])
        self.assertEqual(engine.values().tolist(), [0, 0, 2, 3, 0])
        ranks = abel.Incremental(graph, "pagerank").values()
        numpy.testing.assert_allclose(ranks / ranks.sum(), abel.pagerank(graph), atol=1e-5)

    def test_meshes(self):
        points = numpy.random.default_rng(1).random((300, 2))
        mesh = abel.delaunay(points)
        self.assertEqual(set(map(frozenset, mesh.triangles.tolist())),
                         set(map(frozenset, Delaunay(points).simplices.tolist())))
        fine = abel.refine(mesh)
        corners = (fine.points @ [1, 1j])[fine.triangles]
        turns = (numpy.roll(corners, 1, 1) - corners) / (numpy.roll(corners, 2, 1) - corners)
        self.assertGreater(numpy.angle(turns, deg=True).min(), 30 - 1e-6)

    def test_a_zero_is_not_taken_for_the_default(self):
        _, graph = sample(True)
        for function, bad in ((abel.pagerank, {"damping": 0}), (abel.pagerank, {"iterations": 0}),
                              (abel.pagerank, {"seeds": []}), (abel.leiden, {"resolution": 0}),
                              (abel.ktruss, {"k": 0}), (abel.cdlp, {"iterations": 2**32})):
            self.assertRaises(ValueError, function, graph, **bad)


class TwoThreads(OneThread):
    threads = 2


class EightThreads(OneThread):
    threads = 8


if __name__ == "__main__":
    unittest.main()

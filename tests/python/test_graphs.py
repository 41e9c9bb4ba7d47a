"""Making graphs of files and of other libraries' objects."""
import doctest
import gc
import math
import pickle
import tempfile
import unittest
from pathlib import Path

import networkx as nx
import numpy
import pandas
import scipy.sparse

import abel


def edges_of(graph):
    offsets, neighbours, weights = graph.csr()
    sources = graph.ids.repeat(numpy.diff(offsets).astype(int))
    return sorted(zip(sources, graph.ids[neighbours], *([] if weights is None else [weights])))


class Graphs(unittest.TestCase):
    def read(self, name, text, **options):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, name).write_text(text)
            return abel.read(Path(folder, name), **options)

    def test_every_source_gives_the_same_edges(self):
        rows = [(0, 2, 5), (1, 0, 7), (2, 2, 1)]
        sources, destinations, weights = map(list, zip(*rows))
        matrix = scipy.sparse.coo_matrix((weights, (sources, destinations)))
        oracle = nx.MultiDiGraph()
        oracle.add_weighted_edges_from(rows)
        frame = pandas.DataFrame({"weight": weights, "target": destinations, "source": sources})
        for source in (matrix, matrix.tocsc(), matrix.astype("i1").tocsr(), oracle, frame,
                       frame.convert_dtypes(), (sources, destinations, weights)):
            self.assertEqual(edges_of(abel.Graph(source)), rows)
            self.assertEqual(edges_of(pickle.loads(pickle.dumps(abel.Graph(source)))), rows)
            self.assertEqual(edges_of(abel.Graph(source, weight=None)), [row[:2] for row in rows])
        self.assertEqual(abel.Graph(matrix, symmetrize=True).edge_count, 5)

    def test_a_csr_is_borrowed_and_kept(self):
        neighbours, weights = (numpy.ones(2048, kind) for kind in ("i4", "f8"))
        matrix = scipy.sparse.csr_matrix((2, 2))
        matrix.indptr = numpy.array([0, 3, 3])
        matrix.indices, matrix.data = (array[-array.ctypes.data % 4096 // array.itemsize:][:3]
                                       for array in (neighbours, weights))  # at a page's start
        graph = abel.Graph(matrix)
        self.assertTrue(numpy.shares_memory(graph.csr()[1], neighbours))
        self.assertTrue(numpy.shares_memory(graph.csr()[2], weights))
        self.assertFalse(numpy.shares_memory(abel.Graph(matrix, copy=True).csr()[2], weights))
        del matrix, neighbours, weights
        gc.collect()
        self.assertEqual(abel.sssp(graph, 0).tolist(), [0, 1])

    def test_files_keep_their_ids(self):
        for name, text, ids in (("g.txt", "90 7\n7 1000\n", [7, 90, 1000]),
                                ("g.txt", "b é\né c\n", ["b", "c", "é"]),
                                ("g.graph", "3 2\n2\n1 3\n2\n", [1, 2, 3])):
            graph = self.read(name, text)
            self.assertEqual(graph.ids.tolist(), ids)
            self.assertEqual([graph.position(node) for node in ids], [0, 1, 2])
            self.assertEqual(abel.bfs(graph, ids[2])[2], 0)
            for stranger in (0, 8, -1, 2**70, "7", 1.5):
                self.assertRaises(KeyError, abel.bfs, graph, stranger)

    def test_notes_are_warnings_and_errors_exceptions(self):
        with self.assertWarnsRegex(abel.Note, "header"):
            self.read("g.csv", "one,other\n1,2\n2,3\n")
        with self.assertRaisesRegex(ValueError, "g.txt:2: "):
            self.read("g.txt", "1 2 3\n2 3 x\n4 5 6\n")
        with self.assertRaisesRegex(FileNotFoundError, "nowhere"):
            abel.read("nowhere")
        with self.assertRaisesRegex(ValueError, "weight -1"):
            abel.sssp(abel.Graph(([0], [1], [-1])), 0)

    def test_bad_input(self):
        broken = scipy.sparse.identity(2, format="csr")
        broken.indices[1] = -1
        for source in (broken, scipy.sparse.csr_matrix((2, 3)), ([0, 1], [1]), ([0], [-1]),
                       ([0], [2**40]), ([0], [1], [1, 2]), ([0.5], [1.0]), ([0], ["a"]),
                       ([0], [1], [1j]), [(0, 1), (1, 2)], ((0, 1), (1, 2)), numpy.eye(2),
                       pandas.DataFrame({"a": [1], "b": [2], "c": [3]}),
                       pandas.DataFrame({"a": ["x", None], "b": ["y", "z"]})):
            with self.subTest(source):
                self.assertRaises((TypeError, ValueError), abel.Graph, source)
        self.assertRaises(KeyError, abel.Graph, nx.path_graph(3), weight="lenght")
        self.assertRaises(TypeError, abel.components, nx.path_graph(3))

    def test_easy_mistakes(self):
        graph = self.read("g.txt", "0 1\n1 2\n")
        self.assertRaisesRegex(TypeError, "mask", abel.nearest_sources, graph, abel.mis(graph))
        self.assertRaisesRegex(ValueError, "NaN", abel.propagate, graph, [0, None, None], "min")
        self.assertRaises(TypeError, abel.pagerank, graph, weighted="cost")
        engine = abel.Incremental(graph, "components")
        engine.update(insert=[(2, 100)])
        self.assertEqual(engine.ids.tolist(), [0, 1, 2, 100])
        self.assertEqual(edges_of(abel.Graph(pandas.DataFrame({"To": [1], "From": [2]}))), [(2, 1)])

    def test_graphs_without_edges(self):
        self.assertEqual(abel.components(abel.Graph(([], []))).tolist(), [])
        self.assertEqual(abel.sssp(abel.Graph(nx.empty_graph(2)), 1).tolist(), [math.inf, 0])

    def test_the_docs(self):
        page = Path(__file__).resolve().parents[2] / "docs" / "python.md"
        text = page.read_text().replace("```", "")
        result = doctest.DocTestRunner().run(
            doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0))
        self.assertEqual(result.failed, 0)
        self.assertGreater(result.attempted, 5)
        self.assertEqual([name for name in abel.__all__ if name not in text], [])


if __name__ == "__main__":
    unittest.main()

"""graph-convert without a mode: formats, -info, ids, pipes and failed writes."""
import bz2
import collections
import gzip
import lzma
import os
import unittest

import scipy.io

from gr_files import Graph, decode_gr, encode_gr
from harness import GRAPH, ProgramTest, limit_file_size

SMALL = "0 1 5\n1 2 7\n2 0 9\n"
SMALL_GR = encode_gr(Graph(3, [(0, 1, 5), (1, 2, 7), (2, 0, 9)]))


class Formats(ProgramTest):
    def test_the_suffix_chooses_and_weights_are_kept(self):
        self.write("in", SMALL_GR)
        for suffix, name in (("el", "edgelist"), ("csv", "csv"), ("tsv", "tsv"), ("mtx", "mtx"),
                             ("dimacs", "dimacs"), ("ligra", "ligra"), ("el.zst", "edgelist")):
            self.convert("in", f"out.{suffix}")
            self.assertEqual(self.info(f"out.{suffix}")["Format"], name)
            self.convert(f"out.{suffix}", "back.gr")
            self.assertEqual(self.read_bytes("back.gr"), SMALL_GR, suffix)

    def test_to_overrules_the_suffix(self):
        self.assertEqual(self.output("graph-convert", self.write("in", SMALL), "out.gr", "-to=csv"),
                         "Graph type: uint32\nInGraph : |V| = 3, |E| = 3\n"
                         "OutGraph: |V| = 3, |E| = 3\n")
        self.assertEqual(self.read("out.gr"), "source,target,weight\n" + SMALL.replace(" ", ","))

    def test_bad_usage_is_refused_before_reading(self):
        for words, arguments in (("-to", "absent out.xyz"), ("'xyz'", "absent out -to xyz"),
                                 ("output", "absent"), ("-info", "-info absent out"),
                                 ("-idMap", "absent - -compact")):
            self.assert_fails(2, words, "graph-convert", *arguments.split())

    def test_scipy_reads_matrix_market(self):
        real = Graph(3, [(0, 1, 0.1), (2, 1, -1e-300)])
        for graph, weight_type, field in ((GRAPH, "uint32", "integer"), (real, "float64", "real"),
                                          (GRAPH, "void", "pattern"),
                                          (Graph(3, []), "void", "pattern")):
            self.convert(self.write_graph("in", graph, weight_type), "out.mtx", "-edgeType",
                         weight_type)
            path = str(self.folder / "out.mtx")
            self.assertEqual(scipy.io.mminfo(path), (graph.nodes, graph.nodes, len(graph.edges),
                                                     "coordinate", field, "general"))
            matrix = scipy.io.mmread(path)
            self.assertEqual(sorted(zip(matrix.row, matrix.col, matrix.data)),
                             sorted((a, b, 1 if field == "pattern" else weight)
                                    for a, b, weight in graph.edges))

    def test_pipes_carry_nothing_but_the_graph(self):
        for pack in (bytes, gzip.compress, bz2.compress, lzma.compress):
            done = self.execute("graph-convert", "-", "-", input=pack(SMALL.encode()))
            self.assertEqual(done.stdout, SMALL_GR)
        done = self.execute("graph-convert", "-", "-", "-to=edgelist", input=SMALL_GR)
        self.assertEqual(done.stdout.decode(), SMALL)
        self.assertIn(b"OutGraph", done.stderr)

    def test_others_read_what_is_compressed(self):
        for suffix, module in (("gz", gzip), ("bz2", bz2), ("xz", lzma)):
            self.convert("-", f"out.el.{suffix}", input=SMALL_GR)
            self.assertEqual(module.decompress(self.read_bytes(f"out.el.{suffix}")).decode(), SMALL)


class Info(ProgramTest):
    def test_counts(self):
        degrees = collections.Counter(edge[0] for edge in GRAPH.edges)
        weights = [edge[2] for edge in GRAPH.edges]
        expected = {"Format": "gr", "Nodes": "200", "Edges": "600", "Ids": "0 to 199",
                    "Weights": f"uint32, {min(weights)} to {max(weights)}", "Symmetric": "no",
                    "Loops": str(sum(a == b for a, b, _ in GRAPH.edges)),
                    "Duplicates": str(600 - len({edge[:2] for edge in GRAPH.edges})),
                    "Largest out-degree": str(max(degrees.values()))}
        for threads in (1, 2, 8):
            self.assertEqual(self.info("g.gr", "-t", threads), expected)

    def test_histogram(self):
        self.write("in", "0 1\n" * 4 + "1 2\n" * 3 + "2 3\n" * 2)
        text = self.output("graph-convert", "-info", "in").split("Nodes by out-degree:\n")[1]
        self.assertEqual([line.split()[:2] for line in text.splitlines()],
                         [["0", "1"], ["1", "0"], ["2-3", "2"], ["4-7", "1"]])

    def test_kinds_of_graph(self):
        for text, name, value in (("1 2 3\n2 1 3\n", "Symmetric", "yes"),
                                  ("1 2 3\n2 1 4\n", "Symmetric", "only without weights"),
                                  ("1 2\n", "Weights", "none"),
                                  ("1 2 -0.5\n2 3 1.5\n", "Weights", "float64, -0.5 to 1.5"),
                                  ("1 2\n2 9\n", "Ids", "1 to 9, with gaps")):
            self.assertEqual(self.info("-", input=text.encode())[name], value)


class Ids(ProgramTest):
    def test_numbers_are_kept_and_waste_is_noted(self):
        self.assertIn("-compact", self.convert(self.write("in", "3 900 1\n"), "out.gr"))
        self.assertEqual(decode_gr(self.read_bytes("out.gr")), Graph(901, [(3, 900, 1)]))

    def test_compact_writes_a_map(self):
        self.write("in", "910000001 7 1\n7 55000000000 2\n")
        self.convert("in", "out.gr", "-compact")
        self.assertEqual(decode_gr(self.read_bytes("out.gr")), Graph(3, [(0, 2, 2), (1, 0, 1)]))
        self.assertEqual(self.read("out.gr.ids"), "0 7\n1 910000001\n2 55000000000\n")
        self.convert("in", "out.mtx", "-idMap", "map")
        self.assertEqual(self.read("map"), "1 7\n2 910000001\n3 55000000000\n")

    def test_names_need_compact(self):
        self.write("in", 'Oslo,Bergen,463\nBergen,Bodø,1180\n"Mo i Rana",Oslo,980\n')
        self.assert_fails(1, "-compact", "graph-convert", "in", "out.gr")
        self.convert("in", "out.gr", "-compact")
        names = dict(line.split(" ", 1) for line in self.read("out.gr.ids").splitlines())
        edges = decode_gr(self.read_bytes("out.gr")).edges
        self.assertCountEqual([(names[str(a)], names[str(b)], weight) for a, b, weight in edges],
                              [("Oslo", "Bergen", 463), ("Bergen", "Bodø", 1180),
                               ("Mo i Rana", "Oslo", 980)])

    def test_a_map_on_standard_output_stands_alone(self):
        self.write("in", "5 9\n")
        for flags, expected in (("-idMap=-", b"0 5\n1 9\n"),
                                ("-gr2sorteddegreegr -outputNodePermutation=-", b"5,1\n9,0\n")):
            self.assertEqual(self.execute("graph-convert", "in", "out", *flags.split()).stdout,
                             expected)


class Failures(ProgramTest):
    def test_missing_input(self):
        for flags in ((), ("-edgelist2gr",), ("-edgelist2binary",)):
            self.assert_fails(1, "absent: No such file", "graph-convert", "absent", "out", *flags)
        self.assertEqual(self.files(), ["g.gr"])

    @unittest.skipUnless(os.path.exists("/dev/full"), "there is no /dev/full")
    def test_a_full_device(self):
        self.assert_fails(1, "/dev/full: No space left", "graph-convert", "g.gr", "/dev/full")
        with open("/dev/full", "wb") as full:
            for name in ("gr", "mtx"):
                self.assert_fails(1, "No space left", "graph-convert", "g.gr", "-", "-to", name,
                                  stdout=full)

    def test_a_write_that_fails_midway_leaves_nothing(self):
        for arguments in ("out.gr", "out.mtx", "out.el.gz", "out.e", "out.gr -compact", "g.gr",
                          "out -gr2binarypbbs32"):
            self.assert_fails(1, "File too large", "graph-convert", "g.gr", *arguments.split(),
                              preexec_fn=limit_file_size)
            self.assertEqual(self.files(), ["g.gr"], arguments)
        self.assertEqual(self.read_bytes("g.gr"), encode_gr(GRAPH))

    def test_the_output_may_replace_the_input(self):
        self.convert("g.gr", "g.gr")
        self.assertEqual(self.read_bytes("g.gr"), encode_gr(GRAPH))
        self.convert("-gr2tgr", "g.gr", "./g.gr")
        self.assertCountEqual(decode_gr(self.read_bytes("g.gr")).edges, GRAPH.reversed().edges)
        self.assertEqual(self.files(), ["g.gr"])


if __name__ == "__main__":
    unittest.main()

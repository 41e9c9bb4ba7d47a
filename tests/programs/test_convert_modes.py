"""Each of Galois' modes writes the bytes that its definition gives, at any thread count."""
import itertools
import struct
import unittest

import numpy

from gr_files import WEIGHT_CODES, Graph, decode_gr, encode_gr, random_graph
from harness import STAT_HEADER, ProgramTest

# An odd edge count needs padding. The last node but two has no edges, and the last only a loop.
NODES = 303
EDGES = random_graph(300, 5000).edges + [(302, 301, 7), (302, 302, 5), (302, 302, 4)]
STORED = sorted(EDGES, key=lambda edge: edge[0])
LISTS = [[edge for edge in STORED if edge[0] == node] for node in range(NODES)]
NEIGHBOURS = [[edge[1] for edge in edges] for edges in LISTS]
STARTS = list(itertools.accumulate(map(len, LISTS[:-1]), initial=0))
DESTINATIONS = [edge[1] for edge in STORED]
MIRRORED = [edge for a, b, weight in STORED
            for edge in [(a, b, weight)] + [(b, a, weight)] * (a != b)]
UNSUPPORTED = """bipartitegr2bigpetsc bipartitegr2littlepetsc bipartitegr2sorteddegreegr gr2biggr
    gr2bsml gr2linegr gr2neo4j gr2partdstgr gr2partsrcgr gr2ringgr gr2rmat gr2sortedparentdegreegr
    gr2streegr gr2totem gr2treegr svmlight2gr""".split()


def gr(edges, weight_type="uint32", nodes=NODES):
    return encode_gr(Graph(nodes, edges), weight_type)


def trailer(weight_type):
    code = {"int32": 2, "int64": 4, "float32": 5, "float64": 6}[weight_type]
    return b"ABELTYPE" + struct.pack("<2I", 1, code)


def lines(rows, prefix="", separator=" "):
    return "".join(prefix + separator.join(map(str, row)) + "\n" for row in rows)


def from_one(edges):
    return [(a + 1, b + 1, weight) for a, b, weight in edges]


def pairs(edges):
    return [edge[:2] for edge in edges]


def ligra_text(weighted):
    tokens = ["Weighted" * weighted + "AdjacencyGraph", NODES, len(EDGES), *STARTS, *DESTINATIONS]
    return lines(zip(tokens + [edge[2] for edge in STORED if weighted]))


def report(weight_type, before, after, remark=""):
    return (f"Graph type: {weight_type}\n{remark}"
            f"InGraph : |V| = {before[0]}, |E| = {before[1]}\n"
            f"OutGraph: |V| = {after[0]}, |E| = {after[1]}\n{STAT_HEADER}\n")


class ModeTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("weighted", gr(EDGES))
        self.write("plain", gr(EDGES, "void"))

    def check(self, mode, source, expected, *flags, result="out"):
        """Returns the last run."""
        for threads in self.thread_counts():
            (self.folder / result).unlink(missing_ok=True)
            done = self.execute("graph-convert", f"-{mode}", source, "out", "-t", threads, *flags)
            self.assertEqual(self.read_bytes(result),
                             expected.encode() if isinstance(expected, str) else expected,
                             (mode, source, flags, threads))
        return done

    def check_transform(self, mode, edges, *flags, nodes=NODES):
        """Weights survive without -edgeType."""
        done = self.check(mode, "weighted", gr(edges, nodes=nodes), *flags)
        self.assertEqual(done.stdout.decode(),
                         report("uint32", (NODES, len(EDGES)), (nodes, len(edges))))

    def check_renumbering(self, mode, order, *flags):
        number = {old: new for new, old in enumerate(order)}
        edges = [(number[a], number[b], weight) for a, b, weight in STORED
                 if a in number and b in number]
        self.check_transform(mode, edges, "-outputNodePermutation=order", *flags, nodes=len(order))
        self.assertEqual(self.read("order"), lines(sorted(number.items()), separator=","))


class Readers(ModeTest):
    def test_edgelist2gr_with_each_edge_type(self):
        self.write("in", lines(EDGES))
        for weight_type in WEIGHT_CODES:
            end = trailer(weight_type) if "float" in weight_type else b""
            done = self.check("edgelist2gr", "in", gr(EDGES, weight_type) + end,
                              "-edgeType", weight_type)
            size = NODES, len(EDGES)
            self.assertEqual(done.stdout.decode(), report(weight_type, size, size))

    def test_edgelist2gr_says_that_it_drops_a_third_column(self):
        done = self.check("edgelist2gr", self.write("in", lines(EDGES)), gr(EDGES, "void"))
        self.assertIn(b"-edgeType", done.stderr)

    def test_negative_weights_record_their_type(self):
        edges = [(a, b, weight - 50) for a, b, weight in EDGES]
        self.check("edgelist2gr", self.write("in", lines(edges)),
                   gr(edges, "int64") + trailer("int64"), "-edgeType=int64")

    def test_csv2gr_always_skips_the_first_line(self):
        self.write("in", lines([(900, 901, 1)] + EDGES, separator=", "))
        self.check("csv2gr", "in", gr(EDGES), "-edgeType=uint32")

    def test_mtx2gr_needs_no_banner(self):
        self.write("in", lines([(NODES, NODES, len(EDGES))] + from_one(EDGES)))
        self.check("mtx2gr", "in", gr(EDGES), "-edgeType=int32")

    def test_dimacs2gr(self):
        self.write("in", f"c roads\np sp {NODES} {len(EDGES)}\n" + lines(from_one(EDGES), "a "))
        self.check("dimacs2gr", "in", gr(EDGES, "uint64"), "-edgeType=uint64")

    def test_pbbs2gr(self):
        self.check("pbbs2gr", self.write("in", ligra_text(False)), gr(EDGES, "void"))

    def test_nodelist2gr(self):
        self.write("in", lines((node, len(row), *row) for node, row in enumerate(NEIGHBOURS)))
        self.check("nodelist2gr", "in", gr(EDGES, "void"))

    def test_edgelist2binary_keeps_the_order(self):
        self.check("edgelist2binary", self.write("in", lines(pairs(EDGES))),
                   b"".join(struct.pack("<2I", *pair) for pair in pairs(EDGES)))

    def test_edgelist2binary_heeds_the_other_flags(self):
        self.write("in", "0 1\n")
        self.check("edgelist2binary", "in", struct.pack("<4I", 0, 1, 1, 0), "-symmetrize")
        self.check("edgelist2binary", "in", struct.pack("<2Q", 0, 1), "-to=pairs64")


class Writers(ModeTest):
    def test_edge_lists(self):
        self.check("gr2edgelist", "weighted", lines(STORED))
        self.check("gr2edgelist", "weighted", lines(pairs(STORED)), "-edgeType=void")
        self.check("gr2edgelist1ind", "weighted", lines(from_one(STORED)))
        self.check("gr2pbbsedges", "weighted", "WeightedEdgeArray\n" + lines(STORED))

    def test_floats_print_in_full(self):
        edges = [(0, 1, 0.123456789012), (1, 0, -1234567.5)]
        self.check("gr2edgelist", self.write("in", gr(edges, "float64", 2)), lines(edges),
                   "-edgeType=float64")

    def test_gr2adjacencylist(self):
        self.check("gr2adjacencylist", "plain",
                   lines((node, *row) for node, row in enumerate(NEIGHBOURS)))

    def test_gr2mtx(self):
        self.check("gr2mtx", "weighted", "%%MatrixMarket matrix coordinate integer general\n"
                   + lines([(NODES, NODES, len(EDGES))] + from_one(STORED)))

    def test_gr2dimacs(self):
        self.check("gr2dimacs", "weighted",
                   f"p sp {NODES} {len(EDGES)}\n" + lines(from_one(STORED), "a "))

    def test_gr2metis(self):
        rows = [[] for _ in range(NODES)]
        for a, b, _ in MIRRORED:
            rows[a] += [f"{b + 1} "] * (a != b)
        size = NODES, sum(a != b for a, b, _ in EDGES)
        done = self.check("gr2metis", self.write("in", gr(MIRRORED, "void")),
                          lines([size]) + lines(rows, separator=""))
        self.assertEqual(done.stdout.decode(), report("void", size, size))

    def test_gr2metis_refuses_a_directed_graph(self):
        self.assert_fails(1, "-symmetrize", "graph-convert", "-gr2metis", "plain", "out")
        self.assertNotIn("out", self.files())

    def test_gr2pbbs(self):
        self.check("gr2pbbs", "plain", ligra_text(False))
        self.check("gr2pbbs", "weighted", ligra_text(True))

    def test_gr2binarypbbs(self):
        for bits, code in ((32, "I"), (64, "Q")):
            self.check(f"gr2binarypbbs{bits}", "plain",
                       struct.pack(f"<{len(EDGES)}I", *DESTINATIONS), result="out.adj")
            self.assertEqual(self.read_bytes("out.idx"), struct.pack(f"<{NODES}{code}", *STARTS))
            self.assertEqual(self.read("out.config").split(), [str(NODES)])


class Transforms(ModeTest):
    def test_gr2tgr(self):
        self.check_transform("gr2tgr", Graph(NODES, STORED).reversed().edges)

    def test_the_type_of_weights_survives(self):
        edges = [(a, b, weight / -8) for a, b, weight in STORED]
        self.write("in", gr(edges, "float32") + trailer("float32"))
        self.check("gr2sortedweightgr", "in",
                   gr(sorted(edges, key=lambda edge: edge[2]), "float32") + trailer("float32"))

    def test_gr2sgr(self):
        self.check_transform("gr2sgr", MIRRORED)

    def test_gr2cgr_keeps_the_lightest_duplicate(self):
        groups = itertools.groupby(sorted(EDGES), key=lambda edge: edge[:2])
        edges = [min(group) for (a, b), group in groups if a != b]
        self.check_transform("gr2cgr", edges)

    def test_a_filter_that_removes_nothing_says_so(self):
        self.write("in", gr([(0, 1, 5)], nodes=2))
        for mode in ("-gr2cgr", "-gr2trigr", "-gr2lowdegreegr"):
            self.assertEqual(self.output("graph-convert", mode, "in", "out"), report(
                "uint32", (2, 1), (2, 1), "Graph already simplified; copy input to output\n"))

    def test_gr2trigr(self):
        self.check_transform("gr2trigr", [edge for edge in EDGES if edge[0] <= edge[1]])

    def test_sorts_are_stable(self):
        self.check_transform("gr2sorteddstgr", sorted(EDGES, key=lambda edge: edge[1]))
        self.check_transform("gr2sortedweightgr", sorted(EDGES, key=lambda edge: edge[2]))

    def test_gr2sorteddegreegr(self):
        self.check_renumbering("gr2sorteddegreegr",
                               sorted(range(NODES), key=lambda node: len(LISTS[node])))

    def test_gr2sortedbfsgr(self):
        for source, flags in ((0, ()), (17, ("-sourceNode=17",))):
            order = [source]
            for node in order:
                order += [new for new in dict.fromkeys(NEIGHBOURS[node]) if new not in order]
            order += [node for node in range(NODES) if node not in order]
            self.check_renumbering("gr2sortedbfsgr", order, *flags)

    def test_gr2lowdegreegr(self):
        kept = [node for node in range(NODES) if len(LISTS[node]) <= 17]
        self.check_renumbering("gr2lowdegreegr", kept, "-maxDegree=17")

    def test_gr2randgr_follows_its_seed(self):
        orders = []
        for seed in ("-seed=1", "-seed=2"):
            self.convert("-gr2randgr", "plain", "out", seed, "-outputNodePermutation=order")
            numbers = [int(line.split(",")[1]) for line in self.read("order").splitlines()]
            orders.append(sorted(range(NODES), key=numbers.__getitem__))
            self.check_renumbering("gr2randgr", orders[-1], seed)
        self.assertNotEqual(*orders)

    def test_gr2randomweightgr_draws_from_the_standard_twister(self):
        words = numpy.random.RandomState(5489).randint(2**32, size=len(EDGES), dtype="u4").tolist()
        # Of 64 choices each is equally likely, so that no word is rejected.
        edges = [(a, b, 10 + (word >> 26)) for (a, b, _), word in zip(STORED, words)]
        for source in ("plain", "weighted"):
            self.check("gr2randomweightgr", source, gr(edges), "-minValue=10", "-maxValue=73")
        self.convert("-gr2randomweightgr", "plain", "out")
        self.assertEqual({edge[2] for edge in decode_gr(self.read_bytes("out")).edges},
                         set(range(1, 101)))


class Refusals(ModeTest):
    def test_other_modes_are_refused_by_name(self):
        for mode in UNSUPPORTED:
            self.assert_fails(2, f"-{mode} is not supported", "graph-convert", f"-{mode}",
                              "-numParts=4", "plain", "out")

    def test_bad_options(self):
        for words, flags in (("-sourceNode", "-gr2sortedbfsgr -sourceNode=303"),
                             ("above", "-gr2randomweightgr -minValue=5 -maxValue=4"),
                             ("negative", "-gr2randomweightgr -minValue=-1 -edgeType=uint32")):
            self.assert_fails(2, words, "graph-convert", *flags.split(), "plain", "out")
        self.assertNotIn("out", self.files())

    def test_a_renumbering_has_its_own_map(self):
        for mode in ("-gr2sorteddegreegr", "-gr2sortedbfsgr", "-gr2randgr", "-gr2lowdegreegr"):
            self.assert_fails(2, "-outputNodePermutation", "graph-convert", mode, "-compact",
                              "plain", "out")


if __name__ == "__main__":
    unittest.main()

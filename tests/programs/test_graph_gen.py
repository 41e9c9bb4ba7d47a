import unittest

from gr_files import decode_gr
from harness import APPS, ProgramTest

SHAPES = ("kron", "urand", "road")


class GraphGen(ProgramTest):
    def generate(self, shape, *flags):
        return decode_gr(self.execute("graph-gen", shape, 8, "-", *flags).stdout)

    def test_writes_a_simple_symmetric_graph_and_says_its_size(self):
        for shape in SHAPES:
            output = self.output("graph-gen", shape, 8, "out.gr")
            graph = decode_gr((self.folder / "out.gr").read_bytes())
            self.assertEqual(output, f"Wrote 256 nodes, {len(graph.edges)} edges\n")
            self.assertEqual(len({(a, b) for a, b, _ in graph.edges if a != b}), len(graph.edges))
            self.assertEqual(graph.edges, sorted(graph.reversed().edges))

    def test_the_seed_alone_decides(self):
        for shape in SHAPES:
            graph = self.generate(shape, "-seed=7", "-t=1")
            self.assertEqual(self.generate(shape, "-seed=7", "-t=5"), graph)
            self.assertNotEqual(self.generate(shape, f"-seed={2**32 + 7}"), graph)

    def test_degree(self):
        graph = self.generate("urand", "-degree=2")
        self.assertAlmostEqual(len(graph.edges), 2 * 2 * 256, delta=50)

    def test_weights(self):
        for flag, weights in (("-maxWeight=3", {1, 2, 3}), ("-unweighted", {None})):
            self.assertEqual({edge[2] for edge in self.generate("road", flag).edges}, weights)

    def test_pipes_into_every_app(self):
        for name in ("-", "/dev/stdout"):
            piped = self.execute("graph-gen", "kron", 8, name).stdout
            for app in APPS:
                self.assertEqual(len(self.values(app, "-", "-symmetricGraph", input=piped)), 256)

    def test_bad_usage_writes_nothing(self):
        for words, arguments in (("usage: graph-gen", "kron 8"),
                                 ("kron, urand or road, not 'ring'", "ring 8 out.gr"),
                                 ("not '8x'", "kron 8x out.gr"),
                                 ("scale 32", "kron 32 out.gr"),
                                 ("-degree takes", "kron 8 out.gr -degree=0"),
                                 ("no format 'runes'", "kron 8 out.gr -to=runes")):
            self.assert_fails(2, words, "graph-gen", *arguments.split())
        self.assertEqual(self.files(), ["g.gr"])

    def test_a_graph_too_large_for_memory_is_refused(self):
        self.assert_fails(1, "GB of memory", "graph-gen", "urand", 31, "out.gr", "-degree=4000000")


if __name__ == "__main__":
    unittest.main()

"""Downloaded text files give the answers that SciPy and NetworkX computed for them."""
import math
import unittest

from harness import ProgramTest
from public_data import data_file

EMAIL = ("snap/email-Eu-core.txt", "user-edited/email-Eu-core-header.csv",
         "user-edited/email-Eu-core-crcrlf.txt")
VOTES = ("snap/wiki-Vote.txt", "snap/wiki-Vote.txt.gz")
SIZES = {**dict.fromkeys(EMAIL, (1005, 25571)), **dict.fromkeys(VOTES, (7115, 103689)),
         "user-edited/p2p-Gnutella08-countline.txt": (6301, 20777),
         "snap/soc-sign-bitcoinalpha.csv": (3783, 24186),
         "newman/astro-ph.graph": (16706, 242502), "metis/lesmis.graph": (77, 2 * 254),
         "konect/out.opsahl-powergrid": (4941, 2 * 6594), "mtx/karate.mtx": (34, 2 * 78),
         "mtx/soc-wiki-Vote.mtx": (889, 2 * 2914), "ligra/rMatGraph_WJ_5_100": (128, 708),
         "gapbs/4.gr": (14, 256), "gapbs/4.wel": (13, 256)}


class PublicGraphs(ProgramTest):
    def search(self, app, path, start):
        """Nodes reached, largest distance, sum of distances."""
        values = self.values_by_id(app, path, "-startNode", start).values()
        finite = [value for value in values if value != math.inf]
        return len(finite), max(finite), sum(finite)

    def test_sizes(self):
        self.assertEqual({name: self.size(data_file(name)) for name in SIZES}, SIZES)

    def test_bfs(self):
        for names, start, answer in ((EMAIL, 0, (965, 4, 2275)), (VOTES, 30, (2316, 5, 6920)),
                                     (["snap/facebook_combined.txt"], 0, (3829, 5, 10244)),
                                     (["dimacs9/rome99.gr"], 1, (3353, 47, 92781))):
            for name in names:
                self.assertEqual(self.search("abel-bfs", data_file(name), start), answer, name)

    def test_sssp_directly_and_by_way_of_gr(self):
        rome = data_file("dimacs9/rome99.gr")
        self.convert(rome, "rome.gr")
        for path, start in ((rome, 1), ("rome.gr", 0)):
            self.assertEqual(self.search("abel-sssp", path, start), (3353, 69102, 116006476))

    def test_pagerank(self):
        for names, answers in ((EMAIL, {"1": 0.009981, "130": 0.007297}),
                               (VOTES, {"4037": 0.004607, "15": 0.003680})):
            for name in names:
                ranks = self.values_by_id("abel-pagerank", data_file(name), "-normalize")
                for node, rank in answers.items():
                    self.assertAlmostEqual(ranks[node], rank, delta=2e-6, msg=name)

    def test_negative_ratings_are_no_lengths(self):
        done = self.execute("abel-sssp", data_file("snap/soc-sign-bitcoinalpha.csv"), status=1)
        self.assertIn(b"edge 1 -> 7348 has weight -1", done.stderr)

    def test_dense_arrays_are_refused(self):
        for name in ("mtx/complex.mtx", "mtx/full_symmetric.mtx"):
            self.assert_fails(1, "array", "abel-bfs", data_file(name))


if __name__ == "__main__":
    unittest.main()

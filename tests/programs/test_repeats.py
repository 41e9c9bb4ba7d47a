"""On one thread, a search of a real graph runs each node about once, and always equally often."""
import re
import unittest

from harness import ProgramTest
from public_data import data_file

SOURCES = {"berlin": 140380, "cnr-2000": 316132, "ecoli": 3613336, "gene-pubmed": 0}


class Repeats(ProgramTest):
    def test_nodes_run_about_once(self):
        for name, source in SOURCES.items():
            graph = data_file(f"large/{name}.gr.zst")
            with self.subTest(name):
                weighing = ("-gr2randomweightgr", "-maxValue=255") if name != "berlin" else ()
                self.execute("graph-convert", *weighing, graph, "large.gr")
                first, second = (self.counts(source) for _ in range(2))
                self.assertEqual(first, second)
                reached, runs = first
                self.assertGreater(reached, 300000)
                self.assertLess(runs, 1.15 * reached)

    def counts(self, source):
        text = self.execute("abel-sssp", "large.gr", "-t=1", f"-startNode={source}").stdout.decode()
        return tuple(int(re.search(rf"{label} (\d+)", text)[1])
                     for label in ("visited nodes is", r"SSSP, Iterations, \w+,"))


if __name__ == "__main__":
    unittest.main()

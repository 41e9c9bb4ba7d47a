"""NetworkX's own tests against the backend. They build their graphs with functions that Abel lacks,
so they fall back to NetworkX. Then a green run proves nothing by itself: these count the tests that
really reached Abel, and see that a planted error fails them."""
import json
import os
import subprocess
import sys
import tempfile
import tomllib
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parent.parent
NETWORKX = Path(os.environ["ABEL_TEST_NETWORKX"]).resolve()
SUITES = """centrality/tests/test_betweenness_centrality.py community/tests/test_leiden.py
    components/tests/test_connected.py components/tests/test_strongly_connected.py
    components/tests/test_weakly_connected.py flow/tests/test_maxflow.py
    link_analysis/tests/test_pagerank.py shortest_paths/tests/test_unweighted.py
    shortest_paths/tests/test_weighted.py tests/test_cluster.py tests/test_core.py
    tree/tests/test_mst.py""".split()
FUNCTIONS = set("betweenness bfs components kcore ktruss lcc leiden maxflow mst pagerank scc sssp "
                "triangles".split())


@unittest.skipUnless(list(NETWORKX.glob("networkx-*.dist-info")),
                     "NetworkX 3.6 is absent; name its folder in ABEL_TEST_NETWORKX")
class NetworkX(unittest.TestCase):
    def run_suites(self, **variables):
        """Only NetworkX is taken from its folder, beside the entry points that pip would write."""
        groups = tomllib.loads((SOURCE / "pyproject.toml").read_text())["project"]["entry-points"]
        with tempfile.TemporaryDirectory() as folder:
            for part in NETWORKX.glob("networkx*"):
                Path(folder, part.name).symlink_to(part)
            Path(folder, "abel-0.dist-info").mkdir()
            Path(folder, "abel-0.dist-info", "METADATA").write_text("Name: abel\nVersion: 0\n")
            Path(folder, "abel-0.dist-info", "entry_points.txt").write_text("".join(
                f"[{group}]\nabel = {points['abel']}\n" for group, points in groups.items()))
            path = [folder, os.environ["ABEL_PACKAGE"], str(SOURCE / "python"), str(HERE)]
            done = subprocess.run(
                [sys.executable, "-B", "-m", "pytest", "-q", "--tb=short", "-p", "reach_counter",
                 "-p", "no:cacheprovider", *(f"networkx/algorithms/{suite}" for suite in SUITES)],
                cwd=folder, text=True, capture_output=True, env={
                    **os.environ, "PYTHONPATH": ":".join(path), "NETWORKX_TEST_BACKEND": "abel",
                    "NETWORKX_FALLBACK_TO_NX": "1", **variables})
        self.assertIn('{"tests"', done.stdout, done.stderr)
        counts = json.loads(done.stdout.splitlines()[-1])
        print(counts)
        return done, counts["functions"]

    def test_they_pass_and_reach_every_function(self):
        done, counts = self.run_suites()
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertEqual({name for name in FUNCTIONS if f"passed, {name}" not in counts}, set())

    def test_planted_errors_fail_them(self):
        _, counts = self.run_suites(PLANT_ERRORS="1")
        self.assertEqual({name for name in FUNCTIONS if f"failed, {name}" not in counts}, set())


if __name__ == "__main__":
    unittest.main()

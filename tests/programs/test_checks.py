"""The checks of the engines' apps reject planted errors, and a partial check says that it is."""
import os
import unittest
from pathlib import Path

from gr_files import Graph, random_graph
from harness import ProgramTest, result_lines
from test_pregel_mpi import LOCAL

PLANTED = Path(os.environ["PLANTED_BIN"])
VERIFIED = "Verification successful."
# Two components. The nodes 1 and 4 are joined both ways by edges of no length.
SMALL = Graph(6, [(0, 1, 5), (1, 4, 0), (4, 1, 0), (4, 5, 2), (2, 3, 1)])
RING = Graph(4, [(node, (node + 1) % 4, 2) for node in range(4)])
# The graph, the flags and the right values; then all too high, all too low, and one node wrong.
CASES = [
    (SMALL, ["-algo=bfs"], "0 1 inf inf 2 3",
     ["1 2 inf inf 3 4", "0 0 0 0 0 0", "0 1 inf inf 2 4", "0 1 inf inf 2 2"]),
    (SMALL, ["-algo=sssp"], "0 5 inf inf 5 7",
     ["0 6 inf inf 6 8", "0 4 inf inf 4 6", "0 5 inf inf 5 inf", "0 5 inf 9 5 7"]),
    (SMALL, ["-algo=cc"], "0 0 2 2 0 0",
     ["1 1 3 3 1 1", "0 0 0 0 0 0", "0 0 2 2 0 5", "0 0 2 0 0 0"]),
    (RING, ["-algo=pagerank"], ".25/.25 " * 4,
     [".26/.26 " * 4, ".24/.24 " * 4, ".25/.25 " * 3 + ".26/.25",
      ".2075/.3 .2925/.2 " * 2]),  # a true iteration, but far from the last
    (RING, ["-algo=pagerank", "-iterations=1"], ".25/.25 " * 4, [".2075/.3 .2925/.2 " * 2])]


class EngineChecks:
    """For an app whose `command` runs its copy that takes planted values."""
    cases = CASES

    def run_app(self, graph, *flags, planted="", status=0):
        return self.execute(*self.command, self.write_graph("p.gr", graph), *flags, status=status,
                            env={**os.environ, **LOCAL, "PLANTED": planted.strip()})

    def last_lines(self, graph, *flags, **options):
        """Those that say what was checked."""
        lines = result_lines(self.run_app(graph, *flags, **options).stdout.decode())
        return [line for line in lines if line.startswith(("Checking", "Verification"))]

    def test_planted_errors_are_rejected(self):
        for graph, flags, right, wrong in self.cases:
            self.assertEqual(self.last_lines(graph, *flags, planted=right), [VERIFIED], flags)
            for values in wrong:
                with self.subTest(flags=flags, values=values):
                    done = self.run_app(graph, *flags, planted=values, status=1)
                    self.assertIn(b"verification failed", done.stderr)
                    self.assertNotIn(VERIFIED.encode(), done.stdout)

    def test_counted_iterations_are_checked_in_part(self):
        self.assertEqual(self.last_lines(RING, "-algo=pagerank", "-iterations=3"),
                         ["Checking only the last iteration.", VERIFIED])

    def test_chains_of_no_length_are_followed_up_to_a_limit(self):
        partial = "Checking the distances, except along long chains of edges that add no length."
        for nodes, lines in ((8, [VERIFIED]), (40, [partial, VERIFIED])):
            backwards = [(node, node - 1, 0) for node in range(2, nodes)]
            chain = Graph(nodes, [(0, nodes - 1, 1), *backwards])
            self.assertEqual(self.last_lines(chain, "-algo=sssp"), lines)


class Pregel(EngineChecks, ProgramTest):
    command = [PLANTED / "planted-pregel"]


class Stream(EngineChecks, ProgramTest):
    command = [PLANTED / "planted-stream"]
    cases = CASES + [(RING, ["-algo=spmv"], "2/1 " * 4, ["4/2 " * 4, "1/.5 " * 4, "2 2 2 3"]),
                     # These land in a node's count of edge ends, where 1 is a huge number.
                     (RING, ["-algo=conductance"], "", ["1 1 1 1", "0 0 0 0", "0"])]

    def test_a_forest_is_checked_in_part(self):
        for right in ("", "2 2 2"):
            self.assertEqual(self.last_lines(RING, "-algo=mst", planted=right),
                             ["Checking only the forest's size and weight.", VERIFIED])
        for wrong in ("3 3 3", "1 1 1", "2 2 3", "3 3"):
            done = self.run_app(RING, "-algo=mst", planted=wrong, status=1)
            self.assertIn(b"verification failed", done.stderr)


@unittest.skipUnless(os.environ["MPIEXEC"], "built without MPI")
class Ranks(EngineChecks, ProgramTest):
    command = [os.environ["MPIEXEC"], "--oversubscribe", "--quiet", "-n", 2,
               PLANTED / "planted-pregel-mpi"]


class PartialChecks(ProgramTest):
    def test_betweenness_of_a_large_job(self):
        self.write_graph("l.gr", random_graph(nodes=600, edges=30000))
        partial = "Checking one source in 32; -fullCheck checks all."
        self.assertEqual(self.results("abel-betweenness", "l.gr")[-2:], [partial, VERIFIED])
        for arguments in (["l.gr", "-fullCheck"], ["l.gr", "-noverify"], ["g.gr"]):
            self.assertNotIn(partial, self.results("abel-betweenness", *arguments))

    def test_communities(self):
        self.assertEqual(self.results("abel-leiden", "g.gr")[-2:], [
            "Checking that the communities are connected and have this modularity, "
            "not how good it is.", VERIFIED])


if __name__ == "__main__":
    unittest.main()

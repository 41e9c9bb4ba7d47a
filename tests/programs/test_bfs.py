import unittest

import oracles
from gr_files import Graph
from harness import GRAPH, ProgramTest

DEPTHS = oracles.depths(GRAPH)
TREE = Graph(12, [(0, 2, 1), (2, 1, 1), (1, 3, 1), (3, 2, 1), (4, 3, 1)])
TREE_PARENTS = [0, 2, 0, 1] + [2147483646] * 8


class Bfs(ProgramTest):
    def test_result_lines_under_both_names(self):
        for program in ("abel-bfs", "bfs-cpu"):
            self.assertEqual(self.results(program, "g.gr"), oracles.distance_lines(GRAPH, DEPTHS))

    def test_every_algorithm_name_and_execution(self):
        names = {"bfs-cpu": ("AsyncTile", "Async", "SyncTile", "Sync"),
                 "bfs-directionopt-cpu": ("SyncDO", "Async", "AutoAlgo")}
        for program, algorithms in names.items():
            for name in algorithms:
                for mode in ("PARALLEL", "SERIAL"):
                    self.assertEqual(self.values(program, "g.gr", "-algo", name, "-exec", mode),
                                     DEPTHS, (name, mode))

    def test_serial_execution_uses_one_thread(self):
        self.assertEqual(self.threads("bfs-cpu", "g.gr", "-exec=SERIAL", "-t=3"), 1)
        self.assertEqual(self.threads("bfs-cpu", "g.gr", "-exec=PARALLEL", "-t=3"), 3)

    def test_start_and_report_nodes(self):
        start = GRAPH.edges[-1][0]
        self.assertEqual(self.results("bfs-cpu", "g.gr", "-startNode", start, "-reportNode", 199),
                         oracles.distance_lines(GRAPH, oracles.depths(GRAPH, start), 199))

    def test_tuning_flags_leave_the_answer_alone(self):
        self.assertEqual(self.values("bfs-directionopt-cpu", "g.gr", "-alpha=1000", "-beta=2",
                                     "-preAlloc=400"), DEPTHS)

    def test_direction_optimising_prints_parents(self):
        self.write_graph("tree.gr", TREE)
        for flags, count in (((), 10), (("-numPrint=3", "-algo=Async"), 3), (("-numPrint=99",), 12),
                             (("-numPrint=0",), 0)):
            lines = self.results("bfs-directionopt-cpu", "tree.gr", *flags)
            self.assertEqual([line for line in lines if "parent" in line],
                             ["Node 1 has parent 2"] +
                             [f"parent[{node}] : {TREE_PARENTS[node]}" for node in range(count)])

    def test_num_runs(self):
        output = self.output("bfs-directionopt-cpu", "g.gr", "-numRuns=2")
        self.assertEqual(output.count("Trial Time: "), 2)

    def test_a_promise_of_symmetry_is_checked(self):
        both_ways = Graph(GRAPH.nodes, GRAPH.edges + GRAPH.reversed().edges)
        self.write_graph("both.gr", both_ways)
        self.assertEqual(self.values("bfs-cpu", "both.gr", "-symmetricGraph"),
                         oracles.depths(both_ways))
        self.assert_fails(1, "g.gr: the graph is not symmetric", "bfs-cpu", "g.gr",
                          "-symmetricGraph")


if __name__ == "__main__":
    unittest.main()

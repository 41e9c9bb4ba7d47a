"""The programs say what they assumed or left out, and -csv keeps names apart from values."""
import csv
import unittest

from gr_files import Graph
from harness import ProgramTest, parse_stats

TOWNS = 'from,to,km\nNew York,"Doe, ""J""",2\n"Doe, ""J""",=1+1,3\n@x,New York,1\n'


class Csv(ProgramTest):
    def table(self, program, *arguments):
        self.execute(program, *arguments, "-csv", "out.csv")
        return list(csv.reader(self.read("out.csv").splitlines()))

    def test_names_are_quoted_and_stay_text(self):
        self.write("in", TOWNS)
        for program in (["abel-sssp"], ["abel-pregel", "-algo=sssp"], ["abel-incremental"],
                        ["abel-stream", "-algo=sssp"]):
            self.assertEqual(self.table(*program, "in", "-startNode", "New York"),
                             [["node", "distance"], ["'=1+1", "5"], ["'@x", "inf"],
                              ['Doe, "J"', "2"], ["New York", "0"]])
        self.assertEqual(self.table("abel-cc", "in")[-1], ["New York", "'=1+1"])
        self.convert("-gr2randgr", "in", "out.gr", "-outputNodePermutation=order.csv")
        self.assertEqual([old for old, _ in csv.reader(self.read("order.csv").splitlines())],
                         ["'=1+1", "'@x", 'Doe, "J"', "New York"])

    def test_every_app_writes_the_values_of_o(self):
        for program, heading, *flags in (
                ("bfs", "depth"), ("pagerank", "rank"), ("cc", "component"), ("kcore", "core"),
                ("triangles", "triangles"), ("betweenness", "betweenness"), ("mis", "member"),
                ("mst", "parent"), ("maxflow", "source_side", "-sinkNode=3"), ("pregel", "rank"),
                ("stream", "product", "-algo=spmv"), ("incremental", "width", "-algo=sswp")):
            self.execute(f"abel-{program}", "g.gr", *flags, "-t=1", "-o", "out")
            rows = [line.split() for line in self.read("out").splitlines()]
            self.assertEqual(self.table(f"abel-{program}", "g.gr", "-t=1", *flags),
                             [["node", heading], *rows])

    def test_standard_output_takes_one_table_alone(self):
        self.assertEqual(self.execute("abel-bfs", self.write("in", "0 1\n"), "-csv", "-").stdout,
                         b"node,depth\n0,0\n1,1\n")
        self.assert_fails(2, "cannot both", "abel-bfs", "in", "-csv", "-", "-o", "-")

    def test_o_keeps_its_form_and_points_to_csv(self):
        self.noted("-csv FILE", "abel-bfs", self.write("in", "a b,c\n"), "-o", "out")
        self.assertEqual(self.read("out"), "a b 0\nc 1\n")
        self.noted("-csv out.csv", "abel-bfs", self.write("in", "0 1\n"), "-o", "out.csv")
        self.assertEqual(self.read("out.csv"), "0 0\n1 1\n")


class Notes(ProgramTest):
    def test_each_app_takes_the_column_that_it_is_about(self):
        self.write("in", "source,target,capacity,length\n1,2,5,100\n2,3,7,200\n")
        self.assertIn("Flow is 5\n", self.noted("'capacity'", "abel-maxflow", "in", "-sinkNode=3"))
        self.assertEqual(self.values_by_id("abel-incremental", "-algo=sswp", "in")["3"], 5)
        self.assertEqual(self.values_by_id("abel-sssp", "in")["3"], 300)
        self.assertEqual(self.values_by_id("abel-sssp", "in", "-columns=1,target,3")["3"], 12)

    def test_a_search_says_where_it_started(self):
        self.write("in", "b a\na c\n")
        report = self.noted("starting at node a, the first name in sorted order", "abel-bfs", "in")
        self.assertEqual(parse_stats(report)["(NULL)", "StartNode"][2], "a")
        self.output("abel-bfs", "in", "-startNode=b")
        self.assertEqual(self.stats("abel-sssp", "g.gr")["(NULL)", "StartNode"][2], "0")

    def test_flags_without_effect(self):
        for flag, program, *rest in (
                ("-startNode=1", "abel-cc"), ("-edgeType=uint32", "abel-bfs"),
                ("-delta=3", "abel-sssp", "-algo=dijkstra"), ("-alpha=3", "abel-bfs", "-algo=Sync"),
                ("-header", "abel-sssp"), ("-columns=1,2", "abel-stream"),
                ("-damping=0.5", "abel-pregel", "-algo=cc"), ("-compact", "abel-incremental"),
                ("-vns=2", "abel-cc"), ("-seed=1", "graph-convert", "out.gr")):
            self.noted(flag.split("=")[0] + " is ignored", program, "g.gr", flag, *rest)

    def test_a_flag_given_twice(self):
        self.noted("-startNode is given as '1' and as '2'", "abel-bfs", "g.gr", "-startNode=1",
                   "-startNode", 2)
        self.output("abel-pagerank", "g.gr", "-damping=.5", "-damping=0.50", "-normalize",
                    "-normalize=true")

    def test_unused_ids_that_become_nodes(self):
        for arguments in (("out.gr",), ("out.gr", "-memory=1M"), ("-edgelist2binary", "out")):
            self.noted("1 of 5 ids are unused", "graph-convert", "-", *arguments,
                       input=b"0 1\n1 2\n2 4\n")
            self.output("graph-convert", "-", *arguments, input=b"0 1\n1 2\n")

    def test_gaps_among_many_edges_are_counted_alike(self):
        edges = b"1 2 7\n2 4 1\n4 1 3\n2 1 9\n1 4 2\n"
        report = self.noted("2 of 5 ids are unused", "graph-convert", "-", "out.gr", input=edges)
        self.assertIn("InGraph : |V| = 3, |E| = 5\nOutGraph: |V| = 5, |E| = 5", report)
        self.assertEqual(self.read_bytes("out.gr"), self.read_bytes(self.write_graph(
            "same.gr", Graph(5, [(1, 2, 7), (1, 4, 2), (2, 4, 1), (2, 1, 9), (4, 1, 3)]))))


if __name__ == "__main__":
    unittest.main()

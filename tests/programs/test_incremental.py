"""abel-incremental."""
import math
import random
import subprocess
import unittest

import numpy

import oracles
from gr_files import Graph, decode_gr
from harness import BIN, GRAPH, ProgramTest
from public_data import data_file

APP = "abel-incremental"
MODES = ((), ("-batch", 37), ("-clients", 5, "-latency", 1), ("-classify",))


def widths(graph):
    values = [math.inf] + [0] * (graph.nodes - 1)
    for _ in range(graph.nodes):
        before = list(values)
        for source, destination, weight in graph.edges:
            values[destination] = max(values[destination], min(values[source], weight))
        if values == before:
            break
    return values


ORACLES = {"bfs": oracles.depths, "sssp": oracles.distances, "sswp": widths,
           "wcc": oracles.components, "pagerank": oracles.galois_ranks}


class Incremental(ProgramTest):
    def assert_values(self, algorithm, found, graph):
        expected = ORACLES[algorithm](graph)
        if algorithm == "pagerank":
            numpy.testing.assert_allclose(found, expected, rtol=1e-4)
        else:
            self.assertEqual(found, expected)

    def follow(self, name, lines, *flags, status=0):
        """The answers to queries and watches, and what went to standard error."""
        done = self.execute(APP, name, "-updates", "-", *flags, input=lines.encode(), status=status)
        text = done.stdout.decode()
        return text.split("Preloading:")[0].splitlines()[1:], done.stderr.decode()

    def test_updates_give_the_values_and_the_graph_of_a_fresh_start(self):
        draw = random.Random(5)
        edges = list(GRAPH.edges)
        lines = []
        for _ in range(300):
            edges.append((draw.randrange(210), draw.randrange(210), draw.randrange(9)))
            lines.append("+ %d %d %d" % edges[-1])
            lines.append("- %d %d %d" % edges.pop(draw.randrange(len(edges))))
        lines.append("+ 209 209 1")
        final = Graph(210, edges + [(209, 209, 1)])
        (self.folder / "u.txt").write_text("\r\n".join(lines))
        for algorithm in ORACLES:
            for threads, batch in ((1, 1), (2, 400), (8, 7)):
                with self.subTest(algorithm=algorithm, threads=threads):
                    found = self.values(APP, "g.gr", "-algo", algorithm, "-updates", "u.txt", "-t",
                                        threads, "-batch", batch, "-save", "saved.gr")
                    self.assert_values(algorithm, found, final)
                    saved = decode_gr((self.folder / "saved.gr").read_bytes())
                    self.assertEqual(saved, Graph(210, sorted(final.edges)))

    def test_a_query_on_a_pipe_is_answered_at_once(self):
        self.write_graph("p.gr", Graph(3, [(0, 1, 5), (0, 1, 2)]))
        with subprocess.Popen([BIN / APP, "p.gr", "-updates", "-", "-batch", "100"], text=True,
                              cwd=self.folder, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE) as app:
            self.assertEqual(app.stdout.readline(), "Read 3 nodes, 2 edges\n")
            for lines, answer in (("? 1", "1 2"), ("- 0 1\n? 1", "1 5"), ("? 9", "9 inf"),
                                  ("+ 1 9 0.5\n? 9", "9 5.5"), ("+ 0 2\n? 2", "2 1")):
                print(lines, file=app.stdin, flush=True)
                self.assertEqual(app.stdout.readline(), answer + "\n")
            app.communicate()
        self.assertEqual(app.returncode, 0)

    def test_new_ids_and_names_keep_their_order(self):
        (self.folder / "ids.txt").write_text("50 70\n70 900000000000\n")
        answers, _ = self.follow("ids.txt", "+ 70 7\n? 50\n- 50 70\n? 3\n", "-algo", "wcc",
                                 "-watch", "-o", "o")
        self.assertEqual(answers, ["50 7", "70 7", "900000000000 7", "50 7", "50 50", "3 3"])
        self.assertEqual(self.read("o"), "7 7\n50 50\n70 7\n900000000000 7\n")
        (self.folder / "n.csv").write_text("Oslo,Bergen,463\n")
        answers, _ = self.follow("n.csv", '+ Bergen "Mo i Rana" 9\n+ Oslo Alta 1\n? "Mo i Rana"\n',
                                 "-startNode", "Oslo", "-o", "o")
        self.assertEqual(answers, ["Mo i Rana 472"])
        self.assertEqual(self.read("o"), "Alta 1\nBergen 463\nMo i Rana 472\nOslo 0\n")

    def test_symmetrize_applies_each_update_both_ways(self):
        self.write_graph("p.gr", Graph(3, [(1, 0, 5)]))
        answers, warnings = self.follow("p.gr", "? 1\n+ 2 1 1\n? 2\n- 0 1\n? 2\n", "-symmetrize")
        self.assertEqual((answers, warnings), (["1 5", "2 6", "2 inf"], ""))

    def test_deleting_an_absent_edge_warns(self):
        self.write_graph("p.gr", Graph(2, [(0, 1, 5)]))
        answers, warnings = self.follow("p.gr", "- 0 1 4\n- 1 0\n\n- 0 77\n? 1\n", "-o", "o")
        self.assertEqual((answers, self.read("o")), (["1 5"], "0 0\n1 5\n"))
        self.assertEqual([line.split(":")[2:4] for line in warnings.splitlines()],
                         [[number, " warning"] for number in "124"])

    def test_a_bad_line_stops_the_run_and_keeps_what_came_before(self):
        self.write_graph("p.gr", Graph(2, []))
        for bad in ("+ 1", "+ 1 x", "* 0 1", "+ 0 1 2 3", "? 1 2", "+ 5 0 -2", "+ 5 99999999999",
                    "+ 0 1 nan", "+0 1"):
            with self.subTest(bad):
                _, error = self.follow("p.gr", f"# first\n+ 0 1 3\n{bad}\n- 0 1\n", "-o", "o",
                                       "-save", "s.gr", "-batch", 9, status=1)
                self.assertRegex(error, rf"\A{APP}: standard input:3: [^\n]+\n\Z")
                self.assertEqual(self.read("o"), "0 0\n1 3\n")
                self.assertEqual(decode_gr((self.folder / "s.gr").read_bytes()),
                                 Graph(2, [(0, 1, 3)]))

    def test_refusals(self):
        (self.folder / "neg.txt").write_text("4 9 -1\n")
        self.assert_fails(1, "edge 4 -> 9 has weight -1", APP, "neg.txt")
        self.assert_fails(1, "missing.txt", APP, "g.gr", "-updates", "missing.txt")
        for flags in (("-replay", 1.5), ("-clients", 2), ("-replay", 0.5, "-updates", "-"),
                      ("-replay", 0.5, "-batch", 2, "-classify")):
            self.assert_fails(2, "-", APP, "g.gr", *flags)

    def replay(self, name, edges, nodes, share, modes=MODES, algorithms=ORACLES):
        kept = edges[len(edges) - int(len(edges) * share):]
        final = Graph(nodes, [(a, b, (a + b) % 128) for a, b, *_ in kept])
        for algorithm in algorithms:
            for threads, mode in zip((1, 2, 8, 2), modes):
                with self.subTest(name=name, algorithm=algorithm, mode=mode):
                    text = self.output(APP, name, "-algo", algorithm, "-replay", share, *mode,
                                       "-syntheticWeights", "-t", threads, "-o", "o")
                    self.assert_values(algorithm, [float(line.split()[1]) for line in
                                                   self.read("o").splitlines()], final)
                    self.assertIn(f"Updates: {2 * (len(edges) - len(kept))}\n", text)
                    self.assertRegex(text, r"Updates per second: \d+\nLatency P50: ")
                    self.assertEqual("Safe share: 0." in text, mode == ("-classify",))

    def test_replay_follows_the_order_of_the_file(self):
        edges = GRAPH.edges + [(node, node, 1) for node in range(GRAPH.nodes)]
        random.Random(2).shuffle(edges)
        (self.folder / "e.txt").write_text("".join(f"{a} {b}\n" for a, b, _ in edges))
        numpy.array([edge[:2] for edge in edges], "u8").tofile(self.folder / "e.pairs64")
        self.replay("e.txt", edges, GRAPH.nodes, 0.4)
        self.replay("e.pairs64", edges, GRAPH.nodes, 0.7, algorithms=["sssp"])
        stored = sorted(GRAPH.edges, key=lambda edge: edge[0])
        self.replay("g.gr", stored, GRAPH.nodes, 0.5, algorithms=["wcc"])

    def test_replay_of_email_eu_core(self):
        path = data_file("snap/email-Eu-core.txt")
        edges = [tuple(map(int, line.split())) for line in path.read_text().splitlines() if line]
        self.replay(path, edges, 1005, 0.1, MODES[:3], ["bfs", "sssp", "sswp", "wcc"])
        self.replay(path, edges, 1005, 0.1, [("-batch", 2000)], ["pagerank"])

    def test_the_example(self):
        done = subprocess.run(BIN / "../examples/reliability", capture_output=True,
                              text=True, check=True)
        self.assertEqual(done.stdout.splitlines(), [
            "+ 0 1: node 1 is now at 0.9", "+ 1 2: node 2 is now at 0.72",
            "- 0 1: node 1 is now at 0", "- 0 1: node 2 is now at 0.5"])


if __name__ == "__main__":
    unittest.main()

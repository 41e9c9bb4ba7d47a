"""abel-stream, and graph-convert within a budget."""
import gzip
import os
import re
import resource
import signal
import stat
import struct
import subprocess
import time
import unittest
import zlib
from pathlib import Path

import numpy

import oracles
from gr_files import Graph, decode_gr, random_graph
from harness import BIN, GRAPH, SANITIZED, ProgramTest, limit_file_size, wait_until

APP = "abel-stream"
WIDE = random_graph(nodes=20000, edges=50000)  # several ranges under a small budget


def products(graph, iterations):
    values = [1] * graph.nodes
    for _ in range(iterations):
        before, values = values, [0] * graph.nodes
        for source, destination, weight in graph.edges:
            values[destination] += weight * before[source]
    return values


def is_filling_unnamed_file(process, access):
    """Through a descriptor that has just these rights."""
    return any(link.lstat().st_mode & (stat.S_IRUSR | stat.S_IWUSR) == access
               and link.stat().st_nlink == 0 and link.stat().st_size > 0
               for link in Path(f"/proc/{process.pid}/fd").iterdir() if int(link.name) > 2)


def kill_when(process, condition):
    """Looks at the process while it is stopped. Returns False if it ended first."""
    while True:
        os.kill(process.pid, signal.SIGSTOP)
        event = os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
        if event.si_code != os.CLD_STOPPED:
            return False
        if condition():
            process.kill()
            return True
        os.kill(process.pid, signal.SIGCONT)
        time.sleep(0.0005)


class Stream(ProgramTest):
    def inputs(self, graph, memory):
        """The graph as a .gr, as raw records in no order, and as a grid."""
        self.write_graph("s.gr", graph)
        (self.folder / "s.wpairs32").write_bytes(b"".join(struct.pack("<IIf", *edge)
                                                          for edge in graph.edges))
        self.output("graph-convert", "s.gr", "s.grid", "-memory", memory)
        return "s.gr", "s.wpairs32", "s.grid"

    def test_results_equal_the_oracles(self):
        for graph, memory in ((GRAPH, "64M"), (WIDE, "1M")):
            expected = {"bfs": oracles.depths(graph), "sssp": oracles.distances(graph),
                        "wcc": oracles.components(graph), "spmv": products(graph, 1)}
            for threads, name in zip((8, 1, 2), self.inputs(graph, memory)):
                for algorithm, values in expected.items():
                    with self.subTest(name=name, algorithm=algorithm, memory=memory):
                        self.assertEqual(self.values(APP, name, "-algo", algorithm, "-t", threads,
                                                     "-memory", memory), values)
                self.assertEqual(self.values(APP, name, "-algo=wcc", "-iterations=999", "-memory",
                                             memory), expected["wcc"])

    def test_ranks_equal_those_in_memory(self):
        for graph, memory in ((GRAPH, "64M"), (WIDE, "1M")):
            names = self.inputs(graph, memory)
            for goal in (("-iterations", 1), ("-iterations", 4), ("-iterations", 5),
                         ("-maxError", 1e-11), ("-maxError", 1e-11, "-normalize")):
                expected = self.values("abel-pagerank", "s.gr", *goal)
                for name in names[::2]:
                    with self.subTest(name=name, goal=goal, memory=memory):
                        found = self.values(APP, name, "-memory", memory, *goal)
                        numpy.testing.assert_allclose(found, expected, rtol=1e-7)
        numpy.testing.assert_allclose(self.values(APP, "g.gr"), oracles.galois_ranks(GRAPH), 1e-4)
        self.assertEqual(self.values(APP, "g.gr", "-algo", "spmv", "-iterations", 3),
                         products(GRAPH, 3))

    def test_text_keeps_its_ids(self):
        (self.folder / "n.csv").write_text("Oslo,Bergen,463\nAlta,Bergen,0.5\n")
        self.output(APP, "n.csv", "-algo", "sssp", "-startNode", "Oslo", "-symmetrize", "-o", "o")
        self.assertEqual(self.read("o"), "Alta 463.5\nBergen 463\nOslo 0\n")

    def test_symmetrize_and_negative_weights(self):
        both = Graph(GRAPH.nodes, GRAPH.edges + GRAPH.reversed().edges)
        for name in self.inputs(GRAPH, "8M"):
            self.assertEqual(self.values(APP, name, "-algo", "sssp", "-symmetrize"),
                             oracles.distances(both))
            self.assert_fails(2, "graph-convert -symmetrize", APP, name, "-symmetrize")
            self.assert_fails(1, "not symmetric", APP, name, "-symmetricGraph")
        self.write_graph("n.gr", Graph(4, [(0, 1, 1), (3, 2, -7)]), "int32")
        self.output("graph-convert", "n.gr", "n.grid", "-edgeType=int32")
        for name in ("n.gr", "n.grid"):
            self.assert_fails(1, "edge 3 -> 2 has weight -7", APP, name, "-algo", "sssp",
                              "-edgeType=int32")

    def bytes_read(self, *arguments):
        return int(self.stats(APP, *arguments)["(NULL)", "EdgeBytesRead"][2])

    def test_each_read_of_a_grid_serves_two_iterations(self):
        self.write_graph("u.gr", WIDE, "void")
        self.output("graph-convert", "u.gr", "u.grid", "-memory", "1M")
        data = (self.folder / "u.grid").read_bytes()
        edge_bytes = struct.unpack_from("<3Q", data, len(data) - 72)[2] - 16
        for count in (1, 2, 3, 10, 11):
            read = self.bytes_read("u.grid", "-iterations", count, "-memory", "1M")
            self.assertGreaterEqual(read, count / 2 * edge_bytes)
            self.assertLessEqual(read, (count / 2 + 1) * edge_bytes)

    def test_waiting_and_computing_make_up_the_run(self):
        self.output("graph-gen", "urand", 13, "big.gr")
        rows = self.stats(APP, "big.gr", "-memory", "1M", "-iterations", 10, "-noIoUring")
        waiting, computing, whole = (int(rows["(NULL)", name][2])
                                     for name in ("ReadWaitTime", "ComputeTime", "Timer_0"))
        self.assertGreater(computing, 0)
        self.assertLessEqual(waiting + computing, whole + 2)

    def test_idle_blocks_are_not_read(self):
        far = [(node, node + 1, 1) for node in range(10000, 19999)]
        self.write_graph("p.gr", Graph(20000, [(0, 1, 1), (1, 2, 1)] + far))
        self.output("graph-convert", "p.gr", "p.grid", "-memory", "1M")
        self.assertLess(self.bytes_read("p.grid", "-algo", "bfs"), 20)

    def test_a_budget_that_is_too_small_names_the_least(self):
        self.write_graph("w.gr", Graph(300000, [(0, 299999, 1)]))
        self.output("graph-convert", "w.gr", "w.grid")
        for command in ((APP, "w.grid", "-iterations", 2), (APP, "w.gr", "-iterations", 2),
                        ("graph-convert", "w.gr", "o.grid"), ("graph-convert", "w.gr", "o.gr")):
            error = self.execute(*command, "-memory", "4K", status=1).stderr.decode()
            least = int(re.search(r"the least that works is -memory (\d+)M", error)[1])
            self.execute(*command, "-memory", f"{least}M")
            self.execute(*command, "-memory", (least - 1) * 2**20 or 1, status=1)
        self.assert_fails(2, "a size such as", APP, "g.gr", "-memory", "lots")

    def test_components_take_the_least_budget_that_is_named(self):
        for nodes in (40000, 65000):
            self.write_graph("w.gr", random_graph(nodes, 20000))
            self.convert("w.gr", "w.grid")
            for name in ("w.gr", "w.grid"):
                job = (APP, name, "-algo=wcc")
                error = self.execute(*job, "-memory=4K", status=1).stderr.decode()
                self.execute(*job, "-memory", re.search(r"works is -memory (\d+M)", error)[1])

    def test_any_damage_to_a_grid_is_an_error(self):
        self.write_graph("t.gr", random_graph(nodes=9, edges=12))
        self.output("graph-convert", "t.gr", "t.grid")
        data = (self.folder / "t.grid").read_bytes()
        for at in range(0, len(data), 5 if SANITIZED else 1):
            for damaged in (data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1:], data[:at]):
                (self.folder / "bad.grid").write_bytes(damaged)
                self.assert_fails(1, "bad.grid: ", APP, "bad.grid", "-algo", "spmv", "-noverify")

    def test_a_grid_of_version_1_opens(self):
        """Made by hand from the documented layout: 0 -> 1 of weight 5, and 2 -> 1 of weight 300."""
        gaps, weights = bytes([0, 1, 8]), struct.pack("<2BH", 1 << 2, 5, 300)
        degrees = struct.pack("<3I", 1, 0, 1)
        index = struct.pack("<2I2Q4I4H", 0, 3, 16, 19, 3, 4, zlib.crc32(gaps), zlib.crc32(weights),
                            0, 0, 2, 0)
        index += struct.pack("<4Q5I2HI", 2, 1, 23, 0, 0, 0, 3, 1, 1, 0, 0, zlib.crc32(degrees))
        self.write("v1", b"ABELGRID" + struct.pack("<Q", 1) + gaps + weights + degrees
                   + index + struct.pack("<I", zlib.crc32(index)) + b"ABELGRID")
        self.output("graph-convert", "v1", "v1.gr")
        self.assertEqual(decode_gr((self.folder / "v1.gr").read_bytes()),
                         Graph(3, [(0, 1, 5), (2, 1, 300)]))

    def test_a_large_edge_list_gives_the_same_gr_within_a_budget(self):
        hub = random_graph(nodes=3000, edges=150000, seed=3).edges
        edges = [(7 if index % 2 else a, b, weight) for index, (a, b, weight) in enumerate(hub)]
        text = "# big\nfrom to weight\n" + "".join("%d %d %d\n" % row for row in edges) + "1 2 3\n"
        (self.folder / "big.txt").write_text(text)
        (self.folder / "big.txt.gz").write_bytes(gzip.compress(text.encode(), 1))
        self.execute("graph-convert", "big.txt", "whole.gr")
        whole = (self.folder / "whole.gr").read_bytes()
        for name, options in (("big.txt", {}), ("big.txt.gz", {}), ("-", {"input": text.encode()})):
            self.execute("graph-convert", name, "o.gr", "-memory", "1M", **options)
            self.assertEqual((self.folder / "o.gr").read_bytes(), whole)
        self.execute("graph-convert", "big.txt", "o.grid", "-memory", "1M")
        self.execute("graph-convert", "o.grid", "o.gr", "-memory", "1M")
        self.assertEqual(sorted(decode_gr((self.folder / "o.gr").read_bytes()).edges),
                         sorted(decode_gr(whole).edges))
        for bad, words in ((text + "5 x 1\n", ":150004: "), (text + "5 1 0.5 9\n", ":150004: "),
                           ("from,to,weight\n1,2,\n2,3,7\n3,4,1\n", ":2: this line has no weight"),
                           ("a b\n" + "Oslo Bergen\n" * 9, "edge list of numbers")):
            done = self.execute("graph-convert", "-", "no.gr", "-memory", "1M", input=bad.encode(),
                                status=1)
            self.assertIn(words, done.stderr.decode())
        self.assert_fails(1, "graph-convert -memory", APP, "big.txt", "-memory", "1M")
        self.assertNotIn("no.gr", self.files())

    def test_a_full_disk_or_a_kill_leaves_nothing(self):
        self.output("graph-gen", "urand", 14, "big.gr")
        budget = ("-memory", "1M", "-scratch", ".")
        for command in ((APP, "big.gr"), ("graph-convert", "big.gr", "o.grid"),
                        ("graph-convert", "big.gr", "o.gr"), ("graph-convert", "g.gr", "o.grid")):
            self.assert_fails(1, "File too large", *command, *budget, preexec_fn=limit_file_size)
        self.assert_fails(1, "in nowhere", APP, "big.gr", "-memory", "1M", "-scratch", "nowhere")

        def kill_while_writing(access):
            with subprocess.Popen([BIN / "graph-convert", "big.gr", "o.grid", *budget],
                                  cwd=self.folder, stdout=subprocess.DEVNULL) as converter:
                if kill_when(converter, lambda: is_filling_unnamed_file(converter, access)):
                    return True
            (self.folder / "o.grid").unlink()
            return False

        scratch, output = stat.S_IRUSR | stat.S_IWUSR, stat.S_IWUSR
        for access in (scratch, output):
            wait_until(lambda: kill_while_writing(access))
        self.assertEqual(self.files(), ["big.gr", "g.gr"])

    def test_scratch_is_striped_over_its_folders(self):
        """Each file may take only what a third of the spill needs."""
        self.output("graph-gen", "urand", 13, "big.gr")
        job = (APP, "big.gr", "-memory", "1M", "-iterations", 2)
        limit = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5 << 18,) * 2)}
        for folder in "abc":
            (self.folder / folder).mkdir()
        self.assert_fails(1, "in a: File too large", *job, "-scratch", "a", **limit)
        for reads in ((), ("-noIoUring",)):
            found = self.values(*job, *reads, "-scratch=a", "-scratch=b", "-scratch=c", **limit)
            numpy.testing.assert_allclose(found, self.values(*job), rtol=1e-12)
        self.assert_fails(1, "in nowhere", *job, "-scratch", "a", "-scratch", "nowhere")
        self.assert_fails(2, "at most 16 times", *job, *["-scratch=a"] * 17)

    def test_the_example(self):
        self.write_graph("p.gr", Graph(3, [(0, 1, 1), (0, 2, 1)]))
        self.assertEqual(float(self.output("../examples/heat", "p.gr")), 2**-10)


if __name__ == "__main__":
    unittest.main()

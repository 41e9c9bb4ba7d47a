"""abel-pregel-mpi, and the library under it. The ranks talk through shared memory."""
import contextlib
import os
import shutil
import signal
import struct
import subprocess
import unittest
import zlib

import numpy

import oracles
from gr_files import Graph, encode_gr, random_graph
from harness import BIN, ProgramTest, parse_values, wait_until

APP = BIN / "abel-pregel-mpi"
LARGE = random_graph(nodes=3000, edges=9000)
LOCAL = {"OMPI_MCA_btl": "self,vader", "OMPI_MCA_pml": "ob1", "OMPI_MCA_oob_tcp_if_include": "lo",
         "OMPI_MCA_btl_vader_single_copy_mechanism": "none", "OMPI_ALLOW_RUN_AS_ROOT": "1",
         "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_odls_base_sigkill_timeout": "0",
         "ASAN_OPTIONS": "detect_leaks=0"}  # Open MPI frees little of its own


class Ranks(ProgramTest):
    def launch(self, how, ranks, *command, **options):
        words = (os.environ["MPIEXEC"], "--oversubscribe", "--quiet", "-n", ranks, *command)
        return how(list(map(str, words)), cwd=self.folder, env={**os.environ, **LOCAL},
                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                   text=True, **options)

    def mpirun(self, ranks, *command, status=0):
        done = self.launch(subprocess.run, ranks, *command, timeout=200)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def test_the_library(self):
        for ranks in (1, 3):
            self.mpirun(ranks, os.environ["LIBRARY_TEST"], "scratch.gr")

    def test_results_match_one_process(self):
        self.write_graph("l.gr", LARGE)
        expected = {"bfs": oracles.depths(LARGE), "sssp": oracles.distances(LARGE),
                    "cc": oracles.components(LARGE), "cdlp": self.values("abel-cdlp", "l.gr"),
                    "pagerank": self.values("abel-pregel", "l.gr")}
        for ranks, mode in ((1, "auto"), (2, "pull"), (3, "auto"), (4, "push")):
            for algorithm, values in expected.items():
                with self.subTest(ranks=ranks, algorithm=algorithm):
                    flags = ("l.gr", "-algo", algorithm, "-mode", mode)
                    lines = self.mpirun(ranks, APP, *flags, "-o", "o").stdout.split("STAT_TYPE")[0]
                    alone = self.results("abel-pregel", *flags)
                    self.assertEqual(lines.splitlines(),
                                     alone[:-1] if algorithm == "cdlp" else alone)
                    numpy.testing.assert_allclose(parse_values(self.read("o")), values, rtol=1e-12)

    def interrupt(self, job):
        """Kills a rank once there are two checkpoints. Returns False if the job ended first."""
        def is_saved():
            return all((self.folder / f"saved/rank-{rank}-b.checkpoint").exists()
                       for rank in (0, 1))

        shutil.rmtree(self.folder / "saved", ignore_errors=True)
        (self.folder / "o").unlink(missing_ok=True)
        with self.launch(subprocess.Popen, 2, *job, "-checkpointEvery=1") as launcher:
            wait_until(lambda: launcher.poll() is not None or is_saved())
            ranks = subprocess.run(["pgrep", "-P", str(launcher.pid)], capture_output=True).stdout
            with contextlib.suppress(IndexError, ProcessLookupError):
                os.kill(int(ranks.split()[-1]), signal.SIGKILL)
            launcher.communicate()
        return launcher.returncode != 0 and is_saved()

    def test_a_job_resumes_after_a_rank_is_killed(self):
        nodes = 2000
        self.write_graph("p.gr", Graph(nodes, [(node - 1, node, 2) for node in range(1, nodes)]))
        job = (APP, "p.gr", "-algo=sssp", "-checkpoint=saved", "-noSync", "-o=o")
        wait_until(lambda: self.interrupt(job))
        self.assertNotIn("o", self.files())
        self.assertIn("other settings", self.mpirun(2, *job, "-startNode=1", status=1).stderr)
        self.assertIn("number of ranks", self.mpirun(3, *job, status=1).stderr)
        self.assertIn("resumed at superstep", self.mpirun(2, *job).stderr)
        self.assertEqual(parse_values(self.read("o")), list(range(0, 2 * nodes, 2)))
        self.assertEqual(list(self.folder.glob("saved/*.checkpoint")), [])

    def test_a_checkpoint_of_version_1_opens(self):
        """By the documented layout: a search on 0 -> 1 -> 2, now at vertex 1 and depth 7."""
        self.write_graph("p.gr", Graph(3, [(0, 1, 1), (1, 2, 1)]))
        edges = zlib.crc32(struct.pack("<4Q2I", 0, 1, 2, 2, 1, 2))
        settings = zlib.crc32(b"depth 0 0 0x1.b333333333333p-1 0x1.0c6f7a0b5ed8dp-20" + bytes(4))
        data = b"ABELSTEP" + struct.pack("<Q8I3Q4d3IQ2I", 1, 1, 0, 3, 0, 3, edges, settings, 1, 4,
                                         4, 1, 0, 0, 0, 0, 0, 2**32 - 1, 2**32 - 1, 0, 1, 7)
        data += struct.pack("<I", zlib.crc32(data))
        job = (APP, "p.gr", "-algo=bfs", "-checkpoint=.", "-noverify", "-o=-")
        for damaged, words in ((data[:-9] + b"x" + data[-8:], "fails its checksum"),
                               (data[:50], "cut short"), (data[:8] + b"\2" + data[9:], "newer")):
            self.write("rank-0-b.checkpoint", damaged)
            self.assertIn(words, self.mpirun(1, *job, status=1).stderr)
        self.write("rank-0-b.checkpoint", data)
        self.assertEqual(parse_values(self.mpirun(1, *job).stdout), [0, 7, 8])

    def test_more_ranks_than_vertices(self):
        self.write_graph("t.gr", Graph(2, [(1, 0, 0.25)]), "float32")
        done = self.mpirun(4, APP, "t.gr", "-algo", "sssp", "-symmetrize", "-o", "-",
                           "-edgeType=float32")
        self.assertEqual(done.stdout, "0 0\n1 0.25\n")
        done = self.mpirun(4, APP, "t.gr", "-algo", "cc", "-csv", "-")
        self.assertEqual(done.stdout, "node,component\n0,0\n1,0\n")

    def test_very_short_and_very_long_paths(self):
        deep = "d" * 200 + "/" + "e" * 200
        (self.folder / deep).mkdir(parents=True)
        for name in ("g", f"{deep}/g"):
            self.mpirun(2, APP, self.write_graph(name, LARGE), "-algo=bfs", "-o", f"{name}.out")
            self.assertEqual(parse_values(self.read(f"{name}.out")), oracles.depths(LARGE))

    def test_an_error_on_one_rank_ends_the_job_with_one_message(self):
        data = encode_gr(LARGE)
        last_edge = len(data) - 4 * len(LARGE.edges) - 4
        (self.folder / "bad.gr").write_bytes(data[:last_edge] + struct.pack("<I", 9999)
                                             + data[last_edge + 4:])
        self.write_graph("neg.gr", Graph(3000, LARGE.edges + [(2999, 5, -1)]), "int32")
        (self.folder / "e.txt").write_text("0 1\n")
        for flags, status, words in ((("bad.gr",), 1, "edge to 9999"),
                                     (("neg.gr", "-algo=sssp", "-edgeType=int32"), 1,
                                      "2999 -> 5"),
                                     (("e.txt",), 1, "plain .gr"),
                                     (("none.gr",), 1, "No such file"),
                                     (("g.gr", "-o", "no/o"), 1, "no/o"), (("-x",), 2, "-x")):
            with self.subTest(flags):
                error = self.mpirun(3, APP, *flags, status=status).stderr
                self.assertRegex(error, r"\Aabel-pregel-mpi: [^\n]+\n\Z")
                self.assertIn(words, error)


if __name__ == "__main__":
    unittest.main()

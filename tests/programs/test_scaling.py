"""The counts of bench/run scaling that are stable, at 64 threads on a made-up machine."""
import os
import re
import subprocess
import unittest

MACHINE = {**os.environ, "HWLOC_SYNTHETIC": "pack:2 [numa] l3:16 core:8 pu:1"}


def counts(job, shape, threads):
    text = subprocess.run([os.environ["COUNTS"], job, shape, "18", str(threads)], env=MACHINE,
                          capture_output=True, text=True, check=True).stdout
    return {name: int(count) for name, count in re.findall(r"(.+): (\d+)", text)}


class Scaling(unittest.TestCase):
    def test_no_share_holds_up_64_threads(self):
        for job in ("pagerank", "kcore", "pregel", "builder"):
            for shape in ("kron", "sorted", "star"):
                with self.subTest(job=job, shape=shape):
                    found = counts(job, shape, 64)
                    self.assertGreaterEqual(found["Work"] / found["Critical path"], 48)

    def test_a_search_keeps_its_letters_full(self):
        few, many = (counts("sssp", "kron", threads) for threads in (2, 64))
        self.assertLess(many["Handovers"] / many["Items"], 4 * few["Handovers"] / few["Items"])

    def test_a_search_on_a_road_does_no_more_work(self):
        few, many = (counts("sssp", "road", threads) for threads in (2, 64))
        self.assertLess(many["Work"], 1.5 * few["Work"])

    def test_thin_levels_wake_few_threads(self):
        found = counts("bfs", "road", 64)
        self.assertLess(found["Wakings"], found["Loops"])

    def test_no_serial_pass_holds_up_leiden(self):
        for shape in ("kron", "road"):
            with self.subTest(shape=shape):
                found = counts("leiden", shape, 64)
                self.assertGreaterEqual(found["Work"] / found["Critical path"], 32)

    def test_threads_share_what_the_pivots_of_scc_leave(self):
        found = counts("scc", "cycles", 64)
        self.assertGreaterEqual(found["Work"] / found["Critical path"], 32)


if __name__ == "__main__":
    unittest.main()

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
        for job in ("pagerank", "sweeps", "kcore", "pregel", "builder"):
            for shape in ("kron", "sorted", "star"):
                with self.subTest(job=job, shape=shape):
                    found = counts(job, shape, 64)
                    self.assertGreaterEqual(found["Work"] / found["Critical path"], 48)

    def test_a_large_team_shares_a_search_and_mails_in_batches(self):
        one, many = (counts("sssp", "kron", threads) for threads in (1, 64))
        self.assertEqual(one["Partitions"], 1)
        self.assertGreaterEqual(many["Partitions"], 32)
        self.assertGreater(one["Work"] / many["Critical path"], 6)
        self.assertGreater(many["Items"] / many["Handovers"], 4)

    def test_a_search_on_a_road_does_little_more_work(self):
        one, many = (counts("sssp", "road", threads) for threads in (1, 64))
        self.assertGreater(many["Partitions"], 1)
        self.assertLess(many["Work"], 2 * one["Work"])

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

"""A runtime in a program whose first thread OpenMP has bound to one place."""
import os
import subprocess
import unittest

CPUS = sorted(os.sched_getaffinity(0))[:2]


def report(*arguments, cpus=CPUS, **variables):
    # The count is given, since a cgroup's quota may lower the default.
    environment = {**os.environ, "OMP_PROC_BIND": "true", "OMP_PLACES": "threads",
                   "ABEL_THREADS": "2", **variables}
    text = subprocess.run([os.environ["BESIDE_OPENMP"], *arguments], env=environment, text=True,
                          preexec_fn=lambda: os.sched_setaffinity(0, cpus), capture_output=True,
                          check=True).stdout
    return {name: int(value) for name, value in map(str.split, text.splitlines())}


@unittest.skipIf(len(CPUS) < 2, "needs two CPUs")
class BesideOpenMP(unittest.TestCase):
    CONFINED = {"threads": 2, "crowded": 1, "caller": 1, "helper": 1, "moved": 0}

    def test_helpers_get_all_the_places(self):
        self.assertEqual(report("unpinned"),
                         {"threads": 2, "crowded": 0, "caller": 1, "helper": 2, "moved": 0})
        pinned = report("pinned")
        self.assertEqual((pinned["crowded"], pinned["caller"], pinned["moved"]), (0, 1, 0))

    def test_the_mask_that_the_process_started_with_binds(self):
        self.assertEqual(report("unpinned", cpus=CPUS[1:]), self.CONFINED)
        self.assertEqual(report("pinned", cpus=CPUS[1:], ABEL_THREADS="")["threads"], 1)

    def test_a_mask_that_is_no_place_binds(self):
        self.assertEqual(report("unpinned", str(CPUS[1]), OMP_PLACES=f"{{{CPUS[0]},{CPUS[1]}}}"),
                         self.CONFINED)


if __name__ == "__main__":
    unittest.main()

"""The programs under limits that users meet: each gives the right answer or one clear error."""
import os
import resource
import shutil
import subprocess
import unittest

from harness import BIN, ProgramTest, parse_values, result_lines

os.environ.pop("HWLOC_PLUGINS_PATH", None)  # as users have it, and not as the presets do
NOBODY = 65534
JOBS = (("abel-sssp", "k.gr"), ("abel-bfs", "k.el"), ("abel-cc", "k.gr"), ("abel-mst", "k.gr"),
        ("abel-pregel", "k.gr", "-algo=cc"), ("abel-stream", "k.grid", "-algo=bfs", "-memory=4M"),
        ("abel-stream", "k.gr", "-algo=bfs", "-memory=4M", "-scratch=."))


def limit(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


class Environments(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output("graph-gen", "kron", 13, "k.gr")
        for name in ("k.el", "k.grid"):
            self.convert("k.gr", name)
        self.expected = {job: self.results(*job) for job in JOBS}

    def assert_all_right(self, *launcher, folder=BIN, **options):
        for job, expected in self.expected.items():
            with self.subTest(job):
                self.assertEqual(self.results(*launcher, folder / job[0], *job[1:], **options),
                                 expected)

    def test_an_ordinary_user_who_may_lock_little_memory(self):
        for program in {job[0] for job in JOBS}:
            shutil.copy(BIN / program, self.folder)
        self.folder.chmod(0o777)
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        self.assert_all_right(folder=self.folder, **user,
                              preexec_fn=limit(resource.RLIMIT_MEMLOCK, 64 << 10))

    def test_one_cpu(self):
        def confine():
            os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

        self.assert_all_right(preexec_fn=confine)
        self.assertIn("Threads, SINGLE, 1\n", self.output("abel-bfs", "g.gr", preexec_fn=confine))

    def test_a_kernel_without_numa_or_io_uring(self):
        two_nodes = {**os.environ, "HWLOC_SYNTHETIC": "package:2 numa:1 core:2 pu:1"}
        self.assert_all_right(os.environ["OLD_KERNEL"], env=two_nodes)

    def test_little_address_space(self):
        def run(megabytes, *command):
            return subprocess.run([BIN / command[0], *command[1:]], cwd=self.folder, text=True,
                                  capture_output=True, timeout=60,
                                  preexec_fn=limit(resource.RLIMIT_AS, megabytes << 20))

        least = next(n for n in range(8, 999) if run(n, "abel-bfs", "-help").returncode == 0)
        for job, expected in self.expected.items():
            statuses = set()
            for megabytes in (*range(least, least + 60, 2), least + 1000):
                done = run(megabytes, *job, "-t=2")
                statuses.add(done.returncode)
                if done.returncode == 0:
                    self.assertEqual(result_lines(done.stdout), expected)
                else:
                    self.assertRegex(done.stderr, rf"\A{job[0]}: .*(memory|thread).*\n\Z")
            self.assertEqual(statuses, {0, 1}, job)

    def test_threads_that_get_no_heap(self):
        """As under `ulimit -v`, where a thread's first malloc needs 64 MB of address space."""
        starved = {**os.environ, "LD_PRELOAD": os.environ["NO_WORKER_HEAP"]}
        for job, expected in self.expected.items():
            done = subprocess.run([BIN / job[0], *job[1:], "-t=2"], cwd=self.folder, text=True,
                                  capture_output=True, timeout=60, env=starved)
            self.assertIn(done.returncode, (0, 1), job)
            if done.returncode == 0:
                self.assertEqual(result_lines(done.stdout), expected)
            else:
                self.assertRegex(done.stderr, rf"\A{job[0]}: .*memory.*\n\Z")

    def test_the_default_budget_heeds_a_limit_on_address_space(self):
        self.output("graph-gen", "kron", 16, "large.gr")
        job = ("abel-stream", "large.gr", "-t=2", "-iterations=2")
        expected = self.results(*job, "-memory=8M")
        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            self.assertEqual(self.results(*job, preexec_fn=limit(kind, 120000 << 10))[:2],
                             expected[:2])

    def test_a_file_whose_folder_is_not_writable(self):
        shutil.copy(BIN / "abel-bfs", self.folder)
        (self.folder / self.write("depths", "old\n" * 9999)).chmod(0o666)
        self.folder.chmod(0o555)
        self.addCleanup(self.folder.chmod, 0o755)
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        self.output(self.folder / "abel-bfs", "g.gr", "-o", "depths", **user)
        self.assertEqual(parse_values(self.read("depths")), self.values("abel-bfs", "g.gr"))

    def test_a_closed_pipe_is_an_error_and_files_are_still_written(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for command in (("abel-bfs", "k.gr", "-o", "depths"), ("abel-bfs", "k.gr", "-o", "-"),
                        ("graph-convert", "k.gr", "-"), ("abel-bfs", "-help"),
                        ("abel-incremental", "g.gr", "-updates", self.write("u", "+ 1 2\n? 2\n"),
                         "-save", "saved.gr")):
            done = self.execute(*command, stdout=writer, status=1)
            self.assertTrue(done.stderr.endswith(b": Broken pipe\n"), done.stderr)
        self.assertLessEqual({"depths", "saved.gr"}, set(self.files()))


if __name__ == "__main__":
    unittest.main()

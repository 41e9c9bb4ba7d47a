"""Where input comes from, and where results and statistics go."""
import os
import socket
import subprocess
import unittest

from gr_files import encode_gr, random_graph
from harness import APPS, STAT_HEADER, ProgramTest, parse_stats, parse_values, result_lines


class Output(ProgramTest):
    def test_values_go_to_a_file_or_alone_to_standard_output(self):
        for app in APPS:
            lines = self.results(app, "g.gr", "-t=1", "-o", "values.txt")
            self.assertEqual(len(parse_values(self.read("values.txt"))), 200)
            for name in ("-", "/dev/stdout"):
                done = self.execute(app, "g.gr", "-t=1", "-o", name)
                self.assertEqual(done.stdout.decode(), self.read("values.txt"), name)
                self.assertEqual(result_lines(done.stderr.decode()), lines)
        self.assertEqual(self.files(), ["g.gr", "values.txt"])

    def test_a_silenced_run_stays_silent(self):
        done = self.execute("abel-bfs", "g.gr", "-o", os.devnull, stdout=subprocess.DEVNULL)
        self.assertEqual(done.stderr, b"")

    def test_values_may_replace_the_input(self):
        expected = self.values("abel-sssp", "g.gr")
        self.output("abel-sssp", "g.gr", "-o", "g.gr")
        self.assertEqual(parse_values(self.read("g.gr")), expected)

    def test_standard_input_from_a_pipe_or_a_file(self):
        graph = random_graph(300000, 20000)  # several reads long
        self.write_graph("long.gr", graph)
        expected = self.results("abel-sssp", "long.gr", "-symmetrize")
        self.assertEqual(self.results("abel-sssp", "-", "-symmetrize", input=encode_gr(graph)),
                         expected)
        with open(self.folder / "long.gr", "rb") as file:
            self.assertEqual(self.results("abel-sssp", "-", "-symmetrize", stdin=file), expected)

    def test_noverify_still_prints_results(self):
        for app in APPS:
            checked = self.results(app, "g.gr", "-t=1")
            self.assertEqual(self.results(app, "g.gr", "-t=1", "-noverify"),
                             [line for line in checked if line != "Verification successful."])

    def test_trials_each_print_a_time_and_leave_the_result_alone(self):
        for app in APPS:
            lines = self.results(app, "g.gr", "-t=1", "-trials=3")
            for line in lines[1:4]:
                self.assertRegex(line, r"\ATrial Time: \d+\.\d+\Z")
            self.assertEqual(lines[:1] + lines[4:], self.results(app, "g.gr", "-t=1"))

    def test_stat_table(self):
        for app in APPS:
            stats = self.stats(app, "g.gr", "-t", 2)
            for timer in ("Timer_0", "TimerTotal"):
                self.assertRegex(", ".join(stats["(NULL)", timer]), r"\ASTAT, TMAX, \d+\Z")
            for name, value in (("Threads", "2"), ("Hosts", "1"), ("Input", "g.gr"),
                                ("Hostname", socket.gethostname())):
                self.assertEqual(stats["(NULL)", name], ("PARAM", "SINGLE", value))
            self.assertRegex(stats["(NULL)", "CommandLine"][2], f"{app} g.gr -t 2$")

    def test_a_named_loop_reports_its_counts(self):
        stats = self.stats("abel-sssp", "g.gr", "-algo=deltaStep")
        self.assertLessEqual({"Time", "Iterations", "Commits", "Pushes", "Conflicts"},
                             {category for region, category in stats if region == "SSSP"})

    def test_stat_file_takes_the_table_and_is_overwritten(self):
        (self.folder / "stats.csv").write_text("old\n" * 1000)
        self.assertNotIn("STAT", self.output("abel-bfs", "g.gr", "-statFile=stats.csv"))
        self.assertTrue(self.read("stats.csv").startswith(STAT_HEADER))
        self.assertIn(("(NULL)", "Timer_0"), parse_stats(self.read("stats.csv")))


if __name__ == "__main__":
    unittest.main()

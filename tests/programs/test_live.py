"""abel-incremental as a service: signals, several analyses, paths, versions and CSV updates."""
import os
import signal
import subprocess
import unittest

from harness import BIN, HANG_SECONDS, ProgramTest, bytes_waiting, is_blocked, wait_until

APP = "abel-incremental"


class Live(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("roads.txt", "a b 5\nb c 1\nd e 2\n")

    def follow(self, text, *flags, status=0):
        """The answers, and what goes to standard error."""
        done = self.execute(APP, "roads.txt", "-startNode=a", "-updates=-", *flags, status=status,
                            input=text.encode())
        return done.stdout.decode().split("Preloading")[0].splitlines()[1:], done.stderr.decode()

    def test_a_signal_writes_both_files(self):
        os.mkfifo(self.folder / "fifo")
        for number, source in ((signal.SIGINT, "-"), (signal.SIGTERM, "-"),
                               (signal.SIGHUP, "fifo")):
            with subprocess.Popen(
                    [BIN / APP, "roads.txt", "-updates", source, "-o=out", "-save=saved.csv"],
                    cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
                self.assertIn(b"Read 5 nodes", process.stdout.readline())
                if source == "-":
                    process.stdin.write(f"+ c f {number:d}\nbegin\n+ a g 1\n+ a h".encode())
                    process.stdin.flush()
                process.send_signal(number)
                process.stdout.read()
                self.assertEqual(process.wait(), -number)
            new = f"f {6 + number}\n" if source == "-" else ""
            self.assertEqual(self.read("out"), "a 0\nb 5\nc 6\nd inf\ne inf\n" + new)
            self.assertEqual(self.size("saved.csv"), (6, 4) if new else (5, 3))

    def test_a_signal_writes_the_files_though_nobody_reads_the_answers(self):
        self.write("asks", "+ c f 1\n" + "? a\n" * 99999)
        with subprocess.Popen([BIN / APP, "roads.txt", "-updates=asks", "-o=out"], cwd=self.folder,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            while process.stdout.readline() not in (b"a 0\n", b""):
                pass
            wait_until(lambda: bytes_waiting(process.stdout) and is_blocked(process))
            process.terminate()
            self.assertNotEqual(process.wait(HANG_SECONDS), 0)
        self.assertIn("f 7\n", self.read("out"))

    def test_outputs_are_checked_first_and_a_graph_is_never_lost(self):
        self.assertEqual(self.follow("? a\n", "-save=x.gr", status=1)[0], [])
        self.assertEqual(self.follow("? a\n", "-save=x.csv", "-o=no/out", status=1)[0], [])
        self.write("n.el", "0 1\n")
        message = self.execute(APP, "n.el", "-updates=-", "-save=x.gr", "-o=out", status=1,
                               input=b"+ 1 99999999999\n").stderr.decode()
        self.assertIn("kept in x.gr.rescued.graphml", message)
        self.assertEqual(self.size("x.gr.rescued.graphml"), (3, 2))
        self.assertEqual(self.read("out"), "0 0\n1 1\n99999999999 2\n")
        self.follow("+ a c 1\n", "-save=x.csv", "-o=/dev/full", status=1)
        self.assertEqual(self.size("x.csv"), (5, 4))

    def test_updates_as_spreadsheets_save_them(self):
        for text in ("+,c,New York,2.5\n-,a,b,\n+,a,b,1\n,,,\n?,New York,,\n",
                     "\ufeffop;source;target;weight\r\n+;c;New York;2,5\r\n-;a;b;\r\n+;a;b;1\r\n"
                     "?;New York;;\r\n",
                     '"op","from","to","w"\n"+","c","New York",2.5\n\'+,a,b,1\n"?","New York"',
                     "op\tsource\ttarget\tweight\n+\tc\tNew York\t2.5\n+\ta\tb\t1\n?\tNew York\n"):
            self.assertEqual(self.follow(text)[0], ["New York 4.5"], text)
        for text, words in (("op,target,source\n+,a,b\n", ":1: the columns must be"),
                            ("op,source,target,time\n+,a,b,9\n", ":1: the columns must be"),
                            ("+;a;b;1.200\n", "may part thousands"),
                            ("+ a b\nop,source,target\n", ":2: 'op,source,target' is not")):
            self.assertIn(words, self.follow(text, status=1)[1])

    def test_an_unknown_node_gets_a_warning(self):
        answers, warnings = self.follow("? z\n? a\n")
        self.assertEqual(answers, ["z inf", "a 0"])
        self.assertEqual(warnings, f"{APP}: standard input:1: warning: there is no node z\n")

    def test_several_analyses(self):
        answers, _ = self.follow("+ c d 3\n? e\n", "-algo=sssp,wcc,bfs", "-csv=out", "-watch")
        self.assertEqual(answers, ["sssp d 9", "sssp e 11", "wcc d a", "wcc e a", "bfs d 3",
                                   "bfs e 4", "e 11 a 4"])
        self.assertEqual(self.read("out").splitlines()[::5],
                         ["node,distance,component,depth", "e,11,a,4"])
        self.assert_fails(2, "each name once", APP, "g.gr", "-algo=bfs,bfs")

    def test_paths(self):
        self.assertEqual(self.follow("path c\npath a\npath e\n+ a c 2\npath c\n")[0],
                         ["c: a b c", "a: a", "e:", "c: a c"])
        self.assertEqual(self.follow("+ e c\npath d\n", "-algo=wcc")[0], ["d: a b c e d"])
        self.assertIn("has no path", self.follow("path a\n", "-algo=pagerank", status=1)[1])

    def test_removing_a_node(self):
        answers, warnings = self.follow("remove b\n? c\nremove b\nremove e\n+ a e 1\n", "-o=out")
        self.assertEqual(answers, ["c inf"])
        self.assertIn(":3: warning: there is no node b to remove", warnings)
        self.assertEqual(self.read("out"), "a 0\nc inf\nd inf\ne 1\n")

    def test_transactions_and_versions(self):
        answers, warnings = self.follow(
            "+ c d 1\nbegin\n- a b\n+ a b 5\n- d e\ncommit\nversion\nat 1 e\nat 2 e\nchanges 1\n"
            "changes 2\n+ a z\n- a unknown\n? a\nat 1 e\n", "-versions=2")
        self.assertEqual(answers, ["version 2", "e 9", "e inf", "changes 1: d e", "changes 2: e",
                                   "a 0", "e ?"])
        self.assertIn("version 1 are no longer kept", warnings)
        for text, words in (("begin\n? a\n", ":2: '?' cannot be within"), ("commit\n", "no trans"),
                            ("at 0 a\n", "-versions N"), ("begin\n+ a z\n", ":1: this trans")):
            self.assertIn(words, self.follow(text, "-o=out", status=1)[1])
            self.assertNotIn("z", self.read("out"))


if __name__ == "__main__":
    unittest.main()

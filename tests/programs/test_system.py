"""Descriptors, mounts, owners, terminals, and files that change while they are in use."""
import fcntl
import os
import pty
import re
import shutil
import struct
import subprocess
import unittest

from gr_files import encode_gr, random_graph
from harness import (BIN, HANG_SECONDS, ProgramTest, bytes_waiting, is_blocked, parse_values,
                     wait_until)


class System(ProgramTest):
    def start(self, program, *arguments, **options):
        process = subprocess.Popen([BIN / program, *arguments], cwd=self.folder, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def depth_lines(self):
        return self.execute("abel-bfs", "g.gr", "-o", "-").stdout.decode()

    def test_a_descriptor_is_written_through(self):
        for name in ("/dev/stderr", "/dev/fd/{}", "/proc/self/fd/{}", "log",
                     f"/proc/{os.getpid()}/fd/{{}}"):
            with self.subTest(name), open(self.folder / self.write("log", "before\n"), "a") as log:
                held = ({"stderr": log} if "{}" not in name
                        else {} if str(os.getpid()) in name else {"pass_fds": [log.fileno()]})
                self.execute("abel-bfs", "g.gr", "-o", name.format(log.fileno()), **held)
                log.write("after\n")
                log.flush()
                self.assertEqual(self.read("log"), f"before\n{self.depth_lines()}after\n")

    def test_a_descriptor_for_reading_is_left_alone(self):
        with open(self.folder / self.write("kept", "text")) as file:
            self.assert_fails(1, "open for reading only", "abel-bfs", "g.gr", "-o", "/dev/stdin",
                              stdin=file)
        self.assertEqual(self.read("kept"), "text")

    def test_a_gr_is_built_within_a_budget_through_a_descriptor(self):
        self.convert("g.gr", "plain.gr", "-memory=1M")
        with open(self.folder / "held.gr", "wb") as file:
            self.convert("g.gr", f"/dev/fd/{file.fileno()}", "-memory=1M", pass_fds=[file.fileno()])
        self.assertEqual(self.read_bytes("held.gr"), self.read_bytes("plain.gr"))

    def test_standard_output_that_does_not_block(self):
        self.write_graph("long.gr", random_graph(30000, 20000))
        for job in (("abel-cc", "long.gr", "-o", "-"),
                    ("abel-betweenness", "long.gr", "-singleSource", "-output", "-statFile=s")):
            reader, writer = os.pipe()
            os.set_blocking(writer, False)
            size = fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
            process = self.start(*job, stdout=writer, stderr=subprocess.DEVNULL)
            os.close(writer)
            wait_until(lambda: process.poll() is not None
                       or bytes_waiting(reader) >= size // 2 and is_blocked(process))
            with open(reader, "rb") as stream:
                self.assertEqual(stream.read(), self.execute(*job).stdout)
            self.assertEqual(process.wait(), 0)

    def test_standard_input_that_does_not_block(self):
        for job, text in ((("abel-bfs", "-"), b"0 1\n"), (("abel-stream", "-"), b"0 1\n"),
                          (("abel-incremental", "g.gr", "-updates", "-"), b"? 0\n")):
            reader, writer = os.pipe()
            os.set_blocking(reader, False)
            os.write(writer, text)
            process = self.start(*job, stdin=reader, stdout=subprocess.DEVNULL)
            wait_until(lambda: process.poll() is not None
                       or not bytes_waiting(reader) and is_blocked(process))
            os.close(writer)
            os.close(reader)
            self.assertEqual(process.wait(), 0, job)

    def test_a_bind_mounted_file(self):
        if subprocess.run("unshare -rm true", shell=True, capture_output=True).returncode:
            self.skipTest("no mount namespace can be made")
        self.write("inside", "")
        self.write("outside", "old\n" * 9999)
        launcher = (shutil.which("unshare"), "-rm", "sh", "-c",
                    'mount --bind outside inside && exec "$@"', "sh", BIN / "abel-bfs")
        self.output(*launcher, "g.gr", "-o", "inside")
        self.assertEqual(self.read("outside"), self.depth_lines())
        self.assertEqual(self.files(), ["g.gr", "inside", "outside"])

        graph = self.read_bytes("g.gr")
        self.write("outside", graph)
        message = self.execute(*launcher, "inside", "-o", "inside", status=1).stderr.decode()
        self.assertEqual(self.read_bytes("outside"), graph)
        self.assertEqual(self.read(re.search(r"being read.* kept in (.*)", message)[1]),
                         self.depth_lines())

    @unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")
    def test_a_replaced_file_keeps_its_owner(self):
        os.chown(self.folder / self.write("depths", "old"), 1234, 5678)
        self.output("abel-bfs", "g.gr", "-o", "depths")
        about = (self.folder / "depths").stat()
        self.assertEqual((about.st_uid, about.st_gid), (1234, 5678))
        self.assertEqual(len(parse_values(self.read("depths"))), 200)

    def test_a_replaced_file_keeps_its_access_list(self):
        path = self.folder / self.write("depths", "old")
        anyone = 2**32 - 1
        entries = ((1, 6, anyone), (2, 6, 1234), (4, 0, anyone), (16, 6, anyone), (32, 0, anyone))
        listed = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *row) for row in entries)
        try:
            os.setxattr(path, "system.posix_acl_access", listed)
        except OSError:
            self.skipTest("this file system has no access lists")
        self.output("abel-bfs", "g.gr", "-o", "depths")
        self.assertEqual(os.getxattr(path, "system.posix_acl_access"), listed)

    def test_notes_do_not_land_in_the_output_when_standard_error_is_closed(self):
        self.write("in.el", "0 1\n5 6\n")
        for flags in ((), ("-memory=1M",)):
            self.execute("graph-convert", "in.el", "x.gr", *flags, preexec_fn=lambda: os.close(2))
            self.assertEqual(self.size("x.gr"), (7, 2))

    def test_outputs_are_checked_before_the_work(self):
        os.symlink("r", self.folder / "link")
        for status, words, *job in (
                (2, "-o and -statFile cannot both", "abel-bfs", "g.gr", "-o=./r", "-statFile=link"),
                (2, "-trace would replace the input", "abel-bfs", "g.gr", "-trace=g.gr"),
                (2, "cannot both go", "graph-convert", "g.gr", "x.gr", "-idMap=x.gr"),
                (2, "would replace the input", "graph-convert", "g.gr", "x.gr", "-idMap=g.gr"),
                (1, "no/depths: No such", "abel-bfs", "absent.gr", "-o=no/depths")):
            self.assert_fails(status, words, *job)
        self.assertEqual(self.files(), ["g.gr", "link"])

    def test_a_graph_that_is_cut_short_is_named(self):
        self.write("cut.gr", encode_gr(random_graph(30000, 20000)))
        os.mkfifo(self.folder / "sources")
        process = self.start("abel-betweenness", "cut.gr", "-sourcesToUse=sources", "-noNuma",
                             stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        with open(self.folder / "sources", "w") as sources:  # opens once the graph is loaded
            os.truncate(self.folder / "cut.gr", 0)
            sources.write("0\n")
        self.assertRegex(process.stderr.read().decode(),
                         r"\Aabel-betweenness: /.*/cut\.gr: it was cut short[^\n]*\n\Z")
        self.assertEqual(process.wait(), 1)

    def test_a_terminal_shows_the_share_done_and_the_time_left(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.start("abel-pagerank", "g.gr", "-t=1", "-iterations=2000000000", stderr=terminal,
                   stdout=subprocess.DEVNULL)
        os.close(terminal)
        shown = b""
        while b" left" not in shown and b"... %d s" % HANG_SECONDS not in shown:
            shown += os.read(screen, 4096)
        self.assertRegex(shown, rb"Computing\.\.\. \d+ s; iterating \d+%, [\d.]+ (s|min|h) left")


if __name__ == "__main__":
    unittest.main()

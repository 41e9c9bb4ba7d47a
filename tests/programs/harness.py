"""Runs the built programs, each test in a folder of its own."""
import fcntl
import itertools
import os
import re
import resource
import subprocess
import tempfile
import termios
import time
import unittest
from pathlib import Path

from gr_files import encode_gr, random_graph

BIN = Path(os.environ["ABEL_BIN"]).resolve()
APPS = ("abel-sssp", "abel-bfs", "abel-pagerank")
STAT_HEADER = "STAT_TYPE, REGION, CATEGORY, TOTAL_TYPE, TOTAL"
GRAPH = random_graph()
HANG_SECONDS = 120
SANITIZED = bool(os.environ.get("ABEL_SANITIZE"))
WEIGHTS_NOTE = re.compile(rb"abel-pagerank: note: any weights are ignored.*\n")
UNVISITED = re.compile(
    rb"(\d+) unvisited nodes; this is an error if the graph is strongly connected\n")


def parse_values(text):
    """The values of `id value` lines whose ids count up from 0."""
    rows = [line.split(" ") for line in text.splitlines()]
    if [row[0] for row in rows] != [str(node) for node in range(len(rows))]:
        raise ValueError(f"not one line a node, in order: {text[:200]}")
    return [int(value) if value.isdigit() else float(value) for _, value in rows]


def parse_stats(text):
    """The STAT table, as {(region, category): (stat type, total type, total)}."""
    rows = [line.split(", ", 4) for line in text.split(STAT_HEADER + "\n")[1].splitlines()]
    return {(region, category): (kind, total_type, total)
            for kind, region, category, total_type, total in rows}


def result_lines(text):
    return text.split(STAT_HEADER)[0].splitlines()


def limit_file_size():
    """For preexec_fn: the disk is full after 100 bytes."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


def wait_until(happened, pause=0.001):
    """Calls it until it returns something true, and returns that. Only a hang meets the limit."""
    deadline = time.monotonic() + HANG_SECONDS
    while not (result := happened()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {happened}")
        time.sleep(pause)
    return result


def is_blocked(process):
    """Whether its main thread sleeps, as it does at a full or an empty pipe."""
    return Path(f"/proc/{process.pid}/stat").read_text().rpartition(") ")[2][0] == "S"


def bytes_waiting(pipe):
    return int.from_bytes(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)), "little")


class ProgramTest(unittest.TestCase):
    """Starts with GRAPH in g.gr."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="abel-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.write_graph("g.gr", GRAPH)
        self.next_thread_counts = itertools.cycle((8, 1, 2))

    def thread_counts(self):
        """For one small case. The optimised build runs all, so a sanitizer takes them in turn."""
        return (next(self.next_thread_counts),) if SANITIZED else (1, 2, 8)

    def write_graph(self, name, graph, weight_type="uint32"):
        (self.folder / name).write_bytes(encode_gr(graph, weight_type))
        return name

    def write(self, name, content):
        """Text is written as UTF-8, with its line ends as they are."""
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return self.read_bytes(name).decode()

    def read_bytes(self, name):
        return (self.folder / name).read_bytes()

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def execute(self, program, *arguments, status=0, **options):
        """Asserts the exit status. The options are those of subprocess.run. PageRank's note on
        weights, which nearly every graph here earns, goes to `notes_weights`."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run([BIN / program, *map(str, arguments)], cwd=self.folder,
                              timeout=HANG_SECONDS, **options)
        self.assertEqual(done.returncode, status, (program, arguments, done.stderr))
        self.notes_weights = bool(done.stderr and WEIGHTS_NOTE.search(done.stderr))
        if self.notes_weights:
            done.stderr = WEIGHTS_NOTE.sub(b"", done.stderr)
        return done

    def output(self, program, *arguments, **options):
        """The standard output of a run that succeeds with nothing on standard error."""
        done = self.execute(program, *arguments, **options)
        self.assertEqual(UNVISITED.sub(b"", done.stderr) if str(program).endswith("-cpu")
                         else done.stderr, b"")
        return done.stdout.decode()

    def noted(self, words, program, *arguments, **options):
        """The standard output of a run that succeeds with a note that holds these words."""
        done = self.execute(program, *arguments, **options)
        self.assertRegex(done.stderr.decode(), rf"(?m)^{program}: note: .*{re.escape(words)}")
        return done.stdout.decode()

    def results(self, program, *arguments, **options):
        return result_lines(self.output(program, *arguments, **options))

    def stats(self, program, *arguments):
        return parse_stats(self.output(program, *arguments))

    def threads(self, program, *arguments):
        """Notes are allowed."""
        report = self.execute(program, *arguments).stdout.decode()
        return int(parse_stats(report)["(NULL)", "Threads"][2])

    def values(self, program, *arguments, **options):
        return parse_values(self.execute(program, "-o", "-", *arguments, **options).stdout.decode())

    def values_by_id(self, program, *arguments, **options):
        """{id: value}, with the ids as text. Notes are allowed."""
        text = self.execute(program, "-o", "-", *arguments, **options).stdout.decode()
        rows = (line.rsplit(" ", 1) for line in text.splitlines())
        return {node: int(value) if value.isdigit() else float(value) for node, value in rows}

    def convert(self, *arguments, **options):
        """The notes of a graph-convert that succeeds."""
        return self.execute("graph-convert", *arguments, **options).stderr.decode()

    def info(self, *arguments, **options):
        """The `Name: value` lines of graph-convert -info."""
        text = self.execute("graph-convert", "-info", *arguments, **options).stdout.decode()
        return dict(line.split(": ", 1) for line in text.splitlines() if ": " in line)

    def size(self, *arguments):
        info = self.info(*arguments)
        return int(info["Nodes"]), int(info["Edges"])

    def assert_fails(self, status, words, program, *arguments, **options):
        """The run fails with one line, `program: ...`, that holds these words."""
        message = self.execute(program, *arguments, status=status, **options).stderr.decode()
        self.assertRegex(message, rf"\A{program}: [^\n]+\n\Z")
        self.assertIn(words, message)

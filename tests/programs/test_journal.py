"""abel-incremental -journal: what was acknowledged is there after a kill, a tear or a full disk."""
import contextlib
import csv
import random
import resource
import select
import shutil
import subprocess
import unittest
from collections import Counter
from pathlib import Path

from harness import BIN, SANITIZED, ProgramTest, wait_until

APP = "abel-incremental"
FIRST = "n0 n1 1\n"
QUERY, ANSWER = "? n0\n", b"n0 0\n"
KILLS = 30 if SANITIZED else 200


def draw_transaction(draw, edges, new_name):
    """Its lines, and the edges after it."""
    edges = edges.copy()
    lines = []
    for _ in range(draw.choice((1, 1, 4))):
        if len(edges) > draw.randrange(4, 80):
            edge = draw.choice(sorted(edges))
            if draw.random() < 0.1:
                lines.append(f"remove {edge[1]}")
                edges = Counter({e: n for e, n in edges.items() if edge[1] not in e[:2]})
            else:
                lines.append("- {} {} {}".format(*edge))
                edges -= Counter([edge])
        else:
            edge = (f"n{draw.randrange(9)}", draw.choice((new_name, "n1", "n2")),
                    draw.choice((1, 2, 0.5)))
            lines.append("+ {} {} {}".format(*edge))
            edges[edge] += 1
    if len(lines) > 1:
        lines = ["begin", *lines, "commit"]
    return "".join(f"{line}\n" for line in lines), edges


class Journal(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("first.txt", FIRST)
        self.file = self.folder / "j" / "journal"

    def restored(self, *flags):
        self.execute(APP, "first.txt", "-journal=j", "-save=saved.csv", "-noSync", "-t=1", *flags)
        return Counter((row[0], row[1], float(row[2]) if row[2:] else 1)
                       for row in list(csv.reader(self.read("saved.csv").splitlines()))[1:])

    def start(self, *flags, **options):
        return subprocess.Popen([BIN / APP, "first.txt", "-journal=j", "-updates=-", *flags],
                                cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                stderr=subprocess.PIPE, bufsize=0, **options)

    def write_records(self, *texts):
        """Leaves the journal as a kill does, and gives its size after each text."""
        sizes = []
        with self.start() as process:
            process.stdout.readline()
            for text in texts:
                process.stdin.write(f"{text}? n0\n".encode())
                process.stdout.readline()
                sizes.append(self.file.stat().st_size)
            process.kill()
        return sizes

    def await_writes(self, process, count):
        """Returns after that many changes to the journal's folder, or at an answer."""
        def look():
            with contextlib.suppress(FileNotFoundError):  # a file was renamed meanwhile
                return {path.name: path.stat()[:7] for path in self.file.parent.iterdir()}

        for _ in range(count):
            before = look()
            wait_until(lambda: look() != before or select.select([process.stdout], [], [], 0)[0],
                       pause=0)

    def test_kills_at_any_point(self):
        """Some answers are read. The kill comes as further updates are read or written."""
        draw = random.Random(15)
        edges = self.restored()
        outcomes = Counter()
        for kill in range(KILLS):
            states, text, asked, ends = [edges], "", [], [0]
            for step in range(40):
                lines, after = draw_transaction(draw, states[-1], f"new{kill}_{step}")
                states.append(after)
                text += lines
                if draw.random() < 0.3:
                    text += QUERY
                    asked.append(step + 1)
                    ends.append(len(text))
            awaited = draw.randrange(len(ends)) if kill % 10 else 0
            more = text[ends[awaited]:draw.randint(ends[awaited], len(text))]
            with self.start("-journalLimit=600", f"-t={draw.choice((1, 2, 8))}") as process:
                if kill % 10:
                    process.stdout.readline()
                for start, end in zip(ends, ends[1:awaited + 1]):
                    process.stdin.write(text[start:end].encode())
                    self.assertEqual(process.stdout.readline(), ANSWER)
                process.stdin.write(more.encode())
                if QUERY in more:
                    self.await_writes(process, draw.randrange(4))
                process.kill()
                answered = awaited + process.stdout.read().count(ANSWER)
            edges = self.restored()
            self.assertIn(edges, states[asked[answered - 1] if answered else 0:], kill)
            outcomes[answered > 0] += 1
        self.assertGreater(outcomes[True], KILLS // 4)
        self.assertLess(self.file.stat().st_size, 20 * 40 * KILLS)

    def test_a_torn_last_write_is_dropped(self):
        before, after = self.write_records("+ n1 x 2\n", "+ x y 3\n+ y z 4\n")
        whole = self.file.read_bytes()
        for size in range(before, after, 7):
            for filling in (b"", bytes(after - size)):
                self.file.write_bytes(whole[:size] + filling)
                self.assertEqual(self.restored(), Counter([("n0", "n1", 1), ("n1", "x", 2)]))
        self.write_records("+ x w 5\n")
        self.assertEqual(len(self.restored()), 3)

    def test_damage_is_refused_and_left_alone(self):
        self.execute(APP, "first.txt", "-journal=j", "-journalLimit=1", "-updates=-",
                     input=b"+ n1 x 2\n")
        self.write_records("+ x y 3\n", "+ y z 4\n")
        self.restored()  # a clean end guards the last updates too
        whole = self.file.read_bytes()
        for place in range(0, len(whole) - 48, 5):
            damaged = whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1:]
            self.file.write_bytes(damaged)
            self.assert_fails(1, "damaged", APP, "first.txt", "-journal=j", "-startNode=n0")
            self.assertEqual(self.file.read_bytes(), damaged)
        self.file.write_bytes(whole[:100])
        self.assert_fails(1, "damaged", APP, "first.txt", "-journal=j", "-startNode=n0")

    def test_another_graph_or_writer_is_refused(self):
        with self.start() as process:
            process.stdout.readline()
            self.assert_fails(1, "j: this journal is in use", APP, "g.gr", "-journal=j")
        for text in (FIRST.replace("1\n", "2\n"), FIRST.replace("n1", "n2"), FIRST + "n1 n0 1\n"):
            self.assert_fails(1, "journal of another graph", APP, self.write("other.txt", text),
                              "-journal=j", "-startNode=n0")
        self.assert_fails(2, "would replace the input", APP, "first.txt", "-journal=j",
                          "-save=first.txt")

    def test_a_full_disk_acknowledges_nothing_more(self):
        answered = 0
        with self.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE,
                                                              (500, 500))) as process:
            process.stdout.readline()
            while process.stdin.write(f"+ n0 m{answered} 1\n? n0\n".encode()):
                if process.stdout.readline() != ANSWER:
                    break
                answered += 1
            self.assertEqual(process.wait(), 1)
            self.assertIn(b"journal: File too large", process.stderr.read())
        self.assertGreater(answered, 3)
        self.assertEqual(len(self.restored()), 1 + answered)

    def test_ids_that_are_numbers_or_positions(self):
        for name, new in ((self.write("n.el", "5 9\n"), 7), ("g.gr", 300)):
            shutil.rmtree(self.folder / "j", ignore_errors=True)
            job = (APP, name, "-journal=j", "-algo=wcc", "-symmetrize")
            expected = self.values_by_id(*job, "-updates=-", input=f"+ 9 {new}\n".encode())
            self.assertIn(str(new), expected)
            self.assertEqual(self.values_by_id(*job), expected)

    def test_version_1_still_opens(self):
        self.file.parent.mkdir()
        self.file.write_bytes(bytes.fromhex(Path(__file__).with_name("journal_1.hex").read_text()))
        self.assertEqual(self.restored(), Counter([("n1", "x", 2.5), ("x", "y", 1)]))


if __name__ == "__main__":
    unittest.main()

"""Spin finds no fault in the model of termination detection, and finds each that is put in."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

MODEL = Path(__file__).resolve().with_name("termination.pml")


def verify(*macros):
    with tempfile.TemporaryDirectory(prefix="abel-test-") as folder:
        for command in (["spin", *macros, "-a", MODEL],
                        [os.environ["CC"], "-O1", "-w", "-DSAFETY", "pan.c", "-o", "pan"]):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return subprocess.run(["./pan", "-n"], cwd=folder, capture_output=True, text=True).stdout


class Termination(unittest.TestCase):
    def test_the_protocol_holds_in_every_state(self):
        report = verify()
        self.assertIn("errors: 0", report)
        self.assertNotRegex(report, "not completed|too small")

    def test_broken_variants_are_caught(self):
        for fault in ("NOT_COUNTING_MAIL", "KEEPING_BATCHES", "STEALING_WHILE_IDLE"):
            with self.subTest(fault):
                self.assertIn("assertion violated (unfinished==0)", verify(f"-DBREAK_BY_{fault}"))


if __name__ == "__main__":
    unittest.main()

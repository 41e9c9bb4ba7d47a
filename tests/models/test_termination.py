"""Spin finds no fault in the model of termination detection, and finds each that is put in."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

MODEL = Path(__file__).resolve().with_name("termination.pml")

LOST_WORK = "pan:1: assertion violated (unfinished==0)"
STUCK = "pan:1: invalid end state"
FAULTS = {
    "NOT_COUNTING_MAIL": LOST_WORK,
    "KEEPING_BATCHES": LOST_WORK,
    "STEALING_WHILE_IDLE": LOST_WORK,
    "WAITING_IN_TAKE": STUCK,
    "NEGLECTING_IDLE_PARTITIONS": STUCK,
}


def verify(optimisation, *macros):
    with tempfile.TemporaryDirectory(prefix="abel-test-") as folder:
        for command in (["spin", *macros, "-a", MODEL],
                        [os.environ["CC"], optimisation, "-w", "-DSAFETY", "pan.c", "-o", "pan"]):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        search = ["./pan", "-n", "-w22"]
        return subprocess.run(search, cwd=folder, capture_output=True, text=True).stdout


class Termination(unittest.TestCase):
    def test_the_protocol_holds_in_every_state(self):
        report = verify("-O1")
        self.assertIn("errors: 0", report)
        self.assertNotRegex(report, "not completed|too small")

    def test_broken_variants_are_caught(self):
        for fault, symptom in FAULTS.items():
            with self.subTest(fault):
                # These searches are short, so the time goes into compiling.
                self.assertIn(symptom, verify("-O0", f"-DBREAK_BY_{fault}"))


if __name__ == "__main__":
    unittest.main()

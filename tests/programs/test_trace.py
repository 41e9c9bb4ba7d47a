"""-trace, and the example of a speculative loop."""
import json
import re
import unittest

from harness import ProgramTest, wait_until


class Trace(ProgramTest):
    def trace_shows_shared_work(self):
        """Checks the spans of one run. Returns whether a second thread got to take part."""
        self.output("abel-sssp", "k.gr", "-t", 3, "-trace", "t.json")
        events = json.loads(self.read("t.json"))["traceEvents"]
        self.assertEqual([event["args"]["name"] for event in events if event["ph"] == "M"],
                         ["Loops", "Thread 0", "Thread 1", "Thread 2"])
        rows = [[event for event in events if event["ph"] == "X" and event["tid"] == row]
                for row in range(4)]
        steps = (event for event in rows[0] if event["name"] == "SSSP")
        loop = max(steps, key=lambda step: step["dur"])
        activities = {event["name"] for row in rows[1:] for event in row}
        self.assertLessEqual(activities, {"busy", "stealing", "idle"})
        for row in rows:
            for before, after in zip(row, row[1:]):
                self.assertLessEqual(before["ts"] + before["dur"], after["ts"] + 1e-4)
        busy_threads = 0
        for row in rows[1:]:
            inside = [event for event in row if 0 <= event["ts"] - loop["ts"] <= loop["dur"]]
            if not inside:
                continue
            busy_threads += "busy" in {event["name"] for event in inside}
            self.assertAlmostEqual(sum(event["dur"] for event in inside),
                                   inside[-1]["ts"] + inside[-1]["dur"] - inside[0]["ts"], places=2)
        return busy_threads >= 2 and len(activities) == 3

    def test_threads_have_spans_that_fill_each_loop(self):
        self.output("graph-gen", "kron", 13, "k.gr")
        wait_until(self.trace_shows_shared_work)

    def test_a_trace_that_cannot_be_written_is_an_error(self):
        self.assert_fails(1, "no/t.json", "abel-bfs", "g.gr", "-trace", "no/t.json")

    def test_the_bank_keeps_its_money(self):
        self.assertRegex(self.output("../examples/bank"), r"\ATotal 100000, ")
        first, second = (self.output("../examples/bank", "same") for _ in range(2))
        self.assertEqual(first, second)
        self.assertGreater(int(re.search(r"Total 100000, .* conflicts (\d+)", first)[1]), 0)


if __name__ == "__main__":
    unittest.main()

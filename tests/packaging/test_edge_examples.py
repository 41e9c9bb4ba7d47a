"""The examples of edge operators, built as a user would, and what the macros promise a compiler."""
import math
import os
import re
import subprocess
import unittest
from pathlib import Path

from consumer import CC, HEAVY, SOURCE, ConsumerTest, run
from gr_files import Graph, encode_gr, random_graph

LIBRARIES = Path(os.environ["ABEL_BUILD"], "lib")
STRICT = ("-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-pedantic", "-Werror",
          f"-I{SOURCE / 'include'}")
GRAPH = random_graph(2000, 20000)

BOTH_LANGUAGES = """#include <abel/abel.h>
static double larger_function(double *value, abel_site site) {
  for (int i = 1; i < 4; i++)
    abel_reduce_f64((abel_reducer *)site.context, site.worker, *value / i);
  return *value / (double)site.degree;
}
static bool add(double *value, double more) { return (*value += more) > 1; }
ABEL_DEFINE_EDGE_OPERATOR(spread, double, double, .send_at = larger_function, .receive = add)
abel_edge_operator bound(double *values) { return spread(values, NULL); }

#define combine(a, b) ((a) + (b))
static void compute(abel_vertex *vertex, int *value, const int *got) {
  abel_broadcast(vertex, got ? got : value);
}
ABEL_DEFINE_PREGEL(gossip, int, int, compute, combine)
const abel_pregel_program *program(void) { return &gossip; }
"""


def settled(start, unreached, extend, better):
    values = {0: start}
    changed = True
    while changed:
        changed = False
        for a, b, weight in GRAPH.edges:
            if a in values and better(offer := extend(values[a], weight), values.get(b, unreached)):
                values[b], changed = offer, True
    return values


class EdgeExamples(ConsumerTest):
    def outcome(self, name, graph):
        source, program = SOURCE / "examples" / f"edge_{name}.c", self.folder / name
        self.assertLessEqual(len(source.read_text().splitlines()), 70)
        run(CC, "-O2", *STRICT, source, f"-L{LIBRARIES}", "-label", "-o", program)
        self.graph_file.write_bytes(encode_gr(graph))
        return subprocess.run([program, self.graph_file], capture_output=True, text=True,
                              env={**os.environ, "LD_LIBRARY_PATH": str(LIBRARIES)})

    def answer(self, name):
        *trials, last = self.outcome(name, GRAPH).stdout.splitlines()
        self.assertEqual([re.sub(r"[\d.]+$", "", line) for line in trials], ["Trial Time: "] * 3)
        return last

    def test_shortest_paths(self):
        distances = settled(0, math.inf, lambda a, b: a + b, lambda a, b: a < b)
        self.assertEqual(self.answer("sssp"),
                         f"Sum of visited distances is {sum(distances.values())}")

    def test_a_distance_beyond_32_bits_is_refused(self):
        done = self.outcome("sssp", Graph(3, [(0, 1, 5), (1, 2, HEAVY)]))
        self.assertEqual(done.returncode, 1)
        self.assertIn("does not fit in 32 bits", done.stderr)

    def test_widest_paths(self):
        widths = settled(HEAVY, 0, min, lambda a, b: a > b)
        self.assertEqual(self.answer("widest"), f"Sum of widths is {sum(widths.values()) - HEAVY}")

    def test_pagerank(self):
        degrees, ranks = [0] * GRAPH.nodes, [1.0] * GRAPH.nodes
        for source, _, _ in GRAPH.edges:
            degrees[source] += 1
        for _ in range(20):
            before, ranks = ranks, [0.15] * GRAPH.nodes
            for source, destination, _ in GRAPH.edges:
                ranks[destination] += 0.85 * before[source] / degrees[source]
        self.assertAlmostEqual(float(self.answer("pagerank").split()[-1]), max(ranks), places=4)

    def compiled(self, text, *flags):
        (self.folder / "op.c").write_text(text)
        run(CC, *flags, "-c", self.folder / "op.c", "-o", self.folder / "op.o")
        return run("nm", self.folder / "op.o")

    def test_the_macros_compile_at_every_level_and_as_cpp(self):
        for level in ("-O0", "-Og", "-O1", "-Os"):
            self.assertIn("spread_abel_run", self.compiled(BOTH_LANGUAGES, *STRICT, level))
        self.assertIn("spread_abel_run",
                      self.compiled(BOTH_LANGUAGES, *STRICT, "-std=c++17", "-x", "c++"))

    def test_a_larger_function_is_inlined(self):
        self.assertNotIn("larger_function", self.compiled(BOTH_LANGUAGES, *STRICT, "-O2"))

    def test_a_function_of_the_wrong_type_does_not_compile(self):
        with self.assertRaisesRegex(AssertionError, "incompatible"):
            self.compiled(BOTH_LANGUAGES.replace("double more", "float more"), STRICT[-1])


if __name__ == "__main__":
    unittest.main()

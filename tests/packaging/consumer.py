"""Builds and runs the example as a user's project would."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from gr_files import Graph, encode_gr

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parent.parent
EXAMPLE = SOURCE / "examples" / "sssp.c"
CC = os.environ["CC"]
CMAKE = os.environ["CMAKE"]
os.environ.pop("HWLOC_PLUGINS_PATH", None)  # as users have it, and not as the presets do

# Node 1 is nearer by way of node 2, node 4 lies beyond 2^32, and node 5 is out of reach.
HEAVY = 2**32 - 1
GRAPH = Graph(6, [(0, 1, 9), (0, 2, 1), (2, 1, 2), (1, 3, HEAVY), (3, 4, HEAVY), (5, 0, 1)])
DISTANCE_SUM = 3 + 1 + (3 + HEAVY) + (3 + 2 * HEAVY)


def run(*command, **variables):
    """The standard output of a command that must succeed, with these environment variables."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                          env={**os.environ, **{name: str(v) for name, v in variables.items()}})
    if done.returncode != 0:
        raise AssertionError(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


class ConsumerTest(unittest.TestCase):
    """The tests of a class share one folder, with GRAPH in `graph_file`."""

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="abel-test-")
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.graph_file = cls.folder / "g.gr"
        cls.graph_file.write_bytes(encode_gr(GRAPH))

    def build_project(self, project, *definitions):
        """Returns the project's `sssp` program."""
        build = self.folder / f"build-{project.name}"
        run(CMAKE, "-S", project, "-B", build, f"-DEXAMPLE={EXAMPLE}", *definitions)
        run(CMAKE, "--build", build, "--parallel", 2)
        return build / "sssp"

    def assert_works(self, program, shared, **variables):
        self.assertEqual(run(program, self.graph_file, **variables), f"{DISTANCE_SUM}\n")
        self.assertEqual("[libabel.so" in run("readelf", "--dynamic", program), shared)

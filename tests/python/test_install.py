"""A wheel that is built from the source distribution installs, and works away from the checkout."""
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
PROGRAM = """import abel, importlib.metadata as installed
print(abel.sssp(abel.Graph(([0, 1], [1, 2], [2, 3])), 0), abel.__file__)
assert abel.__version__ == installed.version("abel")
print(installed.entry_points(group="networkx.backend_info")["abel"].load()()["backend_name"])"""


class Install(unittest.TestCase):
    def python(self, folder, *arguments, **variables):
        done = subprocess.run([sys.executable, *map(str, arguments)], cwd=folder, text=True,
                              capture_output=True, env={**os.environ, **variables})
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_a_wheel(self):
        with tempfile.TemporaryDirectory() as folder:
            self.python(SOURCE, "setup.py", "egg_info", "-e", folder, "sdist", "-d", folder)
            # With abel-src beside the build folder, as in packaging/test_fetch_content.py, ccache
            # serves both.
            archive, = Path(folder).glob("*.tar.gz")
            shutil.unpack_archive(archive, folder)
            source = Path(str(archive).removesuffix(".tar.gz")).rename(f"{folder}/abel-src")
            with open(source / "setup.cfg", "a") as settings:
                settings.write(f"[build]\nbuild_temp = {folder}/build\n")
            offline = "--no-index", "--no-deps"
            # Unoptimised, which builds several times faster.
            self.python(folder, "-m", "pip", "wheel", *offline, "--no-build-isolation", source,
                        CMAKE_BUILD_TYPE="None", CCACHE_BASEDIR=folder)
            shutil.rmtree(source)
            self.python(folder, "-m", "pip", "install", *offline, "--target", "site",
                        *Path(folder).glob("*.whl"))
            self.assertEqual(self.python(folder, "-c", PROGRAM, PYTHONPATH=f"{folder}/site"),
                             f"[0. 2. 5.] {folder}/site/abel/__init__.py\nabel\n")


if __name__ == "__main__":
    unittest.main()

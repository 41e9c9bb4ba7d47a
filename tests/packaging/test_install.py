"""An installed Abel serves by find_package and by pkg-config, also after it is moved."""
import os
import shlex
import unittest

from consumer import CC, CMAKE, DISTANCE_SUM, EXAMPLE, HERE, ConsumerTest, run


class Install(ConsumerTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        run(CMAKE, "--install", os.environ["ABEL_BUILD"], "--prefix", cls.folder / "staging")
        cls.prefix = (cls.folder / "staging").rename(cls.folder / "prefix")
        cls.libraries = next(cls.prefix.rglob("libabel.a")).parent

    def pkg_config(self, *flags):
        return shlex.split(run("pkg-config", *flags, "abel",
                               PKG_CONFIG_PATH=self.libraries / "pkgconfig"))

    def test_find_package_shared(self):
        program = self.build_project(EXAMPLE.parent, f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.assert_works(program, shared=True)

    def test_find_package_static(self):
        program = self.build_project(HERE / "static", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.assert_works(program, shared=False)

    def test_pkg_config_shared(self):
        program = self.folder / "shared"
        run(CC, EXAMPLE, "-o", program, *self.pkg_config("--cflags", "--libs"))
        self.assert_works(program, shared=True, LD_LIBRARY_PATH=self.libraries)

    def test_pkg_config_static(self):
        program = self.folder / "static"
        # Abel's dependencies stay shared, so what only their static forms need may be absent.
        modules = self.pkg_config("--print-requires-private")
        needless = (set(run("pkg-config", "--libs", "--static", *modules).split())
                    - {*run("pkg-config", "--libs", *modules).split(), "-lm", "-pthread"})
        flags = [flag for flag in self.pkg_config("--cflags", "--libs", "--static")
                 if flag not in needless]
        run(CC, EXAMPLE, "-o", program,
            *("-l:libabel.a" if flag == "-label" else flag for flag in flags))
        self.assert_works(program, shared=False)

    def test_the_shared_library_exports_only_what_the_headers_declare(self):
        headers = "".join(path.read_text() for path in self.prefix.rglob("*.h"))
        symbols = run("nm", "--dynamic", "--defined-only", "--format=just-symbols",
                      self.libraries / "libabel.so").split()
        self.assertIn("abel_for_each", symbols)
        self.assertEqual([name for name in symbols if f"{name}(" not in headers], [])

    def test_only_the_mpi_library_links_mpi(self):
        self.assertNotIn("libmpi", run("readelf", "--dynamic", self.libraries / "libabel.so"))
        if (self.libraries / "libabel-mpi.so").exists():
            program = self.build_project(HERE / "mpi", f"-DCMAKE_PREFIX_PATH={self.prefix}")
            self.assertEqual(run(program, self.graph_file), f"{DISTANCE_SUM}\n")
            self.assertIn("[libabel-mpi.so", run("readelf", "--dynamic", program))

    @unittest.skipUnless(os.environ["ABEL_HAS_PROGRAMS"] == "1", "the programs are not built")
    def test_programs_and_their_links(self):
        link = self.prefix / "bin" / "sssp-cpu"
        self.assertEqual(os.readlink(link), "abel-sssp")
        self.assertIn(f"Sum of visited distances is {DISTANCE_SUM}\n", run(link, self.graph_file))


if __name__ == "__main__":
    unittest.main()

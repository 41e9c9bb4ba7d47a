"""Each public header stands alone, in strict C11 and C++17."""
import os
import unittest

from consumer import CC, EXAMPLE, SOURCE, run

HEADERS = sorted(path for path in (SOURCE / "include" / "abel").glob("*.h") if path.stem != "mpi")
STRICT = ("-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-pedantic", "-Werror",
          f"-I{SOURCE / 'include'}")


class Headers(unittest.TestCase):
    def assert_each_compiles(self, *language):
        self.assertGreater(len(HEADERS), 1)
        # As the main file, a header would be blamed for the inline functions that it leaves unused.
        run(CC, *STRICT, "-Wno-unused-function", "-fsyntax-only", *language, *HEADERS)

    def test_c11(self):
        self.assert_each_compiles("-std=c11", "-x", "c")

    def test_cpp17(self):
        self.assert_each_compiles("-std=c++17", "-x", "c++")

    def test_the_umbrella_includes_every_other(self):
        umbrella = (SOURCE / "include" / "abel" / "abel.h").read_text()
        self.assertEqual([path.name for path in HEADERS if f"<abel/{path.name}>" not in umbrella],
                         ["abel.h"])

    def test_forced_inlining_works_at_every_optimisation_level(self):
        for level in ("-O0", "-Og", "-O1", "-Os", "-O3"):
            with self.subTest(level):
                run(CC, *STRICT, "-std=c11", level, "-S", EXAMPLE, "-o", os.devnull)


if __name__ == "__main__":
    unittest.main()

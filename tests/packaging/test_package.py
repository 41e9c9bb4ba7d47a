"""The Debian package, unpacked outside the checkout: its programs, man pages and completion."""
import gzip
import os
import re
import unittest

from consumer import DISTANCE_SUM, ConsumerTest, run


class Package(ConsumerTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        run(os.environ["CPACK"], "--config", f"{os.environ['ABEL_BUILD']}/CPackConfig.cmake",
            "-B", cls.folder)
        cls.package, = cls.folder.glob("abel_*.deb")
        run("dpkg-deb", "--extract", cls.package, cls.folder / "root")
        cls.usr = cls.folder / "root" / "usr"

    def test_it_runs_the_main_job_and_names_its_dependencies(self):
        self.assertIn(f"Sum of visited distances is {DISTANCE_SUM}\n",
                      run(self.usr / "bin" / "sssp-cpu", self.graph_file))
        self.assertIn("libhwloc", run("dpkg-deb", "--field", self.package, "Depends"))

    def test_each_man_page_has_the_flags_of_help(self):
        for program in (self.usr / "bin").iterdir():
            page = gzip.decompress((self.usr / f"share/man/man1/{program.name}.1.gz").read_bytes())
            flags = re.findall(r"^  (-\w+)", run(program, "-help"), re.MULTILINE)
            self.assertIn("-t", flags)
            self.assertEqual([flag for flag in flags if f"\\fB\\{flag}" not in page.decode()], [])

    def complete(self, *words):
        script = self.usr / "share/bash-completion/completions" / words[0]
        return run("bash", "-c", 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                   'read -ra how < <(complete -p "$1"); "${how[-2]}"; echo "${COMPREPLY[@]}"',
                   script, *words).split()

    def test_completion(self):
        self.assertEqual(self.complete("abel-sssp", "-sy"), ["-symmetricGraph", "-symmetrize"])
        self.assertEqual(self.complete("sssp-cpu", "-algo", "top"), ["topo", "topoTile"])
        self.assertEqual(self.complete("abel-bfs", "-exec", "=", "S"), ["SERIAL"])
        self.assertEqual(self.complete("graph-convert", "-gr2mt"), ["-gr2mtx"])
        self.assertEqual(self.complete("abel-sssp", "ro"), [])


if __name__ == "__main__":
    unittest.main()

"""Each C block in the docs is a whole program, which prints the text block that follows it. Each
console block runs as it is shown. Each link between the docs leads somewhere."""
import doctest
import os
import re
import subprocess
import unittest
from pathlib import Path

from consumer import CC, SOURCE, ConsumerTest, run

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
LIBRARIES = Path(os.environ["ABEL_BUILD"], "lib")

# A command, with its here-document if it has one, and what it prints.
EXCHANGE = re.compile(r"^\$ (.*<<'END'.*\n(?:.*\n)*?END\n|.*\n)((?:(?!\$ ).*\n)*)", re.MULTILINE)


def anchors(page):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)}


class Docs(ConsumerTest):
    def test_the_code_runs(self):
        text = "".join(page.read_text() for page in PAGES)
        blocks = re.findall(r"```c\n([^`]*)```\s*```text\n([^`]*)```", text)
        self.assertEqual(len(blocks), text.count("```c\n"))
        self.assertGreater(len(blocks), 3)
        for code, printed in blocks:
            with self.subTest(code):
                (self.folder / "doc.c").write_text(code)
                run(CC, "-std=c11", "-Wall", "-Wextra", "-Wconversion", "-Werror",
                    f"-I{SOURCE / 'include'}", self.folder / "doc.c", f"-L{LIBRARIES}", "-label",
                    "-o", self.folder / "doc")
                self.assertEqual(run("env", "-C", self.folder, "./doc", LD_LIBRARY_PATH=LIBRARIES),
                                 printed)

    @unittest.skipUnless(os.environ["ABEL_HAS_PROGRAMS"] == "1", "the programs are not built")
    def test_the_commands_run(self):
        """A page's commands share a folder. Statistics are left out, and ... matches any text."""
        path = f"{LIBRARIES.parent / 'bin'}:{os.environ['PATH']}"
        for page in PAGES:
            (folder := self.folder / page.stem).mkdir()
            for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL):
                for command, shown in EXCHANGE.findall(block):
                    printed = subprocess.run(
                        command, shell=True, cwd=folder, env={**os.environ, "PATH": path},
                        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                        text=True, timeout=60).stdout
                    printed = re.sub(r"(?m)^(STAT|PARAM)(_TYPE)?, .*\n", "", printed)
                    with self.subTest(page=page.name, command=command):
                        self.assertTrue(doctest.OutputChecker().check_output(
                            shown, printed, doctest.ELLIPSIS), printed)

    def test_the_links_resolve(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), (page, path))
                self.assertTrue(not anchor or anchor in anchors(target), (page, path, anchor))

    def test_the_reference_names_every_header(self):
        reference = (SOURCE / "docs" / "library.md").read_text()
        self.assertEqual([header.name for header in (SOURCE / "include" / "abel").glob("*.h")
                          if f"`{header.name}`" not in reference], [])


if __name__ == "__main__":
    unittest.main()

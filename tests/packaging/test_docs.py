"""Each C block in the docs is a whole program, which prints the text block that follows it. Each
link between the docs leads somewhere."""
import os
import re
import unittest
from pathlib import Path

from consumer import CC, SOURCE, ConsumerTest, run

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
LIBRARIES = Path(os.environ["ABEL_BUILD"], "lib")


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
                self.assertEqual(run(self.folder / "doc", LD_LIBRARY_PATH=LIBRARIES), printed)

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

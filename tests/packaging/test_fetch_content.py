"""FetchContent builds the library from a git URL, and nothing else of Abel."""
import os
import shutil
import unittest

from consumer import HERE, SOURCE, ConsumerTest, run

# Without tests/, so a user cannot come to need Criterion.
FOLDERS = ("cmake", "include", "runtime", "worklists", "graphs", "engines", "algorithms")


class FetchContent(ConsumerTest):
    def make_repository(self):
        repository = self.folder / "repository"
        for name in FOLDERS:
            if (SOURCE / name).exists():
                shutil.copytree(SOURCE / name, repository / name)
        for name in ("CMakeLists.txt", "LICENSE"):
            shutil.copy(SOURCE / name, repository)
        # Under a git hook, these would point the commands below at the real repository.
        for name in run("git", "rev-parse", "--local-env-vars").split():
            os.environ.pop(name, None)
        identity = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
        for command in ("init --initial-branch=main", "add .", "commit --message=Snapshot"):
            run("git", "-C", repository, *identity, *command.split(), GIT_CONFIG_GLOBAL=os.devnull)
        return repository

    def test_example(self):
        # With abel-src beside the build folder, as in python/test_install.py, ccache serves both.
        os.environ["CCACHE_BASEDIR"] = str(self.folder)
        program = self.build_project(HERE / "fetched", f"-DFETCHCONTENT_BASE_DIR={self.folder}",
                                     f"-DREPOSITORY={self.make_repository().as_uri()}")
        self.assert_works(program, shared=True)
        self.assertEqual(list(self.folder.rglob("abel-sssp")), [])
        self.assertIn("CMAKE_BUILD_TYPE:STRING=\n", (program.parent / "CMakeCache.txt").read_text())


if __name__ == "__main__":
    unittest.main()

"""Other people's graphs, which are not part of the project."""
import os
import unittest
from pathlib import Path


def data_file(name):
    """A file under ABEL_TEST_DATA. Skips the test if it is absent."""
    path = Path(os.environ["ABEL_TEST_DATA"], name).resolve()
    if not path.exists():
        raise unittest.SkipTest(f"{path} is absent")
    return path

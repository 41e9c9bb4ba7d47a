"""Has CMake build the library that the Python package carries."""

import os
import re
import subprocess
from pathlib import Path

from setuptools import Extension, setup  # type: ignore[import]
from setuptools.command.build_ext import build_ext  # type: ignore[import]

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        build = Path(self.build_temp).resolve()
        subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DABEL_BUILD_PYTHON=ON",
                        "-DABEL_BUILD_PROGRAMS=OFF", "-DABEL_WITH_MPI=OFF"], check=True)
        subprocess.run(["cmake", "--build", build, "--target", "abel_python", "--parallel",
                        str(len(os.sched_getaffinity(0)))], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        self.copy_file(str(build / "python" / "abel" / "_libabel.so"), str(target))


setup(
    version=re.findall(r'ABEL_VERSION "(.+)"', (ROOT / "include/abel/base.h").read_text())[0],
    package_dir={"": "python"},
    packages=["abel", "abel_networkx"],
    package_data={"abel": ["py.typed"]},
    ext_modules=[Extension("abel._libabel", [])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": "build/setuptools"}},
)

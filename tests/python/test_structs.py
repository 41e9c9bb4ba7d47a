"""ctypes must lay each struct out as the C compiler does."""
import ctypes
import os
import subprocess
import unittest
from pathlib import Path

from abel import _structs

SOURCE = Path(__file__).resolve().parents[2]


class Structs(unittest.TestCase):
    def test_sizes_and_offsets(self):
        claims = []
        for struct in vars(_structs).values():
            if hasattr(struct, "_fields_"):
                name = struct.__name__
                claims.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
                claims += [f"offsetof({name}, {field}) == {getattr(struct, field).offset} && "
                           f"sizeof((({name} *)0)->{field}) == {ctypes.sizeof(kind)}"
                           for field, kind in struct._fields_]
        self.assertGreater(len(claims), 100)
        code = '#include "graphs/ids.h"\n#include <abel/abel.h>\n' + "".join(
            f'_Static_assert({claim}, "{claim}");\n' for claim in claims)
        subprocess.run([os.environ["CC"], "-fsyntax-only", f"-I{SOURCE}", f"-I{SOURCE}/include",
                        "-xc", "-"], input=code, text=True, check=True)


if __name__ == "__main__":
    unittest.main()

"""The loops from C++, and through a foreign-function interface."""
import ctypes
import os
import signal
import subprocess
import unittest
from pathlib import Path

from consumer import CC, SOURCE, ConsumerTest, run

LIBRARIES = Path(os.environ["ABEL_BUILD"], "lib")
PROGRAM = """
#include <abel/abel.h>
#include <stdexcept>
#include <unistd.h>
#include <utility>
#include <vector>
using item = ITEM;
static void visit(abel_loop *loop, item given, void *thrower) {
  if (loop->worker->thread == *static_cast<unsigned *>(thrower)) throw std::runtime_error("odd");
  if (*static_cast<unsigned *>(thrower) < 2) pause();  // leaves the other item to the thrower
  if (given.first) abel_push(loop, &given, sizeof given);
}
#ifdef STAMPED
ABEL_DEFINE_FOR_EACH(visit_all, item, visit)
int main(int count, char **) {
  abel_runtime *runtime;
  abel_runtime_options options = {};
  options.threads = 2;
  unsigned thrower = static_cast<unsigned>(count - 1);
  const item items[2] = {};
  abel_work work = {};
  work.items = items;
  work.count = 2;
  const abel_chunked_options at_home = {1, true};
  try {
    return abel_runtime_create(&runtime, &options) ||
           visit_all(runtime, abel_fifo(&at_home), work, &thrower);
  } catch (...) {
    return 2;
  }
}
#endif
"""


class Cpp(ConsumerTest):
    def compile(self, item, *flags):
        (self.folder / "loop.cpp").write_text(PROGRAM)
        return run(CC, "-std=c++17", f"-DITEM={item}", f"-I{SOURCE / 'include'}",
                   self.folder / "loop.cpp", *flags)

    def test_an_item_with_a_container_does_not_compile(self):
        for words, flags in (("trivially copyable", ["-DSTAMPED"]), ("deleted", [])):
            with self.assertRaisesRegex(AssertionError, f"error: .*{words}"):
                self.compile("std::pair<int, std::vector<int>>", "-fsyntax-only", *flags)

    def test_an_exception_terminates_on_any_thread(self):
        program = self.folder / "loop"
        self.compile("std::pair<int, int>", "-DSTAMPED", "-O2", f"-L{LIBRARIES}", "-label",
                     "-lstdc++", f"-Wl,-rpath,{LIBRARIES}", "-o", program)
        for thrower in (0, 1):
            done = subprocess.run([program, *["more"] * thrower], capture_output=True, text=True,
                                  timeout=120)
            self.assertEqual(done.returncode, -signal.SIGABRT)
            self.assertIn("odd", done.stderr)
        run(program, "no", "thrower")


class Worklist(ctypes.Structure):
    _fields_ = [("policy", ctypes.c_void_p), ("options", ctypes.c_void_p)]


class Work(ctypes.Structure):
    _fields_ = [("item_size", ctypes.c_size_t), ("items", ctypes.c_void_p),
                ("count", ctypes.c_uint64), ("seed", ctypes.c_void_p), ("name", ctypes.c_char_p),
                ("threads", ctypes.c_uint), ("range", ctypes.c_bool), ("first", ctypes.c_uint64),
                ("bag", ctypes.c_void_p)]


class Python(unittest.TestCase):
    def test_an_operator_pushes_and_sends_through_symbols(self):
        abel = ctypes.CDLL(LIBRARIES / "libabel.so")
        abel.abel_owner_computes.restype = Worklist
        abel.abel_loop_worker.restype = ctypes.c_void_p
        size = ctypes.c_size_t(4)
        seen = []

        @ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.POINTER(ctypes.c_uint32), ctypes.c_void_p)
        def visit(address, item, _):
            loop = ctypes.c_void_p(address)
            seen.append((item[0], abel.abel_stopped(ctypes.c_void_p(abel.abel_loop_worker(loop)))))
            child = [ctypes.byref(ctypes.c_uint32(3 * item[0] + i)) for i in (1, 2, 3)]
            if item[0] < 40:
                abel.abel_push(loop, child[0], size)
                abel.abel_push_at(loop, ctypes.c_uint64(7), child[1], size)
                abel.abel_send(loop, 0, child[2], size)

        runtime = ctypes.c_void_p()
        abel.abel_stopped.restype = ctypes.c_bool
        self.assertEqual(abel.abel_runtime_create(ctypes.byref(runtime), None), 0)
        self.assertEqual(abel.abel_for_each(runtime, abel.abel_owner_computes(None),
                                            Work(4, count=1, range=True), visit, None), 0)
        abel.abel_runtime_destroy(runtime)
        self.assertEqual(sorted(seen), [(item, False) for item in range(121)])


if __name__ == "__main__":
    unittest.main()

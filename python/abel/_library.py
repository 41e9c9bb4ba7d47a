"""Calling the C library: the shared runtime, errors, Ctrl-C, fork, and who frees what.

No function has `argtypes`, so every number must be passed as a ctypes value of its C type.
"""

import ctypes
import errno
import importlib.util
import operator
import os
import signal
import threading
import weakref
from collections.abc import Callable, Mapping
from ctypes import POINTER, byref, c_char_p, c_double, c_void_p
from typing import Any, TypeVar

from . import _structs

Choice = TypeVar("Choice")


def load() -> ctypes.CDLL:
    found = importlib.util.find_spec("abel._libabel")
    if found is None:
        raise ImportError("Abel's library is not built; install the package with pip")
    library = ctypes.CDLL(found.origin)  # which releases the GIL in every call
    for name, result in {
            "error": c_char_p, "python_version": c_char_p, "out_edges": POINTER(_structs.csr),
            "python_ids": POINTER(_structs.ids), "algebra": _structs.edge_operator,
            "incremental_value": c_double, "rule_bfs": _structs.rule, "rule_sssp": _structs.rule,
            "rule_sswp": _structs.rule, "rule_wcc": _structs.rule,
            "python_end_words": c_char_p}.items():
        getattr(library, f"abel_{name}").restype = result
    return library


lib = load()
version: str = lib.abel_python_version().decode()


class Note(UserWarning):
    """What you should know though it is no error, such as a line taken for a header."""


class Owned:
    """A pointer that the library fills in, and that is released with the last reference to this.

    What it `needs` lasts until then.
    """

    def __init__(self, release: Callable[[c_void_p], object], *needs: object) -> None:
        self.pointer = c_void_p()
        # Not at exit, when a daemon thread may still be inside a call.
        weakref.finalize(self, Owned.release, release, self.pointer, needs).atexit = False

    @staticmethod
    def release(release: Callable[[c_void_p], object], pointer: c_void_p, needs: object) -> None:
        release(pointer)
        pointer.value = None

    @property
    def _as_parameter_(self) -> c_void_p:
        if not self.pointer:  # the __del__ of an object in a cycle can still get here
            raise ValueError("it has been freed")
        return self.pointer

    @property
    def out(self) -> Any:
        return byref(self.pointer)


def only_in_this_process(release: Callable[[c_void_p], object]) -> Callable[[c_void_p], object]:
    """For what has threads, which the child of a fork would wait for in vain."""
    process = os.getpid()
    return lambda pointer: os.getpid() == process and release(pointer)


class SharedRuntime:
    """Started on first use, and again in the child of a fork. Calls take turns on it."""

    def __init__(self) -> None:
        self.wanted_threads = 0
        self.start_afresh()

    def start_afresh(self) -> None:
        self.turn = threading.RLock()
        self.let_go()

    def let_go(self) -> None:
        self.started: Owned | None = None
        # By graph. They are kept here, since each would keep the runtime's threads alive.
        self.routers: weakref.WeakKeyDictionary[object, Owned] = weakref.WeakKeyDictionary()

    def current(self) -> Owned:
        if self.started is None:
            made = Owned(only_in_this_process(lib.abel_runtime_destroy))
            # Unpinned, since other processes of a pool would take the same cores.
            options = _structs.runtime_options(self.wanted_threads, no_pinning=True)
            check(lib.abel_runtime_create(made.out, byref(options)))
            self.started = made
        return self.started

    @property
    def _as_parameter_(self) -> c_void_p:
        return self.current().pointer


runtime = SharedRuntime()
os.register_at_fork(before=lambda: runtime.turn.acquire(),
                    after_in_parent=lambda: runtime.turn.release(),
                    after_in_child=runtime.start_afresh)

EXCEPTIONS: dict[int, type[BaseException]] = {  # by abel_status
    1: MemoryError, 2: OSError, 3: ValueError, 4: ValueError, 5: RuntimeError, 6: KeyboardInterrupt}
FILE_ERRORS = {errno.ENOENT: FileNotFoundError, errno.EACCES: PermissionError}


def check(status: int) -> None:
    if not status:
        return
    message = lib.abel_error().decode(errors="replace")
    for number, exception in FILE_ERRORS.items():
        if EXCEPTIONS[status] is OSError and os.strerror(number) in message:
            raise exception(message)
    raise EXCEPTIONS[status](message)


def call(function: Callable[..., int], *arguments: object) -> None:
    """Calls a function that returns a status. Ctrl-C cancels it where Python would raise."""
    with runtime.turn:
        if (threading.current_thread() is not threading.main_thread()
                or signal.getsignal(signal.SIGINT) is not signal.default_int_handler):
            return check(function(*arguments))
        try:
            lib.abel_python_catch_interrupts(runtime)
            check(function(*arguments))
        finally:
            lib.abel_python_release_interrupts()


def whole(name: str, value: int, least: int = 0, bits: int = 32) -> int:
    """ctypes would silently wrap a number that does not fit."""
    number = operator.index(value)
    if not least <= number < 2**bits:
        raise ValueError(f"{name} is {number}, but must be from {least} to {2**bits - 1}")
    return number


def count_or_default(name: str, value: int | None) -> int:
    """The library takes zero for its default, so a user's zero must not get there."""
    return 0 if value is None else whole(name, value, least=1)


def real_or_default(name: str, value: float | None) -> float:
    if value is not None and not value > 0:
        raise ValueError(f"{name} is {value}, but must be above 0")
    return value or 0.0


def choose(name: str, value: str, choices: Mapping[str, Choice]) -> Choice:
    if value not in choices:
        raise ValueError(f"{name} is {value!r}, but must be one of {', '.join(choices)}")
    return choices[value]


def threads() -> int:
    """How many threads a call runs on."""
    with runtime.turn:
        return int(lib.abel_thread_count(runtime.current()))


def set_threads(count: int | None) -> None:
    """Sets the threads of later calls. None is the default, as at the start: ABEL_THREADS, or else
    as many as the process may use, up to OMP_NUM_THREADS."""
    with runtime.turn:
        runtime.wanted_threads = 0 if count is None else whole("count", count, least=1, bits=12)
        runtime.let_go()

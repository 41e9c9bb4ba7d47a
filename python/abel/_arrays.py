"""NumPy's arrays as the library's, and the library's as NumPy's."""

from typing import Any

import numpy
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _structs
from ._library import Owned, lib

Array = NDArray[Any]

NO_NODE = 2**32 - 1
DTYPES: dict[int, numpy.dtype[Any]] = {  # by abel_type
    number: numpy.dtype(name) for number, name in enumerate("u4 i4 u8 i8 f4 f8".split(), 1)}
TYPES = {dtype: number for number, dtype in DTYPES.items()}


class Memory:
    """What NumPy keeps as the base of a view, and with it the memory's owner."""

    def __init__(self, address: int, dtype: DTypeLike, shape: tuple[int, ...], owner: object,
                 read_only: bool) -> None:
        self.owner = owner
        self.__array_interface__ = {"version": 3, "data": (address, read_only), "shape": shape,
                                    "typestr": numpy.dtype(dtype).str}


def view(address: int | None, dtype: DTypeLike, shape: tuple[int, ...], owner: object,
         read_only: bool = True) -> Array:
    if not address:
        return numpy.empty(shape, dtype)
    return numpy.asarray(Memory(address, dtype, shape, owner, read_only))


def adopt(address: int | None, dtype: DTypeLike, *shape: int) -> Array:
    """Takes over an array that the library has allocated."""
    owner = Owned(lib.abel_free)
    owner.pointer.value = address
    return view(address, dtype, shape, owner, read_only=False)


def adopt_values(values: Any, count: int) -> Array:
    return adopt(values.data, DTYPES[values.type], count)


def as_values(array: Array | None) -> Any:
    """The array must outlive the result."""
    if array is None:
        return _structs.values()
    return _structs.values(TYPES[array.dtype], array.ctypes.data)


def packed(given: ArrayLike, dtype: DTypeLike = None) -> Array:
    """As C reads it; a copy only if need be."""
    return numpy.require(given, dtype, ["C", "A", "E"])


def as_indices(name: str, given: ArrayLike, limit: int) -> Array:
    array = numpy.asarray(given)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{name} must be integers, not {array.dtype}")
    if array.size and not 0 <= array.min() <= array.max() < limit:
        raise ValueError(f"{name} go from {array.min()} to {array.max()}, "
                         f"but must be from 0 to {limit - 1}")
    return packed(array, numpy.uint32)


def as_weights(given: ArrayLike, count: int) -> Array:
    array = numpy.asarray(given)
    if array.shape != (count,):
        raise ValueError(f"there are {count} edges, but the weights' shape is {array.shape}")
    if array.dtype.kind not in "biuf":
        raise TypeError(f"weights must be real numbers, not {array.dtype}")
    if array.dtype in TYPES:
        return packed(array)
    return packed(array, {"f": "f8", "i": "i8"}.get(array.dtype.kind, "u8"))

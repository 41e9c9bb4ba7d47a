"""Delaunay triangulation and refinement."""

from collections.abc import Callable
from ctypes import byref
from typing import Any, NamedTuple

import numpy
from numpy.typing import ArrayLike

from . import _structs
from ._arrays import Array, adopt, as_indices, packed
from ._library import call, count_or_default, lib, real_or_default, runtime, whole


class Mesh(NamedTuple):
    """Rows of x and y; of three points' indices; and of two, for the edges that must be kept."""
    points: Array
    triangles: Array
    segments: Array


def rows_of(name: str, array: Array, width: int) -> tuple[int, int]:
    if array.size and array.shape[1:] != (width,):
        raise ValueError(f"{name} must have the shape (n, {width}), not {array.shape}")
    return whole(f"the count of {name}", array.size // width), array.ctypes.data


def run(function: Callable[..., int], points: ArrayLike, triangles: ArrayLike, segments: ArrayLike,
        options: Any) -> Mesh:
    points = packed(points, numpy.float64)
    triangles = as_indices("triangles", triangles, len(points))
    segments = as_indices("segments", segments, len(points))
    given = _structs.mesh(*rows_of("points", points, 2), *rows_of("triangles", triangles, 3),
                          *rows_of("segments", segments, 2))
    made = _structs.mesh()
    call(function, byref(made), runtime, byref(given), byref(options))
    return Mesh(adopt(made.points, numpy.float64, made.point_count, 2),
                adopt(made.triangles, numpy.uint32, made.triangle_count, 3),
                adopt(made.segments, numpy.uint32, made.segment_count, 2))


def delaunay(points: ArrayLike, *, deterministic: bool = False) -> Mesh:
    """Triangulates the convex hull of the points. `deterministic`: the same at any thread count."""
    return run(lib.abel_delaunay, points, [], [], _structs.mesh_options(deterministic))


def refine(mesh: Mesh, *, min_angle: float = 30, max_points: int | None = None,
           deterministic: bool = False) -> Mesh:
    """Adds points until no angle is below the bound, except at the mesh's own sharper corners.

    min_angle: in degrees, at most 30.
    max_points: fail if more are needed; by default 2^22, and 64 for each of the mesh.
    """
    return run(lib.abel_refine, mesh.points, mesh.triangles, mesh.segments, _structs.mesh_options(
        deterministic, real_or_default("min_angle", min_angle),
        count_or_default("max_points", max_points)))

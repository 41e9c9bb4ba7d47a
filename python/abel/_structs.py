"""The library's structs, for ctypes. Each has the name and the fields that it has in C."""

from ctypes import (CFUNCTYPE, Structure, c_bool, c_char_p, c_double, c_size_t, c_uint, c_uint32,
                    c_uint64, c_void_p)
from typing import Any

enum = c_uint
note_function = CFUNCTYPE(None, c_char_p, c_void_p)


def struct(name: str, /, **fields: Any) -> Any:
    return type(name, (Structure,), {"_fields_": list(fields.items())})


runtime_options = struct("abel_runtime_options", threads=c_uint, no_pinning=c_bool, no_numa=c_bool,
                         no_huge_pages=c_bool, no_sync=c_bool, stack_size=c_size_t)
values = struct("abel_values", type=enum, data=c_void_p)
csr = struct("abel_csr", nodes=c_uint32, edges=c_uint64, offsets=c_void_p, neighbours=c_void_p,
             weights=values)
edge_arrays = struct("abel_edge_arrays", nodes=c_uint32, edges=c_uint64, sources=c_void_p,
                     destinations=c_void_p, weights=c_void_p, weight_type=enum)
ids = struct("abel_ids", first=c_uint64, numbers=c_void_p, names=c_void_p, chosen=c_bool)
notes = struct("abel_notes", receive=note_function, context=c_void_p)
read_options = struct("abel_read_options", format=c_char_p, weight_type=enum, no_weights=c_bool,
                      header=c_bool, vertices=c_char_p, notes=notes, columns=c_char_p,
                      weight_names=c_char_p)

path_forest = struct("abel_path_forest", distances=values, origins=c_void_p, parents=c_void_p)
route = struct("abel_route", nodes=c_void_p, count=c_size_t, length=c_double, whole_length=c_uint64)
flow = struct("abel_flow", value=c_double, side=values, preflow=c_void_p)
pagerank_options = struct(
    "abel_pagerank_options", algorithm=enum, damping=c_double, normalize=c_bool, max_error=c_double,
    tolerance=c_double, iterations=c_uint32, max_iterations=c_uint32, weighted=c_bool,
    seeds=c_void_p, seed_weights=c_void_p, seed_count=c_size_t)
betweenness_options = struct(
    "abel_betweenness_options", algorithm=enum, sources=c_void_p, source_count=c_size_t,
    weighted=c_bool, samples=c_size_t, seed=c_uint64)
ktruss_options = struct("abel_ktruss_options", only=c_uint32)
truss_edge = struct("abel_truss_edge", lower=c_uint32, higher=c_uint32, number=c_uint32,
                    round=c_uint32)
forest = struct("abel_forest", edges=c_void_p, count=c_uint32)
leiden_options = struct("abel_leiden_options", resolution=c_double, repeatable=c_bool,
                        seed=c_uint64, passes=c_uint32)
communities = struct("abel_communities", labels=values, count=c_uint32, modularity=c_double,
                     levels=c_uint32, sweeps=c_uint32)
mesh = struct("abel_mesh", point_count=c_uint32, points=c_void_p, triangle_count=c_uint32,
              triangles=c_void_p, segment_count=c_uint32, segments=c_void_p, first_id=c_uint32)
mesh_options = struct("abel_mesh_options", deterministic=c_bool, min_angle=c_double,
                      max_points=c_uint32)

rule = struct("abel_rule", initial=c_void_p, extend=c_void_p, better=c_void_p, undirected=c_bool,
              no_negative_weights=c_bool, source=c_uint32, context=c_void_p)
update = struct("abel_update", kind=enum, source=c_uint32, destination=c_uint32, weight=c_double)
incremental_pagerank_options = struct("abel_incremental_pagerank_options", damping=c_double,
                                      tolerance=c_double, max_error=c_double)

edge_operator = struct("abel_edge_operator", code=c_void_p, values=c_void_p, context=c_void_p)
nodes = struct("abel_nodes", list=c_void_p, count=c_size_t, bits=c_void_p, all=c_bool)
worklist = struct("abel_worklist", policy=c_void_p, options=c_void_p)
async_options = struct("abel_async_options", direction=enum, worklist=worklist, name=c_char_p,
                       no_echoes=c_bool, threads=c_uint)
frontier_options = struct(
    "abel_frontier_options", direction=enum, mode=enum, no_bins=c_bool, expected_rounds=c_uint64,
    messages=c_void_p, alpha=c_uint32, beta=c_uint32, name=c_char_p, threads=c_uint)

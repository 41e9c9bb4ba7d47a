"""Looks for jobs whose time grows much faster than their input. Every app and mode runs, with its
verification, on awkward shapes at two sizes."""

import math

from harness import Bench, print_header, print_row

SHAPES = ("star", "fan", "twins", "path", "oneway", "web")
SCALES = (14, 16)
PATIENCE = 3  # seconds
STEEP = 8  # times as long, for four times the input
NOTICEABLE = 0.25  # seconds
MODES = {
    "sssp": ("", "-algo=deltaStep", "-algo=serDelta", "-algo=dijkstra", "-algo=topo",
             "-target=LAST"),
    "bfs": ("", "-algo=SyncDO", "-algo=Sync", "-algo=Async"),
    "pagerank": ("", "-weighted", "-algo=Async", "-algo=Sync", "-iterations=10"),
    "cc": ("", "-algo=LabelProp"), "scc": ("",), "triangles": ("",), "lcc": ("",), "cdlp": ("",),
    "kcore": ("", "-kcore=2"), "ktruss": ("", "-trussNum=3"), "mst": ("",), "leiden": ("",),
    "betweenness": ("-singleSource", "-singleSource -weighted", "-samples=4 -algo=Outer"),
    "mis": ("", "-algo=pull", "-algo=nondet", "-algo=detBase"),
    "maxflow": tuple(f"-sinkNode=LAST {flags}" for flags in (
        "", "-detBase", "-useHLOrder", "-sourceNode=1", "-sourceNode=1 -detBase")),
    "pregel": tuple(f"-algo={name}" for name in ("pagerank", "cc", "sssp", "bfs", "cdlp")),
    "stream": tuple(f"-algo={name}" for name in (
        "pagerank", "bfs", "sssp", "wcc", "spmv", "scc", "mis", "mst", "conductance")),
    "incremental": tuple(f"-algo={name} -replay=0.9" for name in ("bfs", "sssp", "sswp", "wcc"))}


def seconds(bench: Bench, app: str, flags: str, shape: str, scale: int) -> float:
    last = str((1 << scale - bench.shrink) - 1)
    try:
        return bench.abel(f"abel-{app}", bench.graph(shape, scale),
                          *flags.replace("LAST", last).split(), patience=PATIENCE).wall_seconds
    except TimeoutError:
        return math.inf


def cliffs(bench: Bench) -> None:
    columns = [f"2^{scale - bench.shrink} nodes" for scale in SCALES]
    print_header(f"Jobs that grow over {STEEP} times, seconds", columns)
    for app, modes in MODES.items():
        for flags in modes:
            for shape in SHAPES:
                large = seconds(bench, app, flags, shape, SCALES[1])
                if large < NOTICEABLE:
                    continue
                small = seconds(bench, app, flags, shape, SCALES[0])
                if large >= STEEP * small:
                    print_row(f"{f'{app} {flags}'.strip()}, {shape}",
                              dict(zip(columns, (small, large))), columns)

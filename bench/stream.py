"""Out of core: Abel reads the disk directly within 128 MB; GridGraph and Lumos read from the
page cache, and X-Stream has the same budget as Abel."""

import shutil
from functools import partial
from pathlib import Path

from harness import Bench, Output, helper, print_table, require_agreement
from race import Costs, race_in_jobs

BUDGET = "128M"
ITERATIONS = 10
PEER_PARTITIONS = (4, 16)


def abel(bench: Bench, graph: Path, algorithm: str, budget: str = BUDGET) -> Output:
    goal = ["-iterations", ITERATIONS] if algorithm == "pagerank" else []
    return bench.abel("abel-stream", graph, "-algo", algorithm, "-memory", budget, "-scratch",
                      bench.graphs, "-trials", 1, "-noverify", *goal)


def peer_times(bench: Bench, who: str, edges: Path, partitions: int,
               ours: dict[str, Output]) -> dict[str, float]:
    """Whole processes. Neither peer prints a rank, so only searches and components are compared."""
    preprocess = bench.peer(f"{who}/bin/preprocess")
    if not preprocess:
        return {}
    folder = edges.with_suffix(f".{who}")
    shutil.rmtree(folder, ignore_errors=True)
    times = {"building": bench.run(preprocess, "-i", edges, "-o", folder, "-p", partitions, "-t", 0,
                                   "-v", int(ours["bfs"].number("Read"))).wall_seconds}
    times["pagerank"] = bench.run(preprocess.with_name("pagerank"), folder, ITERATIONS).wall_seconds
    if who == "GridGraph":
        search = bench.run(preprocess.with_name("bfs"), folder, 0)
        require_agreement(who, search.number("discovered"), ours["bfs"].number("nodes is"))
        components = bench.run(preprocess.with_name("wcc"), folder)
        require_agreement(who, components.numbers(r"\n(?=\d+ components)")[0],
                          ours["wcc"].number("components:"))
        times |= {"bfs": search.wall_seconds, "wcc": components.wall_seconds}
    shutil.rmtree(folder)
    return times


def xstream_times(bench: Bench, edges: Path, search: Output) -> dict[str, float]:
    """Whole processes, from the raw pairs. It works in the folder that it is started in."""
    driver = bench.peer("bin/benchmark_driver")
    if not driver:
        return {}
    folder = edges.with_suffix(".xstream")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    (folder / "g").symlink_to(edges.resolve())
    (folder / "g.ini").write_text(f"[graph]\ntype=2\nname=g\nvertices={search.number('Read'):.0f}\n"
                                  f"edges={search.number('nodes,'):.0f}\n")
    runs = {job: bench.run("env", "-C", folder, driver.resolve(), "-g", "g", "-b", name, "-a",
                           "-p", bench.threads, "--physical_memory", int(BUDGET[:-1]) << 20,
                           "--pagerank::niters", ITERATIONS)
            for job, name in (("pagerank", "pagerank"), ("bfs", "bfs"), ("wcc", "cc"))}
    require_agreement("X-Stream", runs["bfs"].number("VERTICES_DISCOVERED") + 1,
                      search.number("nodes is"))
    shutil.rmtree(folder)
    return {job: run.wall_seconds for job, run in runs.items()}


def in_memory(bench: Bench, graph: Path, edges: Path) -> None:
    goal = ("-iterations", 20, "-trials", 3, "-noverify")
    app = bench.abel("abel-pagerank", graph, *goal).best_trial()
    rows = {}
    for path in (graph, edges):
        seconds = bench.abel("abel-stream", path, "-memory", "8G", *goal).best_trial()
        rows[path.name] = {"abel-stream": seconds, "abel-pagerank": app, "Share": app / seconds}
    print_table("Twenty PageRank iterations in memory, seconds", rows)


def algorithms(bench: Bench) -> None:
    """Each on a grid, with a budget of an eighth of the .gr file."""
    rows = {}
    for graph in (bench.graph("kron", 20), bench.graph("road", 22)):
        grid, budget = graph.with_suffix(".grid"), graph.stat().st_size // 8
        bench.abel("graph-convert", graph, grid, "-memory", budget, "-scratch", bench.graphs)
        for job in ("bfs", "scc", "mis", "mst", "conductance", "hyperanf"):
            if job == "hyperanf" and "road" in graph.stem:
                continue  # it takes an iteration for each edge of the diameter
            run = abel(bench, grid, job, str(budget))
            rows[f"{graph.stem}, {job}"] = {
                "Seconds": run.wall_seconds, "Iterations": run.number("Iterations:"),
                "Budget, MiB": budget / 2**20, "Peak, MiB": run.peak_bytes / 2**20}
    print_table("On a graph 8 times the budget", rows)


def stream(bench: Bench) -> None:
    graph = bench.graph("kron", 22)
    edges, grid = graph.with_suffix(".pairs32"), graph.with_suffix(".grid")
    if not edges.exists():
        bench.run(helper("shuffle"), graph, edges)
    bench.abel("graph-convert", "-info", edges)  # into the page cache, as it is for the peers
    ours: dict[str, Output] = {}

    def own_times() -> Costs:
        ours["building"] = bench.abel("graph-convert", edges, grid, "-noSync", "-memory", BUDGET,
                                      "-scratch", bench.graphs)
        bench.run("sync")
        ours.update({job: abel(bench, grid, job) for job in ("pagerank", "bfs", "wcc")})
        return {job: output.wall_seconds for job, output in ours.items()}

    print_table(f"{graph.stem} on disk, seconds", race_in_jobs(bench, own_times, [
        *((who, partial(peer_times, bench, who, edges, partitions, ours))
          for who in ("GridGraph", "lumos") for partitions in PEER_PARTITIONS),
        ("X-Stream", lambda: xstream_times(bench, edges, ours["bfs"]))]))

    count = ours["bfs"].number("nodes,")
    runs = {f"{job}, grid, {BUDGET}": output for job, output in ours.items()}
    runs["pagerank, grid, 16M"] = abel(bench, grid, "pagerank", "16M")
    for budget in ("16M", BUDGET):
        runs[f"pagerank, shuffle, {budget}"] = abel(bench, edges, "pagerank", budget)
    print_table("Job, executor, budget", {
        name: {"Seconds": run.wall_seconds, "Peak memory, MiB": run.peak_bytes / 2**20,
               **({} if "building" in name else
                  {"Bytes read an edge": run.number("EdgeBytesRead, TSUM,") / count,
                   "Waiting for reads": run.number("ReadWaitTime, TMAX,") / 1000,
                   "Computing": run.number("ComputeTime, TMAX,") / 1000})}
        for name, run in runs.items()})
    by_source = bench.run(helper("grid_by_source"), edges, bench.graphs / "by_source.grid")
    (bench.graphs / "by_source.grid").unlink()
    print_table("The grid file", {"Bytes an edge": {
        "Under the busier end": grid.stat().st_size / count,
        "Under the source": by_source.number("Bytes:") / count}})
    in_memory(bench, graph, edges)
    algorithms(bench)

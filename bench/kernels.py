"""SSSP, BFS and PageRank. Abel runs with its defaults; a peer gets its best bucket width."""

from collections.abc import Callable
from pathlib import Path

from harness import Bench, Output, helper, print_table, require_agreement, with_lead

TRIALS = 5
VISITED = "visited nodes is"
SUM = "Sum of visited distances is"
Times = dict[str, float]


def abel(bench: Bench, app: str, graph: Path, *flags: object) -> Output:
    return bench.abel(f"abel-{app}", graph, "-symmetricGraph", "-trials", TRIALS, *flags)


def delta_shifts(graph: Path) -> list[int]:
    return [14, 16, 18] if graph.name.startswith("road") else [0, 1, 2]


def search_time(who: str, output: Output, ours: Output) -> float:
    """For Galois and the baseline, which print the same lines as Abel."""
    for label in (VISITED, SUM):
        require_agreement(who, output.number(label), ours.number(label))
    return output.galois_timer() if who == "Galois" else output.best_trial()


def gap_search_time(who: str, output: Output, ours: Output) -> float:
    require_agreement(who, output.number("Tree (?:reaches|has)"), ours.number(VISITED))
    return output.best_trial()


def sssp_times(bench: Bench, graph: Path) -> Times:
    ours = abel(bench, "sssp", graph)
    times = {"Abel": ours.best_trial()}
    for who, pattern in (("GAP", "gapbs/sssp"), ("Wasp", "sssp-int32")):
        if program := bench.peer(pattern):
            command = (program, "-f", bench.gap_file(graph, ".wsg"), "-r", 0, "-n", 3, "-a")
            times[who] = min(gap_search_time(who, bench.run(*command, "-d", 1 << shift), ours)
                             for shift in delta_shifts(graph))
    if galois := bench.peer("sssp-cpu"):
        flags = (graph, "-t", bench.threads, "-noverify", "-delta")
        times["Galois"] = min(search_time("Galois", bench.run(galois, *flags, shift), ours)
                              for shift in delta_shifts(graph)[:2])
    if len(times) == 1:
        times["Serial"] = search_time("Serial", bench.run(helper("baseline"), "sssp", graph), ours)
    return times


def bfs_times(bench: Bench, graph: Path) -> Times:
    ours = abel(bench, "bfs", graph)
    times = {"Abel": ours.best_trial()}
    if gap := bench.peer("gapbs/bfs"):
        output = bench.run(gap, "-f", bench.gap_file(graph, ".sg"), "-r", 0, "-n", TRIALS, "-a")
        times["GAP"] = gap_search_time("GAP", output, ours)
    if galois := bench.peer("bfs-cpu"):
        output = bench.run(galois, graph, "-t", bench.threads, "-noverify")
        times["Galois"] = search_time("Galois", output, ours)
    if len(times) == 1:
        times["Serial"] = search_time("Serial", bench.run(helper("baseline"), "bfs", graph), ours)
    return times


def pagerank_times(bench: Bench, graph: Path) -> Times:
    """The largest rank stands for the answer. An error of 1e-4 in total may move it by percents."""
    ours = abel(bench, "pagerank", graph, "-maxError", 1e-4)
    most = ours.number("Max rank is")
    times = {"Abel": ours.best_trial()}
    for name in ("pr", "pr_spmv"):
        if gap := bench.peer(f"gapbs/{name}"):
            output = bench.run(gap, "-f", bench.gap_file(graph, ".sg"), "-n", 3, "-i", 1000,
                               "-t", 1e-4, "-a")
            theirs = max(output.numbers(r"\n\d+:")) * ours.number("Read")
            require_agreement(name, theirs, most, 0.02)
            times[f"GAP {name}"] = output.best_trial()
    if len(times) == 1:
        output = bench.run(helper("baseline"), "pagerank", graph)
        require_agreement("Serial", output.number("Max rank is"), most, 0.02)
        times["Serial"] = output.best_trial()
    return times


def push_times(bench: Bench, graph: Path) -> Times:
    """Both stop at residuals of 1e-3, which leaves Galois' ranks up to a percent low."""
    ours = bench.abel("abel-pagerank", graph, "-algo", "Async", "-trials", 2)
    times = {"Abel": ours.best_trial()}
    if galois := bench.peer("pagerank-push-cpu"):
        output = bench.run(galois, graph, "-t", bench.threads)
        require_agreement("Galois", output.number(r"\n1:"), ours.number(r"\n1:"), 0.02)
        times["Galois"] = output.galois_timer()
    return times


def process_times(bench: Bench, graph: Path) -> Times:
    """From start to exit, verification included. The first run brings the file into the cache."""
    runs = [bench.abel("abel-sssp", graph) for _ in range(4)]
    times = {"Abel": min(run.wall_seconds for run in runs)}
    if galois := bench.peer("sssp-cpu"):
        theirs = [bench.run(galois, graph, "-t", bench.threads, "-delta", shift)
                  for shift in delta_shifts(graph)[:2]]
        search_time("Galois", theirs[0], runs[0])
        times["Galois"] = min(run.wall_seconds for run in theirs)
    return times


def compare(title: str, times: Callable[[Bench, Path], Times],
            label: str = "") -> Callable[[Bench], None]:
    """With a label, its leads go into the chart."""
    def job(bench: Bench) -> None:
        rows = {graph.stem: with_lead(times(bench, graph)) for graph in bench.main_graphs()}
        print_table(title, rows)
        if label and all("Lead" in row for row in rows.values()):
            bench.leads[label] = {name: row["Lead"] for name, row in rows.items()}
    return job


sssp = compare("SSSP, seconds", sssp_times, "SSSP")
bfs = compare("BFS, seconds", bfs_times, "BFS")
pagerank = compare("PageRank to an error of 1e-4, seconds", pagerank_times, "PageRank")
push = compare("PageRank by asynchronous push, seconds", push_times)
process = compare("The whole SSSP process, seconds", process_times, "SSSP, whole process")

"""Edge operators as a user writes them, beside the apps and the peers. They use every CPU."""

from pathlib import Path

from harness import Bench, helper, print_table, require_agreement
from kernels import SUM, Times, abel, sssp_times

ITERATIONS = 20
MOST = "Max rank is"


def shortest(bench: Bench, graph: Path) -> Times:
    times = sssp_times(bench, graph)
    peer = min(seconds for who, seconds in times.items() if who != "Abel")
    # As many runs as a peer gets for its bucket widths.
    pairs = [(abel(bench, "sssp", graph), bench.run(helper("edge_sssp"), graph)) for _ in range(3)]
    require_agreement("edge_sssp", pairs[0][1].number(SUM), pairs[0][0].number(SUM))
    app, ours = (min(run.best_trial() for run in runs) for runs in zip(*pairs))
    return {"edge_sssp.c": ours, "abel-sssp": app, "Best peer": peer,
            "Share of the app's speed": app / ours, "Lead": peer / ours}


def widest(bench: Bench, graph: Path) -> Times:
    ours = bench.run(helper("edge_widest"), graph)
    theirs = bench.run(helper("edge_methods"), "widest", graph)
    require_agreement("for_each", theirs.number("widths is"), ours.number("widths is"))
    return {"edge_widest.c": ours.best_trial(), "for_each with atomics": theirs.best_trial(),
            "Lead": theirs.best_trial() / ours.best_trial()}


def ranks(bench: Bench, graph: Path) -> Times:
    """GPOP's program must also print its partitioning time and its largest rank."""
    ours = bench.run(helper("edge_pagerank"), graph)
    first = ours.numbers("Trial Time:")[0]
    times = {"edge_pagerank.c": ours.best_trial(), "First trial": first}
    if gpop := bench.peer("GPOP/pr/pr"):
        theirs = bench.run(gpop, bench.gap_file(graph, ".gpop"), "-t", bench.threads,
                           "-iter", ITERATIONS, "-rounds", 2)
        require_agreement("GPOP", theirs.number(MOST), ours.number(MOST), 1e-3)
        seconds = min(theirs.numbers(r"\.gpop,"))
        whole = seconds + theirs.number("Partitioning Time:")
        times |= {"GPOP": seconds, "With partitioning": whole, "Lead, first trial": whole / first,
                  "Lead": seconds / ours.best_trial()}
    return times


def own_path(bench: Bench, app: str, graph: Path) -> Times:
    flags, label, tolerance = ((), SUM, 0.0) if app == "bfs" else (("-maxError", 1e-4), MOST, 0.02)
    own = abel(bench, app, graph, *flags)
    core = bench.run(helper("edge_methods"), app, graph)
    require_agreement("The operator", core.number(label), own.number(label), tolerance)
    return {"Own path": own.best_trial(), "Edge operator": core.best_trial(),
            "Gain": core.best_trial() / own.best_trial()}


def operators(bench: Bench) -> None:
    graphs = bench.main_graphs()
    print_table("SSSP, seconds", {graph.stem: shortest(bench, graph) for graph in graphs})
    print_table("Widest paths, seconds", {graph.stem: widest(bench, graph) for graph in graphs})
    print_table("Apps that keep a path of their own, seconds",
                {f"{app}, {graph.stem}": own_path(bench, app, graph)
                 for app in ("bfs", "pagerank") for graph in graphs})
    print_table(f"{ITERATIONS} iterations of PageRank, seconds",
                {graph.stem: ranks(bench, graph) for graph in (*graphs, bench.graph("urand", 24))})

"""Weighted ranks, routes, strong components, trusses and communities, each beside its peer."""

import re
import subprocess
from pathlib import Path

from harness import ROOT, Bench, helper, print_table, require_agreement, with_lead

REAL_GRAPHS = ("metis/karate.graph", "metis/lesmis.graph", "konect/out.opsahl-powergrid",
               "snap/email-Eu-core.txt", "snap/facebook_combined.txt", "snap/wiki-Vote.txt",
               "newman/astro-ph.graph")
IGRAPH = """import igraph, random, sys
random.seed(1)
graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False).simplify()
print("Modularity:", graph.modularity(graph.community_leiden("modularity").membership))"""


def converted(bench: Bench, graph: Path, suffix: str, *flags: object) -> Path:
    path = bench.graphs / (graph.name + suffix)
    if not path.exists():
        bench.abel("graph-convert", graph, path, "-edgeType=void", *flags)
    return path


def best_time(bench: Bench, app: str, graph: Path, *flags: object) -> float:
    return bench.abel(f"abel-{app}", graph, "-trials", 3, "-noverify", *flags).best_trial()


def weighted_ranks(bench: Bench) -> None:
    rows = {}
    for graph in bench.main_graphs():
        plain = best_time(bench, "pagerank", graph)
        weighted = best_time(bench, "pagerank", graph, "-weighted")
        rows[graph.stem] = {"Unweighted": plain, "Weighted": weighted, "Ratio": weighted / plain}
    print_table("PageRank, seconds", rows)


def routes(bench: Bench) -> None:
    rows = {}
    for graph in (bench.graph("kron", 22), bench.graph("road", 24)):
        run = bench.run(helper("routes"), bench.threads, graph)
        rows[graph.stem] = {"Full search": run.number("Full:"), "One query": run.number("Far:"),
                            "1,000 near queries": run.number("Near:"),
                            "Lead": run.number("Full:") / run.number("Far:")}
    print_table("Routes, seconds", rows)


def strong_components(bench: Bench) -> None:
    rows = {}
    for graph in (bench.graph("web", 21), bench.graph("oneway", 22)):
        ours = bench.abel("abel-scc", graph, "-trials", 5)
        times = {"Abel": ours.best_trial()}
        if pasgal := bench.peer("SCC/scc"):
            theirs = bench.run("env", f"PARLAY_NUM_THREADS={bench.threads}", pasgal, "-i",
                               converted(bench, graph, ".adj", "-to=ligra"))
            require_agreement("PASGAL", theirs.number("number of scc:"), ours.number("components:"))
            times["PASGAL"] = min(theirs.numbers("SCC: scc:"))
        rows[graph.stem] = with_lead(times)
    print_table("Strong components, seconds", rows)


def trusses(bench: Bench) -> None:
    rows = {}
    for graph, k in ((bench.graph("kron", 18), 5), (bench.graph("kron", 16), 30),
                     (bench.graph("planted", 20), 3)):
        flags = ("-symmetricGraph", "-trussNum", k)
        ours = bench.abel("abel-ktruss", graph, "-trials", 3, "-noverify", *flags)
        times = {"Abel": ours.best_trial()}
        if galois := bench.peer("k-truss-cpu"):
            runs = [bench.run(galois, graph, "-t", bench.threads, *flags, f"-algo={algorithm}")
                    for algorithm in ("bsp", "bspCoreThenTruss")]
            require_agreement("Galois", runs[0].number("in truss is"), ours.number("in truss is"))
            times["Galois"] = min(run.galois_timer() for run in runs)
        rows[f"{graph.stem}, k = {k}"] = with_lead(times)
    print_table("One truss, seconds", rows)


def community_row(bench: Bench, graph: Path) -> dict[str, float]:
    """All take the simple undirected graph without weights, which is what METIS holds."""
    simple = converted(bench, converted(bench, graph, ".metis", "-symmetrize"), ".gr")
    ours = bench.abel("abel-leiden", simple, "-trials", 3)
    times = {"Abel": ours.best_trial()}
    if gve := bench.peer("gve-leiden"):
        text = bench.run(gve, converted(bench, simple, ".mtx"), 1, 0).text
        times["GVE-Leiden"] = float(re.findall(r"\{([\d.]+)ms.*leidenStatic", text)[0]) / 1e3
    row = with_lead(times) | {"Modularity": ours.number("FINAL MOD:")}
    if subprocess.run(["python3", "-c", "import igraph"], capture_output=True).returncode == 0:
        theirs = bench.run("python3", "-c", IGRAPH, converted(bench, simple, ".el"))
        row["Above igraph's, %"] = 100 * (row["Modularity"] / theirs.number("Modularity:") - 1)
    return row


def communities(bench: Bench) -> None:
    real = [path for name in REAL_GRAPHS if (path := ROOT.parent / "shared/data" / name).exists()]
    print_table("Leiden, seconds", {
        graph.stem.removeprefix("out") or graph.suffix[1:]: community_row(bench, graph)
        for graph in (bench.graph("planted", 18), bench.graph("road", 20), *real)})


def questions(bench: Bench) -> None:
    for job in (weighted_ranks, routes, strong_components, trusses, communities):
        job(bench)

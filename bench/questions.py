"""Weighted ranks, routes, strong components, trusses and communities, each beside its peer."""

import re
from functools import partial
from pathlib import Path

from harness import ROOT, Bench, Row, helper, print_table, require_agreement
from python import PYTHON, is_installed
from race import Runs, race
from suite import abel, galois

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
    return bench.abel(f"abel-{app}", graph, "-trials", 2, "-noverify", *flags).best_trial()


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


def component_row(bench: Bench, graph: Path) -> Row:
    ours = Runs(partial(bench.abel, "abel-scc", graph, "-trials", 5))

    def timed(pasgal: Path) -> float:
        run = bench.run("env", f"PARLAY_NUM_THREADS={bench.threads}", pasgal, "-i",
                        converted(bench, graph, ".adj", "-to=ligra"))
        require_agreement("PASGAL", run.number("number of scc:"), ours.first.number("components:"))
        return min(run.numbers("SCC: scc:"))

    pasgal = bench.peer("SCC/scc")
    return race(bench, ours, [("PASGAL", partial(timed, pasgal))] if pasgal else [])


def strong_components(bench: Bench) -> None:
    graphs = (bench.graph("web", 21), bench.graph("oneway", 22))
    print_table("Strong components, seconds",
                {graph.stem: component_row(bench, graph) for graph in graphs})


def trusses(bench: Bench) -> None:
    rows = {}
    for graph, k in ((bench.graph("kron", 18), 5), (bench.graph("kron", 16), 30),
                     (bench.graph("planted", 20), 3)):
        ours = abel(bench, "ktruss", graph, "-trussNum", k)
        rows[f"{graph.stem}, k = {k}"] = race(bench, ours, galois(
            bench, "k-truss", graph, ours, "in truss is",
            *(("-trussNum", k, f"-algo={name}") for name in ("bsp", "bspCoreThenTruss"))))
    print_table("One truss, seconds", rows)


def community_row(bench: Bench, graph: Path) -> Row:
    """All take the simple undirected graph without weights, which is what METIS holds."""
    simple = converted(bench, converted(bench, graph, ".metis", "-symmetrize"), ".gr")
    ours = Runs(partial(bench.abel, "abel-leiden", simple, "-trials", 3))

    def timed(gve: Path) -> float:
        text = bench.run(gve, converted(bench, simple, ".mtx"), 1, 0).text
        return float(re.findall(r"\{([\d.]+)ms.*leidenStatic", text)[0]) / 1e3

    gve = bench.peer("gve-leiden")
    row = race(bench, ours, [("GVE-Leiden", partial(timed, gve))] if gve else [])
    row["Modularity"] = modularity = ours.first.number("FINAL MOD:")
    if is_installed("igraph"):
        theirs = bench.run(PYTHON, "-c", IGRAPH, converted(bench, simple, ".el"))
        row["Above igraph's, %"] = 100 * (modularity / theirs.number("Modularity:") - 1)
    return row


def communities(bench: Bench) -> None:
    real = [path for name in REAL_GRAPHS if (path := ROOT.parent / "shared/data" / name).exists()]
    print_table("Leiden, seconds", {
        graph.stem.removeprefix("out") or graph.suffix[1:]: community_row(bench, graph)
        for graph in (bench.graph("planted", 18), bench.graph("road", 20), *real)})


def questions(bench: Bench) -> None:
    for job in (weighted_ranks, routes, strong_components, trusses, communities):
        job(bench)

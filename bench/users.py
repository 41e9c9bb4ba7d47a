"""Users' operators, from users/, beside the same algorithm as a plain OpenMP loop, or an app."""

from functools import partial

from harness import (BUILD, Bench, BenchError, Output, Row, helper, print_header, print_row,
                     print_table, require_agreement)
from inputs import Graph, choose
from kernels import SUM
from quick import Contest
from race import Costs, headlines, take_turns

# With how closely the two checksums must agree, as floats are summed in different orders.
TWINS = {"betweenness": 1e-9, "searches": 0, "katz": 1e-3, "mean": 1e-4, "labels": 0,
         "plain-labels": 0}
APPS = ("sssp", "bfs")
FROM_A_SOURCE = ("betweenness", "searches", *APPS)
TRIALS = 2
PATIENCE = 8  # seconds; label propagation may take minutes on a graph of high diameter
TOO_LONG_TO_REPEAT = 1.5  # seconds
COLUMNS = ["Operator", "OpenMP", "App"]


class Program:
    """One version of an algorithm on one graph. A run that is cut off counts as PATIENCE."""

    def __init__(self, bench: Bench, name: str, version: object, graph: Graph, trials: int) -> None:
        self.bench, self.graph = bench, graph
        self.command = (helper("users"), name, version, graph.path, trials)
        self.from_a_source = name in FROM_A_SOURCE
        self.outputs: dict[int, Output] = {}  # by turn
        self.seconds = 0.0

    def __call__(self, turn: int) -> float:
        if self.from_a_source or self.seconds < TOO_LONG_TO_REPEAT:
            try:
                self.outputs[turn] = self.bench.run(*self.command, self.graph.source(turn),
                                                    patience=0 if self.from_a_source else PATIENCE)
                self.seconds = self.outputs[turn].best_trial()
            except TimeoutError:
                self.seconds = PATIENCE
        return self.seconds


def beside_twin(bench: Bench, name: str, graph: Graph) -> tuple[Costs, Row]:
    """Also gives the cells of the versions that never finished, and so were not compared."""
    ours, twin = (Program(bench, name, version, graph, TRIALS)
                  for version in (bench.threads, "openmp"))
    programs = {"Operator": ours, "OpenMP": twin}
    costs = take_turns(bench, programs)
    for turn in ours.outputs.keys() & twin.outputs.keys():
        require_agreement(f"OpenMP's {name}", twin.outputs[turn].number("Checksum:"),
                          ours.outputs[turn].number("Checksum:"), TWINS[name])
    return costs, {who: f"cut off at {PATIENCE} s" for who, program in programs.items()
                   if not program.outputs}


def beside_app(bench: Bench, name: str, graph: Graph) -> tuple[Costs, Row]:
    app = Contest(bench, name, graph)
    ours = Program(bench, name, bench.threads, graph, app.trials)
    costs = take_turns(bench, {"Operator": ours, "App": partial(app.abel, BUILD, bench.threads)})
    for turn, output in ours.outputs.items():
        require_agreement(f"A user's {name}", output.number("Sum:"), app.answer(turn).number(SUM))
    return costs, {}


def users(bench: Bench) -> None:
    if not helper("users").exists():
        raise BenchError("this job needs a compiler with OpenMP")
    names, graphs = choose(bench, (*TWINS, *APPS))
    print_header("Milliseconds", COLUMNS)
    leads: dict[str, dict[str, Costs]] = {name: {} for name in names}
    inexact = []
    for name in names:
        rival, contest = ("OpenMP", beside_twin) if name in TWINS else ("App", beside_app)
        for graph in graphs:
            costs, cut_off = contest(bench, name, graph)
            row: Row = {who: 1e3 * cost for who, cost in costs.items()}
            print_row(f"{name}, {graph.path.stem}", row | cut_off, COLUMNS)
            leads[name][graph.path.stem] = {rival: costs[rival] / costs["Operator"]}
            if cut_off:
                inexact.append(f"{name} on {graph.path.stem}")
    print_table("The operator's lead over",
                headlines(leads, [graph.path.stem for graph in graphs if graph.real]))
    if inexact:
        print(f"\nA run that was cut off counts as {PATIENCE} s, and has no answer to compare:",
              ", ".join(inexact))

"""The main kernels on real and generated graphs, beside three yardsticks: the best peer, good
serial code, and other builds of Abel. Abel gets no flag, and its rivals their best bucket width."""

import json
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import (BUILD, Bench, Output, Row, helper, print_header, print_row, print_table,
                     require_agreement)
from inputs import Graph, choose
from kernels import MOST, SUM, VISITED
from race import Costs, headlines, take_turns

COMPONENTS = "Total components:"
# By kernel, the labels of the numbers that Abel and the serial code both print.
ANSWERS = {"sssp": (VISITED, SUM), "bfs": (VISITED, SUM), "pagerank": (MOST,), "cc": (COMPONENTS,)}
PEERS = {"sssp": {"GAP": "gapbs/sssp", "Wasp": "sssp-int32"}, "bfs": {"GAP": "gapbs/bfs"},
         "pagerank": {"GAP pr": "gapbs/pr", "GAP pr_spmv": "gapbs/pr_spmv"},
         "cc": {"GAP": "gapbs/cc"}}
MAX_ERROR = 1e-4
RANK_TOLERANCE = 0.02  # an error of 1e-4 in total may move the largest rank by percents
TRIALS_FOR_IN_EDGES = 8  # with fewer, abel-bfs goes without them
SMALL_GRAPH = 8_000_000  # edges
WIDEST_SHIFT = 24
ONE_THREAD = "Abel -t 1"


def trial_count(kernel: str, graph: Graph) -> int:
    """The fastest trial counts, and the first pays for fresh pages."""
    if kernel in ("bfs", "cc") and not graph.symmetric:
        return TRIALS_FOR_IN_EDGES
    return {"pagerank": 2, "sssp": 3}.get(kernel, 4) + (graph.edges < SMALL_GRAPH)


def best_shift(seconds: Callable[[int], float], graph: Graph) -> int:
    """Walks both ways from a mean weight over a mean degree, until the time has clearly risen."""
    first = max(0, round(math.log2(max(1, graph.mean_weight * graph.nodes / graph.edges))))
    times = {first: seconds(first)}
    for shifts in (range(first + 2, WIDEST_SHIFT + 1, 2), range(first - 2, -1, -2)):
        for shift in shifts:
            times[shift] = seconds(shift)
            if times[shift] > 1.4 * min(times.values()):
                break
    best = min(times, key=times.__getitem__)
    times = {shift: seconds(shift) for shift in range(max(0, best - 1), best + 2)}
    return min(times, key=times.__getitem__)


class Contest:
    """One kernel on one graph. Each way to run it checks its answer, and returns its seconds."""

    def __init__(self, bench: Bench, kernel: str, graph: Graph) -> None:
        self.bench, self.kernel, self.graph = bench, kernel, graph
        self.trials = trial_count(kernel, graph)
        self.searches = kernel in ("sssp", "bfs")
        self.answers: dict[int, Output] = {}  # by source

    def source(self, turn: int) -> int:
        return self.graph.source(turn) if self.searches else 0

    def app(self, build: Path, threads: int, turn: int, *flags: object) -> Output:
        return self.bench.run(build / "bin" / f"abel-{self.kernel}", self.graph.path, "-t", threads,
                              *(("-startNode", self.source(turn)) if self.searches else ()),
                              *(("-maxError", MAX_ERROR) if self.kernel == "pagerank" else ()),
                              *flags)

    def answer(self, turn: int) -> Output:
        """From a run of its own, which Abel's checker has passed."""
        if self.source(turn) not in self.answers:
            self.answers[self.source(turn)] = self.app(BUILD, self.bench.threads, turn)
        return self.answers[self.source(turn)]

    def checked(self, who: str, output: Output, turn: int) -> float:
        for label in ANSWERS[self.kernel]:
            require_agreement(who, output.number(label), self.answer(turn).number(label),
                              RANK_TOLERANCE if label == MOST else 0)
        return output.best_trial()

    def abel(self, build: Path, threads: int, turn: int) -> float:
        output = self.app(build, threads, turn, "-noverify", "-trials", self.trials)
        return self.checked(f"{build} with -t {threads}", output, turn)

    def serial(self, turn: int, shift: int) -> float:
        output = self.bench.run(helper("baseline"), self.kernel, self.graph.path, self.trials,
                                self.source(turn), shift)
        return self.checked("The serial code", output, turn)

    def peer(self, program: Path, turn: int, shift: int) -> float:
        ours, who, nodes = self.answer(turn), str(program), self.graph.nodes
        file = self.bench.gap_file(self.graph.path, ".wsg" if self.kernel == "sssp" else ".sg")
        run = partial(self.bench.run, program, "-f", file, "-n", self.trials, "-a")
        if self.searches:
            output = run("-r", self.source(turn),
                         *(("-d", 1 << shift) if self.kernel == "sssp" else ()))
            require_agreement(who, output.number("Tree (?:reaches|has)"), ours.number(VISITED))
        elif self.kernel == "cc":
            output = run()
            require_agreement(who, output.number("There are"), ours.number(COMPONENTS))
        else:  # GAP's ranks are Abel's over the nodes, and sum to under 1 if some have no out-edge
            output = run("-i", 1000, "-t", MAX_ERROR * ours.number("Sum is") / nodes)
            require_agreement(who, max(output.numbers(r"\n\d+:")) * nodes, ours.number(MOST),
                              RANK_TOLERANCE)
        return output.best_trial()

    def tuned(self, who: str, run: Callable[[int, int], float]) -> Callable[[int], float]:
        """At its best bucket width, which is kept beside the graph."""
        if self.kernel != "sssp":
            return lambda turn: run(turn, 0)
        notes = self.graph.path.with_suffix(f".shifts{self.bench.threads}")
        shifts: dict[str, int] = json.loads(notes.read_text()) if notes.exists() else {}
        if who not in shifts:
            shifts[who] = best_shift(partial(run, 0), self.graph)
            notes.write_text(json.dumps(shifts))
        return lambda turn: run(turn, shifts[who])


def build_names(bench: Bench) -> dict[str, Path]:
    """A folder called 'build' goes by the name of its parent."""
    paths = [path.resolve() for path in bench.other_builds]
    names = [path.parent.name if path.name == "build" else path.name for path in paths]
    return dict(zip(names if len(set(names)) == len(names) else map(str, paths), paths))


def timed_row(bench: Bench, kernel: str, graph: Graph) -> tuple[Costs, str]:
    """Also gives the name of the best peer."""
    contest = Contest(bench, kernel, graph)
    peers = {who: contest.tuned(who, partial(contest.peer, program))
             for who, pattern in PEERS[kernel].items() if (program := bench.peer(pattern))}
    costs = take_turns(bench, {
        "Abel": partial(contest.abel, BUILD, bench.threads),
        **{name: partial(contest.abel, build, bench.threads)
           for name, build in build_names(bench).items()},
        **peers,
        ONE_THREAD: partial(contest.abel, BUILD, 1),
        "Serial": contest.tuned("Serial", contest.serial)})
    best = min(peers, key=costs.__getitem__, default="")
    return costs | ({"Best peer": costs[best]} if best else {}), best


def leads_of(bench: Bench, costs: Costs) -> Costs:
    rivals = [who for who in ("Best peer", "Serial", *build_names(bench)) if who in costs]
    return {**{who: costs[who] / costs["Abel"] for who in rivals},
            "Serial, with -t 1": costs["Serial"] / costs[ONE_THREAD]}


def quick(bench: Bench) -> None:
    kernels, graphs = choose(bench, ANSWERS)
    columns = ["Abel", ONE_THREAD, "Serial", "Best peer", "Which", *build_names(bench)]
    print_header("Milliseconds", columns)
    leads: dict[str, dict[str, Costs]] = {kernel: {} for kernel in kernels}
    for kernel in kernels:
        for graph in graphs:
            costs, best = timed_row(bench, kernel, graph)
            row: Row = {who: 1e3 * cost for who, cost in costs.items()}
            print_row(f"{kernel}, {graph.path.stem}", row | {"Which": best}, columns)
            leads[kernel][graph.path.stem] = leads_of(bench, costs)
    print_table("Abel's lead over", headlines(leads, [g.path.stem for g in graphs if g.real]))

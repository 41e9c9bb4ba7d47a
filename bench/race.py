"""Abel and its peers take turns, since a shared host changes its pace from one minute to the next.

All run in a first round. Then Abel and the best peer run again and again, each lead is taken within
one round, and the median counts."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from statistics import geometric_mean, median

from harness import Bench, Output, Row, figure

Costs = dict[str, float]
Rival = tuple[str, Callable[[], float]]  # its name, which its variants share, and a timed run
TOO_LONG_TO_REPEAT = 30  # seconds
SHORTEST_TIME = 1e-6  # seconds; programs print no finer


def summary(rounds: list[Costs]) -> Row:
    """Each round has the cost of some programs, Abel among them. An infinite one has failed."""
    names = dict.fromkeys(who for costs in rounds for who in costs)
    row: Row = {who: median(costs[who] for costs in rounds if who in costs) for who in names}
    leads = sorted(lead for costs in rounds if len(costs) > 1 if math.isfinite(
        lead := min(cost for who, cost in costs.items() if who != "Abel") / costs["Abel"]))
    if leads:
        row["Lead"] = median(leads)
        row["Range"] = f"{figure(leads[0])} to {figure(leads[-1])}" if leads[1:] else "one run"
    return row


def race_in_jobs(bench: Bench, ours: Callable[[], Costs],
                 rivals: Iterable[tuple[str, Callable[[], Costs]]]) -> dict[str, Row]:
    """For programs that time several jobs in one run. The rows are by job."""
    rounds = {job: [{"Abel": cost}] for job, cost in ours().items()}
    best: dict[str, tuple[float, str, Callable[[], Costs], float]] = {}
    for who, run in rivals:
        start = time.monotonic()
        for job, cost in run().items():
            rounds[job][0][who] = min(cost, rounds[job][0].get(who, math.inf))
            if cost < (best[job][0] if job in best else math.inf):
                best[job] = (cost, who, run, time.monotonic() - start)
    repeated = {run: who for _, who, run, took in best.values() if took < TOO_LONG_TO_REPEAT}
    for _ in range(bench.rounds - 1 if repeated else 0):
        own = ours()
        for run, who in repeated.items():
            for job, cost in run().items():
                if best[job][2] is run:
                    rounds[job].append({"Abel": own[job], who: cost})
    return {job: summary(costs) for job, costs in rounds.items()}


def race(bench: Bench, ours: Callable[[], float], rivals: Iterable[Rival]) -> Row:
    def as_job(run: Callable[[], float]) -> Callable[[], Costs]:
        return lambda: {"": run()}

    return race_in_jobs(bench, as_job(ours), ((who, as_job(run)) for who, run in rivals))[""]


def take_turns(bench: Bench, programs: Mapping[str, Callable[[int], float]]) -> Costs:
    """Each runs once a round, and gets the round's number, by which it may choose a source. Every
    other round goes backward. A ratio of these geometric means is the mean of the rounds' own."""
    times: dict[str, list[float]] = {who: [] for who in programs}
    for turn in range(bench.rounds):
        for who in list(programs)[::-1 if turn % 2 else 1]:
            times[who].append(max(programs[who](turn), SHORTEST_TIME))
    return {who: geometric_mean(costs) for who, costs in times.items()}


def headlines(leads: Mapping[str, Mapping[str, Costs]], real: list[str]) -> dict[str, Row]:
    """Takes leads by kernel and graph, and adds each kernel's mean and worst row."""
    rows: dict[str, Row] = {}
    for kernel, graphs in leads.items():
        rows |= {f"{kernel}, {graph}": {**costs} for graph, costs in graphs.items()}
        columns = list(next(iter(graphs.values())))
        if real:
            rows[f"**{kernel}, geometric mean of real graphs**"] = {
                who: geometric_mean(graphs[graph][who] for graph in real) for who in columns}
        worst = {who: min((graphs[graph][who], graph) for graph in graphs) for who in columns}
        rows[f"**{kernel}, worst**"] = {who: f"{figure(lead)} ({graph})"
                                        for who, (lead, graph) in worst.items()}
    return rows


class Runs:
    """One of Abel's commands, to be timed repeatedly. Its first output has the answer."""

    def __init__(self, run: Callable[[], Output],
                 cost: Callable[[Output], float] = Output.best_trial) -> None:
        self.run, self.cost = run, cost
        self.first = run()
        self.unused = [self.first]

    def __call__(self) -> float:
        return self.cost(self.unused.pop() if self.unused else self.run())

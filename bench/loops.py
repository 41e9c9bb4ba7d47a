"""The cost of the loops themselves."""

from functools import partial
from pathlib import Path

from harness import Bench, Output, helper, print_table, require_agreement
from race import Costs, race_in_jobs

CASES = {
    "tree": "An item of a binary tree",
    "chains": "An item of 100,000 chains",
    "unbalanced": "A node of an unbalanced tree",
    "empty": "An empty parallel loop",
}
DRIVERS = {"Galois": "galois-loops", "oneTBB": "tbb-loops", "ParlayLib": "parlay-loops"}


def costs(bench: Bench, program: Path, ours: Output) -> Costs:
    output = bench.run(program, bench.threads)
    cases = [case for case in CASES if f"{case}:" in output.text]
    for case in cases:
        require_agreement(program.name, *(run.number(f"{case} units:") for run in (output, ours)))
    return {CASES[case]: output.number(f"{case}:") for case in cases}


def loops(bench: Bench) -> None:
    ours = bench.run(helper("loops"), bench.threads)
    programs = {who: bench.peer(name) for who, name in DRIVERS.items()}
    programs["OpenMP"] = helper("openmp") if helper("openmp").exists() else None
    print_table("Loop cost, nanoseconds", race_in_jobs(
        bench, partial(costs, bench, helper("loops"), ours),
        [(who, partial(costs, bench, path, ours)) for who, path in programs.items() if path]))

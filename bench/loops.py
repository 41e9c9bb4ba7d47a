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
TINY_SEARCHES = {"sssp": "abel_sssp", "async": "abel_edges_async"}
LARGE_POOL = 256


def costs(bench: Bench, program: Path, ours: Output) -> Costs:
    output = bench.run(program, bench.threads)
    cases = [case for case in CASES if f"{case}:" in output.text]
    for case in cases:
        require_agreement(program.name, *(run.number(f"{case} units:") for run in (output, ours)))
    return {CASES[case]: output.number(f"{case}:") for case in cases}


def fixed_cost(bench: Bench, case: str, threads: int) -> float:
    return bench.run(helper("loops"), threads, case).number(f"{case}:") / 1e3


def loops(bench: Bench) -> None:
    ours = bench.run(helper("loops"), bench.threads)
    programs = {who: bench.peer(name) for who, name in DRIVERS.items()}
    programs["OpenMP"] = helper("openmp") if helper("openmp").exists() else None
    print_table("Loop cost, nanoseconds", race_in_jobs(
        bench, partial(costs, bench, helper("loops"), ours),
        [(who, partial(costs, bench, path, ours)) for who, path in programs.items() if path]))
    print_table("A search of three nodes, microseconds", {
        name: {f"{threads} threads": fixed_cost(bench, case, threads)
               for threads in (bench.threads, LARGE_POOL)} for case, name in TINY_SEARCHES.items()})

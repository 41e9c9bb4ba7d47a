"""The Python package, beside SciPy, igraph and graph-tool."""

import subprocess
from functools import partial

from harness import BUILD, ROOT, Bench, Output, print_table, require_agreement
from race import Costs, race_in_jobs

PYTHON = "/usr/bin/python3"  # which sees the system's packages
PEERS = {"SciPy": "scipy", "igraph": "igraph", "graph-tool": "graph_tool"}
JOBS = ("sssp", "pagerank", "components")


def is_installed(module: str) -> bool:
    return subprocess.run([PYTHON, "-c", f"import {module}"], capture_output=True).returncode == 0


def python(bench: Bench) -> None:
    graph = bench.graph("kron", 20)
    outputs: list[Output] = []

    def times(module: str) -> Costs:
        run = bench.run("env", f"PYTHONPATH={BUILD / 'python'}", PYTHON, "-B",
                        ROOT / "bench" / "python_calls.py", module, graph, bench.threads)
        outputs.append(run)
        for job in JOBS:
            require_agreement(module, run.number(f"{job} answer:"),
                              outputs[0].number(f"{job} answer:"), 1e-3 if job == "pagerank" else 0)
        return {job: run.number(f"{job} time:") for job in JOBS}

    print_table(f"{graph.stem} from a SciPy matrix, seconds", race_in_jobs(
        bench, partial(times, "abel"),
        [(who, partial(times, module)) for who, module in PEERS.items() if is_installed(module)]))
    print_table("A call on three nodes", {
        job: {"Microseconds": outputs[0].number(f"{job} tiny:")} for job in JOBS})

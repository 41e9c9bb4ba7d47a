"""The Python package, beside SciPy, igraph and graph-tool."""

import subprocess

from harness import BUILD, ROOT, Bench, print_table, require_agreement, with_lead

PYTHON = "/usr/bin/python3"  # which sees the system's packages
LIBRARIES = {"Abel": "abel", "SciPy": "scipy", "igraph": "igraph", "graph-tool": "graph_tool"}
JOBS = ("sssp", "pagerank", "components")


def is_installed(module: str) -> bool:
    return subprocess.run([PYTHON, "-c", f"import {module}"], capture_output=True).returncode == 0


def python(bench: Bench) -> None:
    graph = bench.graph("kron", 20)
    runs = {who: bench.run("env", f"PYTHONPATH={BUILD / 'python'}", PYTHON, "-B",
                           ROOT / "bench" / "python_calls.py", module, graph, bench.threads)
            for who, module in LIBRARIES.items() if who == "Abel" or is_installed(module)}
    for job in JOBS:
        for who, run in runs.items():
            require_agreement(who, run.number(f"{job} answer:"),
                              runs["Abel"].number(f"{job} answer:"),
                              1e-3 if job == "pagerank" else 0)
    print_table(f"{graph.stem} from a SciPy matrix, seconds", {
        job: with_lead({who: run.number(f"{job} time:") for who, run in runs.items()})
        for job in JOBS})
    print_table("A call on three nodes", {
        job: {"Microseconds": runs["Abel"].number(f"{job} tiny:")} for job in JOBS})

"""The cost of the loops themselves."""

from harness import Bench, helper, print_table, with_lead

CASES = {
    "tree": "for_each, an item of a binary tree, LIFO",
    "chains": "for_each, an item of 100,000 chains, FIFO",
    "empty": "An empty parallel loop",
}


def loops(bench: Bench) -> None:
    outputs = {"Abel": bench.run(helper("loops"), bench.threads)}
    if galois := bench.peer("galois-loops"):
        outputs["Galois"] = bench.run(galois, bench.threads)
    if helper("openmp").exists():
        outputs["OpenMP"] = bench.run(helper("openmp"))
    print_table("Loop cost, nanoseconds", {
        title: with_lead({who: output.number(f"{case}:") for who, output in outputs.items()
                          if f"{case}:" in output.text})
        for case, title in CASES.items()})

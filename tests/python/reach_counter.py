"""A pytest plugin for NetworkX's own tests. It counts those that get an answer from Abel's library,
and can plant an error in each answer."""
import json
import os
from collections import Counter

import pytest
import scipy.sparse

if not hasattr(scipy.sparse, "sparray"):  # NetworkX's harness asks for what older SciPy lacks
    scipy.sparse.sparray = scipy.sparse.spmatrix

import abel

outcomes, functions, reached = Counter(), Counter(), set()


def spoil(result):
    if isinstance(result, tuple):
        return type(result)(*map(spoil, result))
    if isinstance(result, float):
        return result + 1
    result[:1] += True
    return result


def watch(name):
    function = getattr(abel, name)

    def watched(*args, **kwargs):
        result = function(*args, **kwargs)
        reached.add(name)
        return spoil(result) if os.environ.get("PLANT_ERRORS") else result
    setattr(abel, name, watched)


for function_name in abel.__all__:
    if function_name.islower():
        watch(function_name)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(call):
    report = (yield).get_result()
    if call.when == "call" or not report.passed:
        outcome = "declined" if hasattr(report, "wasxfail") else report.outcome
        outcomes[f"{outcome}, {'reached' if reached else 'not reached'}"] += 1
        functions.update(f"{outcome}, {name}" for name in reached)
    reached.clear()


def pytest_unconfigure():
    print(json.dumps({"tests": outcomes, "functions": functions}))

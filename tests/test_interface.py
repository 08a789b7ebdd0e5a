"""Whatever a released version offered to programs is still there. `data/interface_1.json` is never edited."""

import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import symctrl
from symctrl.tasks import catalog

RELEASED = json.loads((Path(__file__).parent / "data" / "interface_1.json").read_text(encoding="utf-8"))


def test_the_package_has_the_released_names():
    assert set(RELEASED["names"]) <= set(symctrl.__all__)
    assert all(callable(getattr(symctrl, name)) for name in RELEASED["names"])


@pytest.mark.parametrize("name", RELEASED["tasks"])
def test_a_task_keeps_its_givens_results_methods_and_choices(name):
    then, task = RELEASED["tasks"][name], catalog.load(name)
    givens, results = list(inspect.signature(getattr(symctrl, name)).parameters), [one.name for one in task.results]
    assert (givens[0], results[0]) == (then["givens"][0], then["results"][0])
    assert set(then["givens"]) <= set(givens)
    assert set(then["results"]) <= set(results)
    assert set(then["methods"]) <= set(task.methods)
    assert set(then["choices"]) <= {option for given in task.givens for option in given.options}


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_function_keeps_its_arguments_in_their_order(name):
    now = list(inspect.signature(getattr(symctrl, name)).parameters)
    assert [argument for argument in now if argument in RELEASED["functions"][name]] == RELEASED["functions"][name]


def test_the_objects_keep_their_attributes():
    derivation, verdict = symctrl.realize("1/s"), symctrl.check(work="1 = 1")
    examples = {
        "Derivation": derivation,
        "Step": derivation.steps[0],
        "StateSpace": derivation.result,
        "Verdict": verdict,
        "line": verdict.lines[0],
        "practice": symctrl.practice("expm", seed=1),
    }
    lost = [
        (kind, one)
        for kind, names in RELEASED["attributes"].items()
        for one in names
        if not hasattr(examples[kind], one)
    ]
    assert lost == []


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags(command):
    shown = subprocess.run([sys.executable, "-m", "symctrl", command, "--help"], capture_output=True, check=True).stdout
    assert set(RELEASED["flags"][command].split()) <= set(re.findall(r"(?<![\w-])--?[A-Za-z][\w-]*", shown.decode()))

"""One suite for every registered task and method. A new task is covered through its example."""

import doctest
import shlex
from dataclasses import replace

import pytest
import sympy as sp

import symctrl
from symctrl.cli.listing import example_command
from symctrl.cli.main import main
from tests.laws import TASKS, assert_lawful, false_equalities, method_of, spoiled
from tests.problems import PROBLEMS, SPECIAL


def _problems(task, method):
    if (task.name, method) in SPECIAL:
        return dict(enumerate(SPECIAL[task.name, method]))
    return {"example": task.example} | PROBLEMS.get(task.name, {})


EVERY_RUN = [
    pytest.param(task, method, given, id=f"{task.name}-{method}-{name}")
    for task in TASKS
    for method in task.methods
    for name, given in _problems(task, method).items()
]
each_task = pytest.mark.parametrize("task", TASKS, ids=lambda task: task.name)


@pytest.mark.parametrize(("task", "method", "given"), EVERY_RUN)
def test_derivation_is_lawful(task, method, given):
    assert_lawful(symctrl.solve(task.name, method=method_of(task, method), **given))


@each_task
def test_some_printed_equalities_are_really_tested(task):
    derivations = (symctrl.solve(task.name, **given) for given in (task.example, *PROBLEMS.get(task.name, {}).values()))
    assert any(false_equalities(derivation)[1] for derivation in derivations)


@pytest.mark.parametrize("task", [task for task in TASKS if len(task.methods) > 1], ids=lambda task: task.name)
def test_methods_agree_but_have_their_own_steps(task):
    for given in (task.example, *list(PROBLEMS.get(task.name, {}).values())[:5]):
        usual = symctrl.solve(task.name, **given)
        for method in (method for method in task.methods if (task.name, method) not in SPECIAL):
            assert symctrl.solve(task.name, method=method, **given).results == usual.results
    methods = [method for method in task.methods if (task.name, method) not in SPECIAL]
    titles = {tuple(step.title for step in symctrl.solve(task.name, method=m, **task.example).steps) for m in methods}
    assert len(titles) == len(methods)


@each_task
def test_verify_fails_for_each_corrupted_result(task):
    for given in (task.example, *list(PROBLEMS.get(task.name, {}).values())[:12]):
        derivation = symctrl.solve(task.name, **given)
        for name, value in derivation.results.items():
            if value is not None and value != ():
                corrupted = replace(derivation, results=derivation.results | {name: spoiled(value)})
                assert not corrupted.verify(), (given, name)
        assert derivation.verify()


def test_an_unverified_answer_says_so():
    derivation = symctrl.inverse_laplace("1/(s+1)")
    corrupted = replace(derivation, results={"f": derivation.result + sp.Symbol("t") / 10**30})
    assert "FAILED" in corrupted.steps[-1].title
    assert "FAILED" in corrupted.text(detail="answer")


@each_task
def test_example_in_the_help_runs(task, capsys):
    assert main(["--help"]) == 0
    assert example_command(task) in capsys.readouterr().out
    assert main(shlex.split(example_command(task))[1:]) == 0
    assert "Answer" in capsys.readouterr().out


@each_task
def test_example_in_the_docstring_runs(task):
    test = doctest.DocTestParser().get_doctest(getattr(symctrl, task.name).__doc__, {}, task.name, None, None)
    assert doctest.DocTestRunner().run(test) == (0, 3)

"""The campaign covers every task, and finds what it is meant to find."""

import pytest

import symctrl
from symctrl.tasks import catalog
from tests.campaign.trial import FINE, problem, sources, trial


def test_every_task_has_a_generator():
    assert [task for task in catalog.NAMES if task not in sources()] == []


@pytest.mark.parametrize("task", sources())
def test_a_generated_problem_passes(task):
    outcomes = (trial(0, task, number, seconds=120) for number in range(10))
    outcome = next(outcome for outcome in outcomes if outcome.kind != "refused")
    assert outcome.kind in FINE, str(outcome)


def test_a_problem_depends_on_its_seed_and_number():
    first, again, other_seed, other_number = (problem(s, "det", n)[0] for s, n in [(1, 2), (1, 2), (2, 2), (1, 3)])
    assert first == again
    assert first not in (other_seed, other_number)


def test_the_answer_to_another_problem_is_a_fault(monkeypatch):
    other = symctrl.det("[1 2; 3 4567]")
    monkeypatch.setattr(symctrl, "solve", lambda *_, **__: other)
    assert trial(0, "det", 0).kind == "disagreed"


def test_a_problem_that_never_ends_is_slow(monkeypatch):
    def forever(*_, **__):
        while True:
            pass

    monkeypatch.setattr(symctrl, "solve", forever)
    assert trial(0, "det", 0, seconds=0.05).kind == "slow"

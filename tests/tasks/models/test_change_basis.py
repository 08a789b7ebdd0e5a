"""Changes of basis, and whether one exists."""

import pytest
import sympy as sp

import symctrl
from tests.problems.models import PLANT
from tests.tasks.helpers import assert_last_line_is_named, assert_refused

CHANGE = {**PLANT, "T": "[1 1; -1 -2]"}
PAIR = {"A": PLANT["A"], "A2": "[-1 0; 0 -2]"}
BLOCKS = {"A": "[1 1; 0 1]", "A2": "[1 0; 0 1]"}


def test_a_rotating_frame_stops_a_rotation():
    found = symctrl.change_basis(A="[0 1; -1 0]", T="[cos t, sin t; -sin t, cos t]").results
    assert found["A"] == sp.zeros(2)


def test_similarity_gives_its_condition():
    assert symctrl.similarity("[0 1; -2 -3]", A2="[-1 0; 0 a]").results["similar"] == sp.Eq(sp.Symbol("a"), -2)


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("change_basis", {**PLANT, "T": "[1 2; 2 4]"}, "singular"),
        ("change_basis", {**PLANT, "T": "1"}, "2 by 2"),
        ("change_basis", {"G": "1/s", "T": "1"}, "realize"),
        ("similarity", {**PLANT, "A2": "[1 0; 0 1]"}, "go together"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("swapped", "change_basis", CHANGE, ["B_z = [1; -2]"]),
        ("changes with time", "change_basis", {"A": "1", "T": "e^(2t)"}, ["A_z = 1"]),
        ("swapped", "similarity", PAIR, ["T = [2 1; -1 -1]"]),
        ("not enough", "similarity", BLOCKS, ["similar: yes"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize(
    ("task", "given", "answer", "correct"),
    [
        ("change_basis", CHANGE, "[-1 0; 0 -2]", True),
        ("change_basis", CHANGE, "A = [-1 0; 0 -2]", True),
        ("change_basis", CHANGE, "T^-1 A T = [-1 0; 0 -2]", True),
        ("change_basis", CHANGE, "A = [0 1; -2 -3]", None),
        ("change_basis", CHANGE, "A = [-2 0; 0 -1]", False),
        ("similarity", PAIR, "yes", True),
        ("similarity", PAIR, "no", False),
        ("similarity", PAIR, "[2 1; -2 -2]", True),
        ("similarity", BLOCKS, "no", True),
        ("similarity", BLOCKS, "T = [1 0; 0 1]", False),
    ],
)
def test_answers_are_judged_as_people_write_them(task, given, answer, correct):
    assert symctrl.check(task, answer=answer, **given).correct is correct

"""The definiteness of quadratic forms."""

import pytest

import symctrl
from tests.tasks.helpers import assert_refused

A = "[1 2; 3 4]"
SYMMETRIC = "[5 2; 2 2]"


@pytest.mark.parametrize(
    ("Q", "kind"),
    [
        ("[0 0; 0 -1]", "negative semidefinite"),
        ("[1 1 1; 1 1 1; 1 1 0]", "indefinite"),
        ("[1 0 0 0 0; 0 0 0 0 0; 0 0 1 0 0; 0 0 0 -1 0; 0 0 0 0 1]", "indefinite"),
        ("ones(5)", "positive semidefinite"),
        ("x1^2 + x3^2", "positive semidefinite"),
        ("V(x, y) = -x^2 + xy - y^2", "negative definite"),
        ("[1 4; 0 1]", "indefinite"),
        ("[a 0; 0 1]", None),
    ],
)
@pytest.mark.parametrize("method", ["minors", "eigenvalues"])
def test_the_kind_of_a_form_is_found(Q, kind, method):
    assert symctrl.definiteness(Q, method=method).result == kind


@pytest.mark.parametrize(("task", "given", "words"), [("definiteness", {"Q": "[0 0; 0 -1]"}, "all principal")])
def test_steps_give_their_reason(task, given, words):
    assert words in " ".join(symctrl.solve(task, **given).text().split())


@pytest.mark.parametrize(("task", "given", "words"), [("definiteness", {"Q": "x^2 + x"}, "not a quadratic form")])
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "answer"),
    [
        ("definiteness", {"Q": A}, "indefinite: yes"),
        ("definiteness", {"Q": "[1 a; a 4]"}, "positive definite: -2 < a < 2"),
        ("definiteness", {"Q": "[1 a; a 4]"}, "-2 < a < 2"),
    ],
)
def test_right_answers_are_right(task, given, answer):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("definiteness", {"Q": "[0 0; 0 -1]"}, "positive semidefinite: yes", "all principal minors"),
        ("definiteness", {"Q": "x^2 + xy + y^2"}, "Q = [1 1; 1 1]", "halve"),
    ],
)
def test_typical_mistakes_are_named(task, given, answer, words):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is False, str(verdict)
    assert words in " ".join(str(verdict).split())


@pytest.mark.parametrize(
    ("task", "given", "answer"),
    [
        ("definiteness", {"Q": SYMMETRIC}, "yes"),
        ("definiteness", {"Q": A}, "no"),
    ],
)
def test_unclear_answers_are_not_called_wrong(task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is None

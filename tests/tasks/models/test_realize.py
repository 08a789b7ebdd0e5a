"""From a model to its transfer function, and back."""

import control
import numpy as np
import pytest
import sympy as sp
from sympy import Matrix

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_refused, printed_answer

a, m = sp.symbols("a m")


def test_a_leading_coefficient_is_assumed_not_to_vanish():
    assert symctrl.realize("1/(m s + 1)").assumptions == (sp.Ne(m, 0),)
    assert symctrl.realize("1/(m s + 1)", assume="m > 0").assumptions == ()


@pytest.mark.parametrize(
    ("form", "layout", "A", "B", "C"),
    [
        ("controllable", None, [[0, 1], [-6, -5]], [0, 1], [7, 1]),
        ("controllable", "first", [[-5, -6], [1, 0]], [1, 0], [1, 7]),
        ("observable", None, [[-5, 1], [-6, 0]], [1, 7], [1, 0]),
        ("observable", "last", [[0, -6], [1, -5]], [7, 1], [0, 1]),
        ("markov", None, [[0, 1], [-6, -5]], [1, 2], [1, 0]),
        ("diagonal", None, [[-2, 0], [0, -3]], [1, 1], [5, -4]),
    ],
)
def test_a_form_is_the_same_from_a_function_an_equation_and_a_model(form, layout, A, B, C):
    model = {"A": "[-2 0; 1 -3]", "B": "[1; 0]", "C": "[1 4]"}
    for given in ({"G": "(s+7)/(s^2+5s+6)"}, {"equation": "y'' + 5y' + 6y = u' + 7u"}, model):
        system = symctrl.realize(form=form, layout=layout, **given).result
        assert (Matrix(A), Matrix(B), Matrix([C])) == (system.A, system.B, system.C)


def test_a_common_factor_is_kept_in_a_realization():
    assert symctrl.realize("(s+1)/((s+1)(s+2))").results["A"] == Matrix([[0, 1], [-2, -3]])


def test_the_initial_state_gives_the_initial_values():
    results = symctrl.realize(equation="y'' + 3y' + 2y = u' + 4u", initial="y(0)=1, y'(0)=5").results
    assert [(results["C"] * power * results["x0"])[0] for power in (sp.eye(2), results["A"])] == [1, 5]


@pytest.mark.parametrize("form", ["controllable", "observable", "markov", "modal"])
def test_a_realized_transfer_matrix_agrees_with_python_control(form):
    G = control.tf([[[1], [2, 1]], [[1, 0], [3]]], [[[1, 1], [1, 2, 5]], [[1, 2], [1, 2, 1]]])
    matrices = symctrl.realize(G, form=form).result.matrices.values()
    assert np.allclose(control.ss(*(np.array(matrix, dtype=float) for matrix in matrices))(1.5j), G(1.5j))


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("realize", {"G": "(s^2+1)/(s+1)"}, "proper"),
        ("realize", {"G": "1/(s+1)^2", "form": "diagonal"}, "jordan"),
        ("realize", {"A": "[1 0; 0 2]", "B": "[1; 0]"}, "not controllable"),
        ("transfer_function", {"equation": "y' + t y = u"}, "transition_matrix or response"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


def test_a_constant_gain_is_realized_without_states():
    derivation = symctrl.realize(G="[2, a]", form="jordan")
    assert [derivation.results[key].shape for key in "ABC"] == [(0, 0), (0, 2), (1, 0)]
    assert derivation.results["D"] == sp.Matrix([[2, a]])
    assert derivation.verify()
    assert [symctrl.check("realize", G="2", work=work).correct for work in ("D = 2", "D = 3")] == [True, False]


def test_not_every_change_of_state_gives_a_markov_form_with_two_outputs():
    given = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0; 1 0]", "form": "markov"}
    assert symctrl.check("realize", work=["T = [1 0; 0 1]"], **given).first_error is None
    assert symctrl.check("realize", work=["T = [2 0; 1 1]"], **given).first_error == 1


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("D was left out", "transfer_function", {"A": "-1", "B": "1", "C": "1", "D": "2"}, ["G(s) = 1/(s+1)"]),
        ("upside down", "transfer_function", {"equation": "y' + 2y = u"}, ["G(s) = s + 2"]),
        ("minus sign in A", "realize", {"G": "1/(s^2+3s+2)"}, ["A = [0 1; 2 3]"]),
        ("reverse order", "realize", {"G": "(s+3)/(s^2+3s+2)"}, ["A = [0 1; -2 -3]", "B = [0; 1]", "C = [1 3]"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize(
    ("given", "work", "first_error"),
    [
        ({"A": "[0 1; -2 -3]", "form": "diagonal"}, ["T = [2 1; -2 -2]", "A = [-1 0; 0 -2]"], None),
        ({"A": "[0 1; -2 -3]", "form": "diagonal"}, ["A = [-2 0; 0 -1]"], None),
        ({"A": "[0 1; -2 -3]", "form": "diagonal"}, ["A = [-2 0; 0 -3]"], 1),
        ({"A": "[0 1; -2 -3]", "form": "diagonal"}, ["A = [0 1; -2 -3]"], 1),
        ({"A": "[0 1; 1 1]", "form": "diagonal"}, ["T = [1 1; -0.618 1.618]", "A = [-0.618 0; 0 1.618]"], None),
        ({"A": "[0 1; 1 1]", "form": "diagonal"}, ["T = [1 1; 0.618 1.618]"], 1),
        ({"A": "[0 1; -2 -3]", "form": "diagonal"}, ["T = [1 0.5; -1 -1]", "A = [-1 0; 0 -2]"], None),
        ({"A": "[0 1; -1 -2]", "form": "jordan"}, ["A = [-1 0; 0 -1]"], 1),
        ({"A": "[-1 0; 0 -2]", "B": "[1; 1]"}, ["A = [-3 -2; 1 0]", "B = [1; 0]"], None),
        ({"A": "[0 1; -2 -3]", "B": "[0; 1]", "form": "diagonal"}, ["A = [-2 0; 0 -1]", "B = [1; 0]"], 2),
    ],
)
def test_a_model_without_inputs_or_outputs_has_many_right_forms(given, work, first_error):
    verdict = symctrl.check("realize", work=work, **given)
    assert (verdict.correct, verdict.first_error) == (first_error is None, first_error)


@pytest.mark.parametrize(("x0", "correct"), [("[2; 1]", True), ("[1; 2]", False)])
def test_the_initial_state_belongs_to_the_writers_realization(x0, correct):
    work = ["A = [-3 -2; 1 0]", "B = [1; 0]", "C = [0 1]", f"x0 = {x0}"]
    assert symctrl.check("realize", G="1/(s^2 + 3s + 2)", initial="y(0)=1, y'(0)=2", work=work).correct is correct


@pytest.mark.parametrize(
    "given",
    [
        {"G": "[-1/(s + 0.1), (s + 1)/(s + 0.1)]", "form": "diagonal"},
        {"A": "[0 1; -0.02 -0.3]", "B": "[0; 1]", "form": "diagonal"},
        {"A": "[0 1; -0.02 -0.3]", "C": "[1 0.5]", "form": "observable", "initial": "[1; 0.5]"},
        {"A": "[0 1 0; 0 0 1; -1 -3 -1]", "B": "[0; 0; 1]", "form": "modal"},
    ],
)
def test_a_realization_in_decimals_reads_back(given):
    assert symctrl.check("realize", answer=printed_answer(symctrl.realize(**given), "latex"), **given).correct


@pytest.mark.parametrize(("B", "C", "correct"), [("[1; -1]", "[1 1]", True), ("[1; 1]", "[1 -1]", None)])
def test_matrices_behind_a_change_of_state_must_come_from_it(B, C, correct):
    """Both models realize 1/(s + 1) - 1/(s + 2), but only the first belongs to this T."""
    answer = f"T = [1 1; -1 -2]; A = [-1 0; 0 -2]; B = {B}; C = {C}"
    verdict = symctrl.check("realize", A="[0 1; -2 -3]", B="[0; 1]", C="[1 0]", form="diagonal", answer=answer)
    assert verdict.correct is correct


@pytest.mark.parametrize(
    ("line", "status"),
    [("a0 = 2, a1 = 3, b0 = 5", "correct"), ("a2 = 2, b2 = 5", "correct"), ("a0 = 7", "unread"), ("a1 = 2", "unread")],
)
def test_named_coefficient_is_right_only_in_a_usual_numbering(line, status):
    assert symctrl.check("realize", G="(s+5)/(s^2+3s+2)", work=[line]).lines[0].status == status


def test_one_initial_value_too_many_is_not_blamed_on_observability():
    with pytest.raises(symctrl.SymctrlError, match="contradict"):
        symctrl.realize(equation="y'' + 3y' + 2y = u", initial="y(0)=1, y'(0)=0, y''(0)=5")

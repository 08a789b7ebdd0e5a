"""Equilibria and linearization."""

import pytest
import sympy as sp

import symctrl
from tests.laws import assert_lawful
from tests.problems.models import CART
from tests.tasks.helpers import assert_last_line_is_named, assert_refused

UPRIGHT = {"f": "x2, -sin(x1) + u", "at": "x1=pi"}


def test_cart_and_pendulum_have_the_matrices_of_the_books():
    M, m, length, g = sp.symbols("M m l g")
    found = symctrl.linearize(**CART, at="x=0, theta=0").results
    assert found["A"][2:, 1] == sp.Matrix([-m * g / M, (M + m) * g / (M * length)])
    assert found["B"] == sp.Matrix([0, 0, 1 / M, -1 / (M * length)])


def test_a_circular_orbit_is_linearized_along_its_trajectory():
    found = symctrl.linearize(
        equation="r'' = r q'^2 - 1/r^2; r q'' + 2 r' q' = 0", states="r, r', q, q'", at="r=1, q=t"
    )
    assert found.results["A"] == sp.Matrix([[0, 1, 0, 0], [3, 0, 0, 2], [0, 0, 0, 1], [0, -2, 0, 0]])


@pytest.mark.parametrize(
    ("f", "points"),
    [
        ("x1(3 - x1 - 2x2), x2(2 - x1 - x2)", {(0, 0), (3, 0), (0, 2), (1, 1)}),
        ("x2, -sin(x1)", {(0, 0), (sp.pi, 0)}),
        ("x1^2 + x2^2 - 2, x1 x2 - 1", {(1, 1), (-1, -1)}),
        ("sin(x) - cos(x)", {(sp.pi / 4,), (5 * sp.pi / 4,)}),
    ],
)
def test_all_equilibria_are_found(f, points):
    assert {tuple(point) for point in symctrl.linearize(f).results["equilibria"]} == points


def test_s_is_a_parameter_in_a_phase_portrait():
    assert "a value for s" in symctrl.linearize(f="x2, u - sin(x1)", states="x1, x2", at="x1 = s").latex()


def test_a_voltage_is_not_taken_for_a_rate():
    assert "rates" not in symctrl.linearize(f="i_L - v_C^3, -v_C + u", states="v_C, i_L").text()
    assert "The rates v_x = x'" in symctrl.linearize(equation="x'' + sin(x) = u", states="x", at="x=0").text()


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("linearize", {"f": "x2, -sin(x1)", "at": "x1=1, x2=0"}, "not an equilibrium"),
        ("linearize", {"f": "x2, -x1", "at": "x1=t, x2=1"}, "does not solve"),
        ("linearize", {"f": "-abs(x)"}, "not differentiable"),
        ("linearize", {"f": "x^2 + 1"}, "no real equilibrium"),
        ("linearize", {"f": "x - cos(x)"}, "closed form"),
        ("linearize", {"f": "[x2 -x1]"}, "no equation of its own"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("not put in", "linearize", UPRIGHT, ["A = [0 1; -cos(x1) 0]"]),
        ("origin", "linearize", UPRIGHT, ["A = [0 1; -1 0]"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize(
    ("task", "given", "answer", "correct"),
    [
        ("linearize", UPRIGHT, "[0 1; 1 0]", True),
        ("linearize", UPRIGHT, "A = [0 1; -cos(x1) 0]\nA = [0 1; 1 0]", True),
        ("linearize", {"f": "x2, -sin(x1)"}, "A = [0 1; 1 0]", True),
    ],
)
def test_answers_are_judged_as_people_write_them(task, given, answer, correct):
    assert symctrl.check(task, answer=answer, **given).correct is correct


@pytest.mark.parametrize(
    ("f", "at", "expected"),
    [
        ("u - x*abs(x)", "u=-4", [-2]),
        ("u - atan(x)", "u=1", [sp.tan(1)]),
        ("u - tanh(x)", "u=1/2", [sp.log(3) / 2]),
        ("u - x - sin(x)", "u=0", [0]),
        ("u - sin(x) + sin(2x)", "u=0", [0, sp.pi, sp.pi / 3, -sp.pi / 3]),
        ("u - sin(x) + cos(x)^2", "u=-1", [0, sp.pi, -sp.pi / 2]),
    ],
)
def test_equilibria_of_drag_saturation_and_several_waves(f, at, expected):
    derivation = symctrl.linearize(f=f, states="x", at=at)
    assert [point[0] for point in derivation.results["equilibria"]] == expected
    assert derivation.verify()


def test_an_operating_point_may_be_off_by_its_rounding_and_no_more():
    tank = {"f": "u - 0.5*sqrt(h)", "states": "h"}
    derivation = symctrl.linearize(**tank, at="h=2, u=0.707")
    assert derivation.results["A"][0] == -sp.sqrt(2) / 8
    assert "rounding" in derivation.notes[0]
    assert_lawful(derivation)
    for at in ("h=2, u=0.709", "h=2, u=0.7"):
        assert_refused("linearize", tank | {"at": at}, "not an equilibrium")


@pytest.mark.parametrize("f", ["x2, -x1 - sign(x2)", "x1*sign(x2) - x1, -x2", "abs(x1 + x2) - abs(x1) - abs(x2), -x2"])
def test_jump_or_slanting_kink_has_no_linearization(f):
    assert_refused("linearize", {"f": f, "at": "x1=0, x2=0"}, "not differentiable")


def test_equilibria_that_begin_from_different_equations_are_shown():
    d = symctrl.linearize(f="x1*x2 - x3^2, x2*x3 - x1^2, x1*x3 - x2^2 + x2^3", states="x1, x2, x3")
    assert [list(point) for point in d.results["equilibria"]] == [[0, 0, 0], [0, 1, 0]]
    assert "So the equilibria are" in str(d)


@pytest.mark.parametrize(
    ("work", "statuses", "finished"),
    [
        (["In general A = [0 1; -cos(x1) 0]"], ["unread"], False),
        (["In general A = [0 1; -cos(x1) 0]", "A = [0 1; -1 0]"], ["correct", "correct"], True),
        (["At x1 = pi: A = [0 1; 1 0]"], ["unread"], False),
        ([r"At $x_1 = \pi$:", "A = [0 1; 1 0]"], ["correct", "unread"], False),
        (["At the other equilibrium $(π, 0)$, $A = [0 1; 1 0]$"], ["unread"], False),
        (["At (0, 0), A = [0 1; -1 0]", "At (pi, 0): A = [0 1; 1 0]"], ["correct", "unread"], True),
        (["At x1 = 0: A = [0 1; 1 0]"], ["wrong"], True),
    ],
)
def test_jacobian_at_another_point_is_neither_wrong_nor_the_answer(work, statuses, finished):
    v = symctrl.check("linearize", f="x2, -sin(x1) + u", at="x1=0, x2=0, u=0", work=work)
    assert ([line.status for line in v.lines], v.finished) == (statuses, finished)


@pytest.mark.parametrize(
    ("f", "at", "words"),
    [
        ("-x + x^(3/2)", "x=0", "real only on one side"),
        ("u - sqrt(x)", "x=-4", "not real"),
        ("u - ln(x)", "x=-4", "not real"),
        ("u - asin(x)", "x=2", "not real"),
        ("-x1*sqrt(x1^2 + x2^2), -x2", "x1=0, x2=0", "formula of a derivative has no value"),
    ],
)
def test_point_at_which_a_formula_ends_is_refused_for_that_reason(f, at, words):
    assert_refused("linearize", {"f": f, "at": at}, words)


def test_point_with_a_parameter_is_taken_to_miss_the_kink():
    assert "Ne(a, 0)" in map(str, symctrl.linearize(f="u - abs(x)", at="x=a").assumptions)


def test_root_that_moves_with_time_is_no_equilibrium():
    d = symctrl.linearize(f="-t*x + x^2")
    assert ([list(point) for point in d.results["equilibria"]], str(d.results["A"][0])) == ([[0]], "-t")
    assert_refused("linearize", {"f": "-x + sin(t)"}, "same for all t")


@pytest.mark.parametrize(
    ("f", "work", "statuses"),
    [
        ("x2, -sin(x1)", ["At x1 = pi: A = [0 1; -1 0]"], ["unread"]),
        ("x2, -sin(x1)", ["At (pi, 0): A = [0 1; 1 0]", "So A = [0 1; -1 0]"], ["correct", "correct"]),
        ("x2, -sin(x1)", ["At the origin: A = [0 1; 1 0]"], ["unread"]),
        ("x2, -sin(x1)", ["x1_e = -pi"], ["correct"]),
        ("x2, -sin(x1) + u", ["∂f/∂x = [0 1; -cos(x1) 0]", "B = ∂f/∂u = [0; 1]"], ["correct", "correct"]),
        ("x2, -sin(x1)", ["∂f/∂x = [0 1; cos(x1) 0]"], ["unread"]),
        ("h' = 2 - sqrt(h)", ["∂f/∂h = -1/(2 sqrt(h)) = -1/4"], ["correct"]),
    ],
)
def test_jacobian_is_judged_under_its_own_name_and_at_the_point_named(f, work, statuses):
    assert [line.status for line in symctrl.check("linearize", f=f, work=work).lines] == statuses

"""What a Lyapunov function proves."""

import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_refused

x2 = sp.Symbol("x2")
PENDULUM = {"f": "x2, -sin(x1) - x2", "V": "1 - cos(x1) + x2^2/2"}
CUBIC = {"f": "x2 - x1^3, -x1 - x2^3", "V": "x1^2 + x2^2"}
HALVING = {"f": "x2/2, x1/2", "V": "x1^2 + x2^2", "discrete": True}


@pytest.mark.parametrize(
    ("f", "V", "kind", "scope"),
    [
        ("x2, -x1^3 - x2^3", "x1^4/4 + x2^2/2", "asymptotic", "global"),
        ("x2, -x1 - x2 abs(x2)", "x1^2 + x2^2", "asymptotic", "global"),
        ("-x1 + x1 x2, -x2", "ln(1 + x1^2) + x2^2", "asymptotic", "global"),
        ("-x1 - e^(-2t) x2, x1 - x2", "x1^2 + (1 + e^(-2t)) x2^2", "asymptotic", "global"),
        ("x2, -x1 - (1 - x1^2) x2", "x1^2 + x2^2", "asymptotic", "local"),
        ("sin(x) - x", "x^2", "asymptotic", "local"),
        # Hahn's system: V and its derivative are definite everywhere, yet some solutions escape.
        ("-6x1/(1 + x1^2)^2 + 2x2, -2(x1 + x2)/(1 + x1^2)^2", "x1^2/(1 + x1^2) + x2^2", "asymptotic", "local"),
        # A line of equilibria; and a derivative that fades with time, so that x tends to a constant.
        ("-x1, 0", "x1^2 + x2^2", "stable", "local"),
        ("-x e^(-t)", "x^2", "stable", "local"),
        ("x2, -x1 - (2 + e^t) x2", "x1^2 + x2^2", "stable", "local"),
        ("0", "(1 + e^(-t)) x^2", "stable", "local"),
        ("x1^3 + x1 x2^2, x2^3", "x1 x2", "unstable", None),
        # V is only semidefinite; a higher term grows with time; a mixed term beats the fourth power.
        ("-x1, x2", "x1^2", "inconclusive", None),
        ("-x + t x^3", "x^2", "inconclusive", None),
        ("-x1^3 + 3x1 x2, -x2", "x1^2 + x2^2", "inconclusive", None),
    ],
)
def test_a_function_proves_no_more_than_it_can(f, V, kind, scope):
    derivation = symctrl.lyapunov_function(f, V=V)
    assert (derivation.results["kind"], derivation.results["scope"]) == (kind, scope)
    assert derivation.verify()


def test_steps_name_their_reasons():
    pendulum = symctrl.lyapunov_function("x2, -sin(x1) - x2", V="1 - cos(x1) + x2^2/2")
    assert pendulum.result == -(x2**2)
    assert "By LaSalle's invariance principle, the origin is asymptotically stable." in str(pendulum)
    assert "With a > 0 in assume" in str(symctrl.lyapunov_function("-a x", V="x^2"))


def test_a_state_may_be_called_e():
    found = symctrl.lyapunov_function(f="-e + p e^-t, -e e^(-t)", V="e^2 + p^2", states="e, p")
    assert found.result == -2 * sp.Symbol("e") ** 2


@pytest.mark.parametrize("f", ["x2, -g(x1)", "x2, -a(t) x1"])
def test_an_unnamed_function_is_not_read_as_a_constant(f):
    with pytest.raises(symctrl.SymctrlError, match="without a formula"):
        symctrl.lyapunov_function(f=f, V="x1^2 + x2^2")


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("lyapunov_function", {"f": "1 - x", "V": "x^2"}, "not an equilibrium"),
        ("lyapunov_function", {"f": "x2, -x1"}, "V is missing"),
        ("lyapunov_function", {"f": "x2, -x1", "V": "x1^2 + x3^2"}, "not one of the states"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        (
            "lyapunov_function",
            PENDULUM,
            ["V' = sin(x1) x2 - x2 (sin(x1) + x2)", "= -x2^2 ≤ 0", "V' = 0 implies x2 = 0, hence x1 = 0", "stable"],
        ),
        (
            "lyapunov_function",
            PENDULUM,
            ["V' = sin(x1) x1' + x2 x2' = -x2^2 <= 0", "The origin is asymptotically stable."],
        ),
        ("lyapunov_function", PENDULUM, [r"\dot{V}(x) = \sin(x_1)\dot{x}_1 + x_2\dot{x}_2 = -x_2^2 \le 0", "stable"]),
        (
            "lyapunov_function",
            PENDULUM,
            ["V(0) = 0", "V is positive definite", "dV/dt = -x2^2", "dV/dt is negative semidefinite"],
        ),
        ("lyapunov_function", CUBIC, ["Vdot = -2(x1^4 + x2^4) < 0 for x != 0", "globally asymptotically stable"]),
        ("lyapunov_function", HALVING, ["ΔV = V(k+1) - V(k) = -3/4 (x1^2 + x2^2)", "asymptotically stable"]),
    ],
)
def test_right_work_is_right(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("", "lyapunov_function", PENDULUM, ["V' = sin(x1) x2 - x2 (sin(x1) + x2)", "= -2x2^2 ≤ 0"]),
        ("", "lyapunov_function", PENDULUM, ["V' = 0"]),
        ("factor 2", "lyapunov_function", CUBIC, ["V' = -x1^4 - x2^4"]),
        ("in t is missing", "lyapunov_function", {"f": "-x", "V": "(1 + e^(-t)) x^2"}, ["V' = -2(1 + e^(-t)) x^2"]),
        ("must be subtracted", "lyapunov_function", HALVING, ["ΔV = (x1^2 + x2^2)/4"]),
        ("also zero", "lyapunov_function", PENDULUM, ["V' = -x2^2", "V' is negative definite"]),
        (
            "only semidefinite",
            "lyapunov_function",
            {**PENDULUM, "f": "x2, -sin(x1)"},
            ["V' = 0", "asymptotically stable"],
        ),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize(
    ("task", "given", "claim"),
    [
        ("lyapunov_function", PENDULUM, "globally asymptotically stable"),
        ("lyapunov_function", {"f": "x2, -2x1 - 3x2", "V": "x1^2 + x2^2"}, "asymptotically stable"),
    ],
)
def test_what_is_ambiguous_or_unproved_stays_undecided(task, given, claim):
    assert symctrl.check(task, answer=claim, **given).correct is None


def test_the_distance_on_a_ray_is_not_named_as_a_state():
    text = str(symctrl.lyapunov_function(f="r, y", V="r^2 + y^2", states="r, y"))
    assert "r = ρ" in text


def test_a_clock_finds_a_letter_when_the_usual_ones_are_taken():
    assume = ", ".join(f"{letter}_1 > 0" for letter in "wqrvnmWQRVNM")
    assert symctrl.lyapunov_function(f="-(2 + sin(t)) x1", V="x1^2", assume=assume).results["kind"] == "asymptotic"


@pytest.mark.parametrize(
    ("given", "kind", "scope"),
    [
        ({"f": "-sqrt(x)", "V": "x"}, "inconclusive", None),  # solutions fall to 0, so it is not unstable
        ({"f": "-x + x^3", "V": "x^2", "assume": "-1 < x < 1"}, "asymptotic", "local"),  # x = 1 is an equilibrium too
        ({"f": "x2, -x1 - x2*sqrt(1 - x1^2)", "V": "x1^2 + x2^2"}, "asymptotic", "local"),
    ],
)
def test_bounds_on_the_states_prove_nothing(given, kind, scope):
    d = symctrl.lyapunov_function(**given)
    assert (d.results["kind"], d.results["scope"]) == (kind, scope)
    assert d.verify()

"""Internal and BIBO stability."""

import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_refused

a, b = sp.symbols("a b")
HIDDEN = {"A": "[0 1; 2 -1]", "B": "[0; 1]", "C": "[-1 1]"}
ROTATION = {"A": "[0 1; -1 0]"}
LOOP = {"G": "1/(s^3 + 3s^2 + 2s + K)"}


@pytest.mark.parametrize(
    ("givens", "kind", "bibo"),
    [
        ({"A": "[0 0; 0 0]"}, "marginal", None),
        ({"A": "[0 1 1 0; -1 0 0 1; 0 0 0 1; 0 0 -1 0]"}, "unstable", None),
        ({"A": "[0 1; 0 0]", "discrete": True}, "asymptotic", None),
        ({"A": "[1 0; 0 -1]", "B": "[0; 1]", "C": "[1 1]"}, "unstable", True),
        ({"G": "(s - 1)/((s - 1)(s + 2))"}, "unstable", True),
        ({"G": "[1/s, 0; 0, 1/s]"}, "marginal", False),
        ({"G": "s + 1"}, "asymptotic", False),
        ({"G": "1/(s^4 + 4s^2 + 1)"}, "marginal", False),
        ({"equation": "y1' = y2, y2' = 0"}, "unstable", None),
        ({"equation": "y[k] - y[k-1] = u[k]"}, "marginal", False),
        # Both eigenvalues are stable at every instant in these three.
        ({"A": "[-1, e^(2t); 0, -1]"}, "unstable", None),
        ({"A": "[-1 + 1.5cos(t)^2, 1 - 1.5sin(t)*cos(t); -1 - 1.5sin(t)*cos(t), -1 + 1.5sin(t)^2]"}, "unstable", None),
        ({"A": "[0, 2 + 2(-1)^k; 2 - 2(-1)^k, 0]", "discrete": True}, "unstable", None),
        ({"A": "-1/(1 + t)^2", "B": "1"}, "marginal", False),
        ({"A": "6t*sin(t) - 2t"}, "asymptotic", None),
        ({"A": "k", "discrete": True}, "unstable", None),
        ({"A": "0", "B": "e^(-t)", "C": "1"}, "marginal", True),
    ],
)
def test_the_kind_and_bibo_stability_are_told_apart(givens, kind, bibo):
    derivation = symctrl.stability(**givens)
    assert (derivation.result, derivation.results["bibo"]) == (kind, bibo)
    assert derivation.verify()


@pytest.mark.parametrize(
    ("givens", "kinds"),
    [
        ({"G": "1/(s^3 + 3s^2 + 2s + a)"}, {-1: "unstable", 0: "marginal", 3: "asymptotic", 6: "marginal"}),
        ({"A": "[0 a; -a 0]"}, {0: "marginal", 1: "marginal"}),
        ({"A": "[0 1; -a^2 0]"}, {0: "unstable", 1: "marginal"}),
        ({"G": "1/((s^2 + 4)(s^2 + a))"}, {4: "unstable", 1: "marginal", 0: "unstable"}),
    ],
)
def test_special_values_of_a_parameter_get_their_own_kind(givens, kinds):
    kind = symctrl.stability(**givens).result
    assert {value: kind if isinstance(kind, str) else str(kind.subs(a, value)) for value in kinds} == kinds


def test_an_unstable_pole_cancels_at_one_value():
    assert symctrl.stability(A="[1 0; 0 -1]", B="[b; 1]", C="[1 1]").results["bibo"] == sp.Eq(b, 0)


def test_steps_say_that_eigenvectors_are_too_few():
    assert "too few" in str(symctrl.stability("[0 1; 0 0]"))


def test_a_gain_is_not_assumed_away_where_its_zero_is_stable():
    assert not symctrl.stability(G="z/(z - a)").assumptions


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("stability", {"A": "[0 1; -t -1]"}, "do not decide stability"),
        ("stability", {"G": "1/(s + e^(-s))"}, "ratio of polynomials"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        (
            "stability",
            HIDDEN,
            ["eigenvalues: 1, -2", "The mode at -2 is stable.", "The system is unstable, but BIBO stable."],
        ),
        ("stability", HIDDEN, ["G(s) = 1/(s+2)", "G(s) is stable", "It is internally unstable"]),
        ("stability", HIDDEN, ["It is asymptotically stable if all eigenvalues have negative real parts.", "unstable"]),
        ("stability", ROTATION, ["λ = ±j", "stable in the sense of Lyapunov, but not asymptotically stable"]),
        ("stability", ROTATION, ["kind = marginal"]),
        ("stability", {"G": "1/(s^2 + 4)"}, ["poles: ±2j", "marginally stable, not BIBO stable"]),
        (
            "stability",
            LOOP,
            ["stable for 0 < K < 6", "For K = 6, the system is marginally stable.", "unstable for K > 6"],
        ),
        ("stability", LOOP, [r"asymptotically stable if $0 < K < 6$"]),
        ("stability", {"A": "-1/(1 + t)"}, ["Phi(t, 0) = 1/(1 + t)", "so it is asymptotically stable"]),
    ],
)
def test_right_work_is_right(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("still counts", "stability", HIDDEN, ["The system is asymptotically stable."]),
        ("after cancelling", "stability", HIDDEN, ["unstable", "not BIBO stable"]),
        ("Jordan blocks", "stability", {"A": "[0 1; 0 0]"}, ["eigenvalues = 0, 0", "marginally stable"]),
        ("Jordan blocks", "stability", {"A": "[0 0; 0 0]"}, ["so the system is unstable"]),
        ("can excite it", "stability", {"G": "1/s"}, ["BIBO stable"]),
        ("say nothing", "stability", {"A": "[-1 e^(2t); 0 -1]"}, ["asymptotically stable"]),
        ("", "stability", LOOP, ["unstable for K > 5"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize(("task", "given", "claim"), [("stability", ROTATION, "The system is stable.")])
def test_what_is_ambiguous_or_unproved_stays_undecided(task, given, claim):
    assert symctrl.check(task, answer=claim, **given).correct is None


@pytest.mark.parametrize("letter", "BCD")
def test_gain_with_a_pole_in_time_is_not_called_bibo_stable(letter):
    d = symctrl.stability(**{"A": "-1", "B": "1", "C": "1", letter: "1/(t - 3)"})
    assert d.results["bibo"] is None
    assert "singular at t = 3" in d.notes[-1]


def test_delay_within_a_product_is_left_out():
    results = symctrl.stability("exp(-s)(s-1)/((s-1)(s+2))").results
    assert (results["kind"], results["bibo"]) == ("unstable", True)

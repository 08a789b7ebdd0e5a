"""The stability tests, against books, NumPy and SciPy."""

import random

import numpy as np
import pytest
import sympy as sp

import symctrl
from tests.campaign import stability as campaign

K, a, b, x2 = sp.symbols("K a b x2")


@pytest.mark.parametrize("task", ["jury", "lyapunov", "stability"])
def test_seeded_problems_agree_with_scipy(task):
    rng, solved = random.Random(6), 0
    while solved < 20:
        givens = campaign.GENERATORS[task](rng)
        if not any(letter in str(value) for value in givens.values() if isinstance(value, str) for letter in "abt"):
            campaign.ORACLES[task](givens, symctrl.solve(task, **givens).results)
            solved += 1


@pytest.mark.parametrize("discrete", [False, True])
def test_lyapunov_equation_of_order_ten(discrete):
    A = np.random.default_rng(1).integers(-5, 6, (10, 10))
    givens = {"A": A.tolist(), "discrete": discrete}
    campaign.lyapunov_oracle(givens, symctrl.lyapunov(**givens).results)


@pytest.mark.parametrize("method", ["determinants", "ratios"])
@pytest.mark.parametrize(
    ("p", "counts"),
    [
        ("(z - 1/2)(z + 1/3)(z - 2)", (2, 0, 1)),
        ("(z - 2)(z - 1/2)", (1, 0, 1)),
        ("(z^2 + 1)^2 z", (1, 4, 0)),
        ("(z - 1)(z + 1)(z + 3)", (0, 2, 1)),
        ("-z^3", (3, 0, 0)),
    ],
)
def test_jury_counts_known_roots(p, counts, method):
    results = symctrl.jury(p, method=method).results
    assert (results["inside"], results["on"], results["outside"]) == counts


def test_jury_table_and_range():
    table = symctrl.jury("z^3 - z^2 + K").results["table"]
    assert table == sp.Matrix([[K, 0, -1, 1], [1, -1, 0, K], [K**2 - 1, 1, -K, 0]])
    assert symctrl.jury("z^2 + (K - 1)z + 1/4").result == sp.Gt(K, sp.Rational(-1, 4)) & sp.Lt(K, sp.Rational(9, 4))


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
def test_kind_and_bibo(givens, kind, bibo):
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
def test_special_values_of_a_parameter(givens, kinds):
    kind = symctrl.stability(**givens).result
    assert {value: kind if isinstance(kind, str) else str(kind.subs(a, value)) for value in kinds} == kinds


def test_an_unstable_pole_cancels_at_one_value():
    assert symctrl.stability(A="[1 0; 0 -1]", B="[b; 1]", C="[1 1]").results["bibo"] == sp.Eq(b, 0)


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
def test_what_a_function_proves(f, V, kind, scope):
    derivation = symctrl.lyapunov_function(f, V=V)
    assert (derivation.results["kind"], derivation.results["scope"]) == (kind, scope)
    assert derivation.verify()


def test_steps_name_their_reasons():
    pendulum = symctrl.lyapunov_function("x2, -sin(x1) - x2", V="1 - cos(x1) + x2^2/2")
    assert pendulum.result == -(x2**2)
    assert "By LaSalle's invariance principle, the origin is asymptotically stable." in str(pendulum)
    assert "With a > 0 in assume" in str(symctrl.lyapunov_function("-a x", V="x^2"))
    assert "(1,2): p₁₁ - p₁₂ - p₂₂ = 0" in str(symctrl.lyapunov("[-1 1; -1 0]"))
    assert "too few" in str(symctrl.stability("[0 1; 0 0]"))


@pytest.mark.parametrize(
    ("task", "givens", "words"),
    [
        ("jury", {"p": "s^2 + s + 1"}, "use routh"),
        ("jury", {"p": "z^12 + 1/2", "method": "determinants"}, "Use ratios"),
        ("lyapunov", {"A": "[0 1; -1 -1]", "Q": "eye(3)"}, "must be 2 by 2"),
        ("lyapunov", {"A": "[0 1; -1 -t]"}, "depends on t"),
        ("stability", {"A": "[0 1; -t -1]"}, "do not decide stability"),
        ("stability", {"G": "1/(s + e^(-s))"}, "ratio of polynomials"),
        ("lyapunov_function", {"f": "1 - x", "V": "x^2"}, "not an equilibrium"),
        ("lyapunov_function", {"f": "x2, -x1"}, "V is missing"),
        ("lyapunov_function", {"f": "x2, -x1", "V": "x1^2 + x3^2"}, "not one of the states"),
    ],
)
def test_refusal_names_its_cause(task, givens, words):
    with pytest.raises(symctrl.SymctrlError, match=words):
        symctrl.solve(task, **givens)


def test_counts_along_a_gain_take_in_a_root_at_minus_one():
    results = symctrl.jury("z^2 + (K - 3/2)z + 1/2").results  # at K = 3 it is (z + 1)(z + 1/2)
    assert [results[key].subs("K", 3) for key in ("inside", "on", "outside")] == [1, 1, 0]


def test_a_gain_is_not_assumed_away_where_its_zero_is_stable():
    assert not symctrl.stability(G="z/(z - a)").assumptions


def test_a_state_may_be_called_e():
    found = symctrl.lyapunov_function(f="-e + p e^-t, -e e^(-t)", V="e^2 + p^2", states="e, p")
    assert found.result == -2 * sp.Symbol("e") ** 2


@pytest.mark.parametrize("f", ["x2, -g(x1)", "x2, -a(t) x1"])
def test_an_unnamed_function_is_not_read_as_a_constant(f):
    with pytest.raises(symctrl.SymctrlError, match="without a formula"):
        symctrl.lyapunov_function(f=f, V="x1^2 + x2^2")

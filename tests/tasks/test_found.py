"""A small test for each kind of fault that the campaign or the fuzzer has found."""

import numpy as np
import pytest
import sympy as sp
from scipy.linalg import expm, svdvals

import symctrl
from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.unreduced import vanishes
from tests.checking.test_laws import printed_answer

a, b, k = sp.symbols("a b k")


def reads_back(task, form="text", **givens):
    return symctrl.check(task, answer=printed_answer(symctrl.solve(task, **givens), form), **givens).correct


@pytest.mark.parametrize(
    ("text", "value"),
    [("2|a|", 2 * abs(a)), ("|a||b + 2|", abs(a) * abs(b + 2)), ("a|b|/2", a * abs(b) / 2), ("1/2|a|", abs(a) / 2)],
)
def test_bars_can_follow_a_factor(text, value):
    assert symctrl.det(text).result == value


def test_bars_between_conditions_still_mean_or():
    for answer in ("K < -1 | K > 1", "(K < -1) || (K > 1)", "(K < -2) | (K < -1) | (K > 1)", "K < -1 || K > 1"):
        assert symctrl.check("routh", p="s^2 + s + K^2 - 1", answer=answer).correct is True, answer


@pytest.mark.parametrize("form", ["text", "latex"])
def test_answers_with_absolute_values_read_back(form):
    assert reads_back("gram_schmidt", form, A="[-b, 2; a, a]")


def test_a_determinant_with_named_roots_is_not_multiplied_out():
    roots = symctrl.eigen("[0 1 0; 0 0 1; -1 -1 0]").result
    vandermonde = sp.Matrix(3, 3, lambda i, j: roots[j] ** i)
    assert complex(sp.N(exact.determinant(vandermonde) ** 2)) == pytest.approx(-31)  # the discriminant


def test_a_constant_gain_is_realized_without_states():
    derivation = symctrl.realize(G="[2, a]", form="jordan")
    assert [derivation.results[key].shape for key in "ABC"] == [(0, 0), (0, 2), (1, 0)]
    assert derivation.results["D"] == sp.Matrix([[2, a]])
    assert derivation.verify()
    assert [symctrl.check("realize", G="2", work=work).correct for work in ("D = 2", "D = 3")] == [True, False]


def test_the_unknowns_of_an_eigenvector_are_introduced():
    assert "entries x₁, x₂." in symctrl.eigen("[0 1; -2 -3]").text()


@pytest.mark.parametrize("A", ["[0 0 b; 2 -1 a]", "[1 a 0; 0 b 0; 0 0 1]"])
def test_singular_values_have_no_case_that_no_values_meet(A):
    derivation = symctrl.svd(A)
    numbers = np.array(derivation.given["A"].subs({a: 2, b: 3}), dtype=float)
    assert [float(value.subs({a: 2, b: 3})) for value in derivation.result] == pytest.approx(svdvals(numbers))
    assert derivation.verify()


@pytest.mark.parametrize("root", [sp.sqrt(2), sp.sqrt(b), sp.Rational(2, 3)])
def test_unreduced_fractions_tell_zero(root):
    zero = 1 / (a - root) - 1 / (a + root) - 2 * root / (a**2 - root**2) + (1 / a + 1) ** -2 - a**2 / (a + 1) ** 2
    assert vanishes(zero, Field([zero]))
    assert not vanishes(zero + a / 10**40, Field([zero]))


@pytest.mark.parametrize(
    ("equation", "initial", "samples"),
    [("y[k+2] - 2y[k+1] = u[k]", "y[0]=4, y[1]=1", [4, 1, 2, 5, 12]), ("y[k+1] = u[k]", "y[0]=4", [4, 0, 1, 2, 3])],
)
def test_a_difference_equation_may_lack_its_lowest_terms(equation, initial, samples):
    derivation = symctrl.solve_difference(equation, initial=initial, u="ramp")
    assert [derivation.result.subs(k, n) for n in range(5)] == samples
    assert derivation.verify()


@pytest.mark.parametrize(
    ("answer", "verdict"), [("sqrt(pi)/(2 s^1.5)", True), ("0.886 s^-1.5", True), ("0.886/s^2.5", False)]
)
def test_a_half_in_an_exponent_is_a_root(answer, verdict):
    assert symctrl.check("laplace", f="sqrt(t)", answer=answer).correct is verdict


@pytest.mark.parametrize(("answer", "verdict"), [("2^0.333", True), ("10^(2.01/20)", True), ("2^0.35", False)])
def test_an_exponent_may_be_rounded(answer, verdict):
    assert symctrl.check("det", A="2^(1/3)", answer=answer).correct is verdict


@pytest.mark.parametrize("surd", [sp.sqrt(2), sp.I, sp.sqrt(2) + sp.sqrt(3)])
def test_fractions_with_surds_are_in_lowest_terms(surd):
    field = Field([a, b, surd, sp.expand(surd**2)])
    for common in (a * b, a**2 + b, a - surd * b, (a + surd) ** 2 * (b + 3)):
        top, bottom = (field.element(sp.expand(common * part)) for part in (a + b * surd + 1, 2 * a * b - surd))
        quotient = top / bottom
        assert (quotient.numer.degrees(), quotient.denom.degrees()) == ((1, 1), (1, 1))
        assert quotient == field.element((a + b * surd + 1) / (2 * a * b - surd))
        assert quotient**-1 == bottom / top


def test_an_initial_value_is_not_given_by_another():
    with pytest.raises(symctrl.SymctrlError, match="another value"):
        symctrl.solve_ode("y' = 1", initial="y(0) = 2y[k-1]")


def test_a_denominator_may_vanish_unseen_in_one_case():
    A = sp.Matrix([[-a, a], [-3, 1]])
    power = symctrl.matrix_power("[-a, a; -3, 1]").result
    assert np.allclose(np.array(power.subs(a, 20).subs(k, 3).evalf(), dtype=float), np.array(A.subs(a, 20) ** 3, float))


def test_s_is_a_parameter_in_a_phase_portrait():
    assert "a value for s" in symctrl.linearize(f="x2, u - sin(x1)", states="x1, x2", at="x1 = s").latex()


def test_a_formula_that_has_only_a_limit_in_one_case_is_not_used_there():
    critical = 5 + 2 * sp.sqrt(6)
    Phi = symctrl.expm("[-a, a; -2, -1]").result.subs("t", 1)
    for value in (critical, sp.Integer(2)):
        theirs = expm(np.array([[-value, value], [-2, -1]], dtype=float))
        assert np.allclose(np.array(Phi.subs(a, value).evalf(), dtype=float), theirs)


@pytest.mark.parametrize("form", ["text", "latex"])
def test_listed_entries_may_follow_a_chain(form):
    assert reads_back("resolvent", form, A="[-2 -3 -3 -0.5; 4 -1 1 1; -5 -1 -2 2; 4 -1 -1 0]")


def test_a_peak_at_infinity_is_verified_behind_a_delay():
    derivation = symctrl.bode("40s e^(-0.05s)/(s + 1)")
    assert (derivation.results["peak"], derivation.verify()) == (40, True)


def test_a_lone_entry_with_several_factors_reads_back():
    assert reads_back("response", "text", A="-√2", B="1", C="-2", u="step")


def test_intervals_from_a_named_start_read_back_in_latex():
    assert reads_back("transition_matrix", "latex", A="[0 1; 0 0] for t < 2; [-1 0; 0 0] otherwise", t0="t0")


def test_the_adjoint_of_one_interval_is_not_wrong():
    A = "[0 1; 0 0] for t < 2; [-1 0; 0 0] otherwise"
    assert symctrl.check("transition_matrix", A=A, work=["Psi(t, 0) = [1 0; -t 1]"]).correct is None
    assert symctrl.check("transition_matrix", A=A, work=["Psi(t, 0) = [1 0; t 1]"]).correct is False


def test_intervals_may_be_rounded():
    work = ["For t < 1: Phi(t, 0) = e^(-t)", "For t >= 1: Phi(t, 0) ≈ 2.718 e^(-2t)"]
    assert symctrl.check("transition_matrix", A="-1 for t < 1; -2 otherwise", work=work).correct is True
    work[1] = work[1].replace("2.718", "2.918")
    assert symctrl.check("transition_matrix", A="-1 for t < 1; -2 otherwise", work=work).correct is False


def test_not_every_change_of_state_gives_a_markov_form_with_two_outputs():
    given = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0; 1 0]", "form": "markov"}
    assert symctrl.check("realize", work=["T = [1 0; 0 1]"], **given).first_error is None
    assert symctrl.check("realize", work=["T = [2 0; 1 1]"], **given).first_error == 1


def test_a_dummy_variable_is_found_when_the_usual_letters_are_taken():
    assert "m₁" in symctrl.convolve(f="m*l*k", g="nu*mu*2^k").text()
    assert "σ₁" in symctrl.laplace("sigma*xi*eta*nu*sin(t)/t").text()


def test_a_voltage_is_not_taken_for_a_rate():
    assert "rates" not in symctrl.linearize(f="i_L - v_C^3, -v_C + u", states="v_C, i_L").text()
    assert "The rates v_x = x'" in symctrl.linearize(equation="x'' + sin(x) = u", states="x", at="x=0").text()


def test_moving_a_minus_sign_is_not_shown_as_a_step():
    lines = [line.strip() for line in symctrl.sensitivity("K/(s^2 + a s + K)", parameter="a").text().splitlines()]
    assert "dG/da = -Ks/(s² + as + K)²" in lines

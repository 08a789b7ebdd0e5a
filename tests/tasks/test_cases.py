"""The conditions under which a problem with parameters is solved."""

import pytest
import sympy as sp

import symctrl
from symctrl.algebra.criteria.conditions import without_implied

a, b = sp.symbols("a b")


@pytest.mark.parametrize(
    ("relations", "fewest"),
    [
        ([a >= 2, a > 0, sp.Ne(a, 2)], [a > 2]),
        ([a > 1, a < 239, sp.Eq(a, 3)], [sp.Eq(a, 3)]),
        ([a > 1, a > 3, a < 7, a < 239, b > 0], [a > 3, a < 7, b > 0]),
        ([sp.Ne(a, 0), sp.Ne(a, 1), a > b], [sp.Ne(a, 0), sp.Ne(a, 1), a > b]),
        ([a**2 > 1, sp.Ne(a, 0)], [a**2 > 1]),
    ],
)
def test_bounds_that_others_imply_are_dropped(relations, fewest):
    assert set(without_implied(relations)) == set(fewest)


def test_a_case_names_each_bound_once():
    margin = symctrl.margins("300(z + 0.2)/(z(z - a))").results["gain_margin"]
    assert max(len(sp.And.make_args(condition)) for _, condition in margin.args) == 2


def test_a_case_that_no_values_meet_is_left_out_with_a_note():
    derivation = symctrl.balance(A="[-5, a*b/c; -4, 2]", B="[4; 2]", C="[2 -4]")
    assert derivation.verify()
    assert any("no values" in note for note in derivation.notes)


def test_a_power_with_a_parameter_above_needs_a_positive_base():
    derivation = symctrl.svd("a^b")
    assert derivation.assumptions == (a > 0,)
    assert derivation.verify()


def test_an_assumption_with_a_cosine_under_a_root_is_verified():
    assert symctrl.discretize(G="(s^2 - 2.5s + 153/16)/(s + 3/4)^2", T="T", method="matched").verify()


def test_premises_that_exclude_each_other_are_refused():
    with pytest.raises(symctrl.SymctrlError, match="no values"):
        symctrl.matrix_function("[a, 1; 0, -a]", f="log(x)")


def test_a_single_value_may_leave_a_model_without_states():
    assert symctrl.discretize(G="a(s^2 + 2)/((s^2 + a)(s + 2))", T="1/2", method="matched").verify()


def test_a_shift_by_a_parameter_is_refused():
    with pytest.raises(symctrl.SymctrlError, match="known number"):
        symctrl.solve_difference("y[k+1] - 3y[k] = u[k]", u="delta(k - a)")


def test_a_parameter_is_ordered_beside_complex_named_roots():
    assert symctrl.inverse_z("a/((z - a^2/4)(z^3 + 2))").verify()


def test_a_narrow_case_is_not_tested_at_huge_values_of_a_free_parameter():
    A = "[-b - 8, b + 5, -b - 1/a; -2b - 7, 2b + 4, -b - 3; 1, -1, b + 1]"
    assert symctrl.expm(A, method="jordan").verify()


def test_a_split_in_working_that_is_not_shown_loses_no_steps():
    derivation = symctrl.response(G="1/(s^2 + a)", u="step", method="convolution")
    cases = [step for step in derivation.steps if step.title.startswith("Case")]
    assert ["is the convolution" in case.text() for case in cases] == [True] * 3


@pytest.mark.parametrize(
    ("task", "givens"),
    [
        ("inverse_laplace", {"F": "1/(s + 1)", "assume": "s = 1"}),
        ("z_transform", {"f": "k 2^k", "assume": "k = 1"}),
        ("response", {"G": "1/(s + 1)", "u": "sin t", "assume": "t = 2"}),
        ("solve_ode", {"equation": "y' + y = t", "assume": "t = 2"}),
    ],
)
def test_assume_gives_no_value_to_a_variable(task, givens):
    with pytest.raises(symctrl.SymctrlError, match="is a variable of this problem"):
        symctrl.solve(task, **givens)


def test_a_letter_that_is_no_variable_here_may_have_a_value():
    assert symctrl.poles_zeros("1/(s + k)", assume="k = 2").result == (-2,)
    assert symctrl.poles_zeros("1/(z + k)", assume="k = 2").result == (-2,)
    assert symctrl.det("[s 1; 1 t]", assume="s = 2, t = 3").result == 5


def test_two_values_for_one_parameter_contradict_each_other():
    with pytest.raises(symctrl.SymctrlError, match="contradict"):
        symctrl.det("[a]", assume="a = 1, a = 2")


def test_a_nested_case_is_left_out_only_within_its_parent():
    # The gain is 1 twice for 3/4 < K^2 < 1, and once for K = 2.
    assumptions = symctrl.margins("K exp(-0.01s)/(s^2+s+1)").assumptions
    assert all(one.subs("K", 2) for one in assumptions)
    assert not all(one.subs("K", sp.Rational(9, 10)) for one in assumptions)


@pytest.mark.parametrize("f", ["sqrt((-2)^(2k))", "sqrt(a^(2k))"])
def test_nothing_is_assumed_of_the_index(f):
    assert symctrl.z_transform(f).assumptions == ()


@pytest.mark.parametrize("task", ["norm", "definiteness"])
def test_the_exponent_of_a_negative_number_is_whole(task):
    derivation = symctrl.solve(task, "[(-1)^k 0; 0 2]")
    assert derivation.verify()
    assert any("whole number" in note for note in derivation.notes)


@pytest.mark.parametrize(("name", "domain"), [("asin", a**2 <= 1), ("acosh", a >= 1), ("atanh", a**2 < 1)])
def test_an_inverse_function_needs_its_real_domain(name, domain):
    derivation = symctrl.norm(f"[{name}(a) 1]")
    assert derivation.assumptions == (domain,)
    assert derivation.verify()

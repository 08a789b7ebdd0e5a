"""Controllability, Gramians and realizations against books, SciPy and python-control."""

import random

import pytest
import sympy as sp

import symctrl
from tests.campaign.structure import ORACLES, with_hidden_parts
from tests.campaign.typed import matrix, written
from tests.checking.test_laws import printed_answer
from tests.laws import assert_lawful
from tests.problems.structure import BY_RANK

a, b, c, g, t, T = sp.symbols("a b c g t T")
M = sp.ImmutableMatrix
COMPANION = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"}
TWINS = {"A": "[-1 0; 0 -1]", "B": "[1; 1]", "C": "[1 1]"}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("task", ["controllability", "observability", "kalman_decomposition", "minimal"])
def test_systems_with_hidden_parts_agree_with_python_control(task, seed):
    rng = random.Random(seed)
    sizes = [rng.randint(1, 2), *(rng.randint(0, 1) for _ in range(3))]
    givens = with_hidden_parts(rng, sizes, 1 + seed % 2, 1 + seed // 3) | {"discrete": seed == 4}
    ORACLES[task](givens, symctrl.solve(task, **givens).results)


@pytest.mark.parametrize("order", [2, 3, 6])
def test_gramians_steering_and_balancing_agree_with_scipy(order):
    rng = random.Random(order)
    model = with_hidden_parts(rng, [order, 0, 0, 0], 2, 2, shift=-6)
    ends = {key: matrix(rng, order, 1) for key in ("x0", "x1")}
    horizon = {"horizon": written(sp.Rational(1, 2))}
    for task, more in [
        ("gramian", {"kind": "observability"}),
        ("gramian", {"kind": "controllability"} | horizon),
        ("steer", ends | horizon),
        ("steer", ends | {"horizon": written(sp.Integer(4)), "discrete": True}),
        ("balance", {}),
    ]:
        derivation = symctrl.solve(task, **model, **more)
        ORACLES[task](model | more, derivation.results)
        assert derivation.verify()


@pytest.mark.parametrize(
    ("task", "given"),
    [pytest.param(task, given, id=f"{task}-{name}") for task, own in BY_RANK.items() for name, given in own.items()],
)
def test_the_rank_test_is_lawful_where_it_is_the_only_method(task, given):
    derivation = symctrl.solve(task, **given)
    assert_lawful(derivation)
    assert symctrl.check(task, answer=printed_answer(derivation, "text"), **given).correct


@pytest.mark.parametrize("method", ["rank", "pbh", "gramian", "jordan"])
def test_every_method_names_the_values_at_which_observability_is_lost(method):
    results = symctrl.observability(A="[0 1; -2 -3]", C="[c 1]", method=method).results
    assert [value for value in range(-1, 5) if not results["observable"].subs(c, value)] == [1, 2]
    assert results["hidden_modes"].subs(c, 2) == (-2,)
    assert results["detectable"] is True


def test_many_parameters_give_the_exact_condition_without_cases():
    condition = symctrl.controllability(A="[a 0 0; 0 b 0; 0 0 c]", B="[1; g; 1]").result
    verdicts = [bool(condition.subs({a: 1, b: 2, c: last, g: gain})) for last, gain in [(3, 1), (2, 1), (3, 0)]]
    assert verdicts == [True, False, False]


def test_sampling_an_oscillator_at_half_its_period_loses_controllability():
    condition = symctrl.controllability(A="[cos(T), sin(T); -sin(T), cos(T)]", B="[0; 1]", discrete=True).result
    assert [bool(condition.subs(T, value)) for value in (1, sp.pi)] == [True, False]


def test_frozen_matrices_do_not_decide_a_time_varying_system():
    # B turns with the free motion, although each frozen pair is controllable.
    assert symctrl.controllability(A="[0 1; -1 0]", B="[cos(t); -sin(t)]").result is False
    assert symctrl.controllability(A="[0 0; 0 0]", B="[1; t]").result is True


def test_the_double_integrator_is_steered_by_a_ramp():
    results = symctrl.steer(A="[0 1; 0 0]", B="[0; 1]", x0="0", x1="[1; 0]", horizon="T").results
    assert sp.expand(results["u"] - (6 / T**2 - 12 * t / T**3)) == 0
    assert results["energy"] == 12 / T**3


def test_the_triple_integrator_needs_the_whole_series_for_its_check():
    derivation = symctrl.steer(A="[0 1 0; 0 0 1; 0 0 0]", B="[0; 0; 1]", x0="0", x1="[1; 0; 0]", horizon="T")
    assert derivation.results["energy"] == 720 / T**5
    assert derivation.verify()


def test_both_methods_give_one_gramian_over_a_horizon():
    for method in ("lyapunov", "integral"):
        W = symctrl.gramian(A="-a", B="b", horizon="T", method=method).result
        assert sp.simplify(W[0] - b**2 * (1 - sp.exp(-2 * a * T)) / (2 * a)) == 0


def test_balancing_is_exact_where_that_is_short_and_says_where_it_is_not():
    exact = symctrl.balance(A="[-5 7; -4 2]", B="[4; 2]", C="[2 -4]")
    assert (exact.results["hankel"], exact.results["B"]) == ((2, 1), M([2, 2]))
    rounded = symctrl.balance(**COMPANION)
    assert sp.expand(rounded.results["hankel"][0] - (sp.sqrt(17) + 3) / 24) == 0
    assert rounded.results["A"].has(sp.Float)
    assert "good to 30 digits" in rounded.text()


def test_a_constant_gain_needs_no_states():
    derivation = symctrl.minimal("(2s + 2)/(s + 1)")
    assert (derivation.results["order"], derivation.results["D"]) == (0, M([2]))
    assert_lawful(derivation)


@pytest.mark.parametrize(
    "y", ["1, 2", "[1; 2]", [1, 2], ["1", "2"], "1 2", "y[0] = 1, y[1] = 2", ["y(1) = 2", "y(0) = 1"], "y = [1 2]"]
)
def test_samples_may_be_typed_in_many_ways(y):
    assert symctrl.reconstruct(**COMPANION, y=y, discrete=True).result == M([1, 2])


@pytest.mark.parametrize(
    ("task", "given", "cause"),
    [
        ("controllability", {"A": "[0 1; 0 0]"}, "B is missing"),
        ("controllability", {"A": "[0 t; 0 0]", "B": "[0; 1]", "method": "pbh"}, "eigenvalues"),
        ("controllability", {"A": "[0 0; 0 0]", "B": "[1; Heaviside(t - 1)]"}, "smooth"),
        ("gramian", {"A": "1", "B": "1"}, "not asymptotically stable"),
        ("gramian", {"A": "t", "B": "1"}, "needs a horizon"),
        ("gramian", COMPANION | {"horizon": "-1"}, "positive"),
        ("gramian", COMPANION | {"horizon": "1.5", "discrete": True}, "whole number"),
        ("steer", TWINS | {"x0": "0", "x1": "[1; 2]", "horizon": "1"}, "not reachable"),
        ("steer", COMPANION | {"x0": "0", "x1": "[1; 1]", "horizon": "1", "discrete": True}, "in 1 step"),
        ("steer", COMPANION | {"x0": "[1; 2; 3]", "x1": "0", "horizon": "1"}, "2 entries"),
        ("reconstruct", TWINS | {"y": "e^-t"}, "not observable"),
        ("reconstruct", COMPANION | {"y": "e^-3t"}, "inconsistent"),
        ("reconstruct", COMPANION | {"y": "1, 2, 3", "discrete": True}, "inconsistent"),
        ("reconstruct", COMPANION | {"y": "1", "discrete": True}, "more samples"),
        ("reconstruct", {"A": "[0 1; -1 0]", "C": "[1 0]", "y": "y(0) = 1, y(pi) = -1"}, "other times"),
        ("balance", TWINS, "minimal"),
        ("minimal", {"G": "s^2/(s + 1)"}, "not proper"),
    ],
)
def test_refusals_name_their_cause(task, given, cause):
    with pytest.raises(symctrl.SymctrlError, match=cause):
        symctrl.solve(task, **given)


def test_the_steps_of_a_rank_test_end_in_the_hidden_modes():
    titles = [step.title for step in symctrl.observability(A="[0 1; -2 -3]", C="[2 1]").steps]
    assert titles[0] == "Build the observability matrix. Each block is the one before times A."
    assert titles[3] == "So rank(M_o) = 1, less than the 2 states, and the system is not observable."
    assert titles[-3] == "The roots are the hidden modes."


@pytest.mark.parametrize(
    ("A", "B", "discrete"),
    [
        ("[a 0 0; 0 b 0; 0 0 -1]", "[c; g; 1]", False),
        ("[1 0 0 0; 0 -1 0 0; 0 0 0 1; 0 0 -1 0]", "[a; b; c; g]", False),
        ("[a b; 0 c]", "[g; T]", True),
    ],
)
def test_stabilizability_is_exact_where_special_values_get_no_case(A, B, discrete):
    derivation = symctrl.controllability(A=A, B=B, discrete=discrete)
    condition, rng = sp.S(derivation.results["stabilizable"]), random.Random(0)
    assert derivation.verify()
    for _ in range(25):
        values = {x: rng.choice([0, 0, 1, -1]) for x in (a, b, c, g, T) if x.name in A + B}
        assume = ", ".join(f"{x} = {value}" for x, value in values.items())
        in_numbers = symctrl.controllability(A=A, B=B, discrete=discrete, assume=assume)
        assert bool(condition.subs(values)) == in_numbers.results["stabilizable"], values

"""Input as Python objects."""

from fractions import Fraction

import control
import numpy as np
import pytest
import sympy as sp
from scipy import signal
from sympy.physics.control import StateSpace, TransferFunction

import symctrl
from symctrl.tasks import catalog
from symctrl.tasks.problem import read_problem

s, z, t = sp.symbols("s z t")
A, B, C = [[0, 1], [-2, -3]], [[0], [1]], [[3, 1]]


@pytest.mark.parametrize(
    "matrix",
    [
        [[0.1, 0], [0, Fraction(1, 4)]],
        [["1/10", 0], [0, "0.25"]],
        np.array([[0.1, 0], [0, 0.25]]),
        np.array([[0.1, 0], [0, 0.25]], dtype=np.float32),
        sp.Matrix([[0.1, 0], [0, sp.Rational(1, 4)]]),
    ],
)
def test_a_float_means_its_printed_digits(matrix):
    assert symctrl.charpoly(matrix).given["A"] == sp.diag(sp.Rational(1, 10), sp.Rational(1, 4))


@pytest.mark.parametrize(
    "system",
    [
        control.tf([1, 3], [1, 3, 2]),
        control.ss(A, B, C, 0),
        signal.lti([1, 3], [1, 3, 2]),
        signal.lti([-3], [-1, -2], 1),
        signal.StateSpace(A, B, C, [[0]]),
        TransferFunction(s + 3, s**2 + 3 * s + 2, s),
        StateSpace(sp.Matrix(A), sp.Matrix(B), sp.Matrix(C)),
        symctrl.realize("(s+3)/(s^2+3s+2)", form="diagonal").result,
    ],
    ids=lambda system: type(system).__module__,
)
def test_systems_of_other_libraries(system):
    assert symctrl.transfer_function(system).result == (s + 3) / (s**2 + 3 * s + 2)


@pytest.mark.parametrize(
    "system", [control.tf([1], [1, -0.5], 0.1), signal.dlti([1], [1, -0.5]), control.ss(0.5, 1, 1, 0, True)]
)
def test_a_sample_time_means_discrete_time(system):
    assert symctrl.transfer_function(system).result == 1 / (z - sp.Rational(1, 2))


def test_a_sympy_equation():
    y, u = sp.Function("y"), sp.Function("u")
    assert symctrl.transfer_function(sp.Eq(y(t).diff(t) + 2 * y(t), u(t))).result == 1 / (s + 2)


def test_results_are_in_the_users_own_symbols_and_respect_their_signs():
    w = sp.Symbol("w", positive=True)
    derivation = symctrl.inverse_laplace(1 / (s**2 + w))
    assert derivation.result == sp.sin(sp.sqrt(w) * t) / sp.sqrt(w)
    assert derivation.assumptions == ()
    assert derivation.verify()


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 2], [3]], "differ in length"),
        ([[1, None], [0, 1]], "None"),
        ([[float("nan")]], "finite"),
        (np.eye(101), "limit"),
        (sp.diag(sp.Symbol("a"), sp.Symbol("a", positive=True)), "Two different symbols"),
    ],
)
def test_bad_objects_name_their_cause(matrix, cause):
    with pytest.raises(symctrl.SymctrlError, match=cause):
        symctrl.expm(matrix)


@pytest.mark.parametrize(
    ("task", "given"),
    [
        ("routh", {"p": "s^2 + (-8)^(1/3) s + 1"}),
        ("routh", {"p": "s^2 + a^(1/3) s + 1", "assume": "a = -8"}),
        ("gramian", {"A": "-1", "B": "sqrt(1 - sqrt(2))"}),
        ("gramian", {"A": [[-1]], "B": [[sp.sqrt(1 - sp.sqrt(2))]]}),
        ("lqr", {"A": "1", "B": "1", "Q": "(-8)^(1/3)", "R": "1"}),
    ],
)
def test_a_complex_number_without_a_j_is_known_to_be_complex(task, given):
    with pytest.raises(symctrl.SymctrlError, match="real"):
        symctrl.solve(task, **given)


def test_a_problem_that_is_only_read_has_the_names_of_its_parameters():
    problem = read_problem(catalog.load("det"), ("[j 1; 0 sqrt(-1)]",), {"assume": "j > 0"})
    assert problem.reader.style(problem.givens.values()).names == {"j"}

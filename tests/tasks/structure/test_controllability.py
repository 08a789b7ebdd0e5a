"""Controllability and observability."""

import random

import pytest
import sympy as sp

import symctrl
from tests.checking.test_laws import printed_answer
from tests.laws import assert_lawful
from tests.problems.models import PLANT
from tests.problems.structure import BY_RANK
from tests.tasks.helpers import assert_refused, assert_slip_is_named, checked

a, b, c, g, T = sp.symbols("a b c g T")
WHOLE = ("controllability", {"A": "[0 1; -2 -3]", "B": "[0; 1]"})
HIDDEN = ("controllability", {"A": "[-1 1; 2 -2]", "B": "[1; -2]"})
FAMILY = ("observability", {"A": "[0 1; -2 -3]", "C": "[c 1]"})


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


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("controllability", {"A": "[0 1; 0 0]"}, "B is missing"),
        ("controllability", {"A": "[0 t; 0 0]", "B": "[0; 1]", "method": "pbh"}, "eigenvalues"),
        ("controllability", {"A": "[0 0; 0 0]", "B": "[1; Heaviside(t - 1)]"}, "smooth"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given"),
    [pytest.param(task, given, id=f"{task}-{name}") for task, own in BY_RANK.items() for name, given in own.items()],
)
def test_the_rank_test_is_lawful_where_it_is_the_only_method(task, given):
    derivation = symctrl.solve(task, **given)
    assert_lawful(derivation)
    assert symctrl.check(task, answer=printed_answer(derivation, "text"), **given).correct


@pytest.mark.parametrize(
    ("problem", "lines"),
    [
        (WHOLE, "AB = [1; -3] | Q = [B AB] = [0 1; 1 -3] | det(Q) = -1 | rank Q = 2 | So the system is controllable."),
        (WHOLE, "C = [B, AB] = [0 1; 1 -3] | det C = -1 ≠ 0 | The pair (A, B) is completely controllable."),
        (HIDDEN, "Wc = [1 -3; -2 6] | not controllable | The uncontrollable mode is λ = 0. | not stabilizable"),
        (HIDDEN, "The mode λ = -3 is controllable. | The mode at 0 is uncontrollable. | It is not controllable."),
        (FAMILY, "O = [c 1; -2 c-3] | det(O) = (c-1)(c-2) | It is observable if and only if c ≠ 1 and c ≠ 2."),
        (FAMILY, "The system is observable unless c = 1 or c = 2."),
        (FAMILY, "observable for c ≠ 1, 2"),
    ],
)
def test_right_work_is_right(problem, lines):
    verdict = checked(problem, lines)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "lines"),
    [
        (HIDDEN, "For λ = -3: rank = 2, controllable | For λ = 0: rank = 1 | So the system is not controllable."),
        (HIDDEN, "P = [1 1; 1 -2] | x1 is controllable, x2 is not"),
        (FAMILY, "O = [c 1; -2 c-3] | det(O) = (c-1)(c-2) = 0 | c = 1 or c = 2"),
    ],
)
def test_what_is_about_something_else_is_not_called_wrong(problem, lines):
    verdict = checked(problem, lines)
    assert verdict.first_error is None, str(verdict)


@pytest.mark.parametrize(
    ("problem", "lines", "line", "words"),
    [
        (WHOLE, "Mc = [0 -2; 1 -3]", 1, "transposed"),
        (HIDDEN, "not controllable | uncontrollable mode: s = -3", 2, ""),
        (FAMILY, "observable if c ≠ 1", 1, "c = 2"),
    ],
)
def test_slips_are_found_and_named(problem, lines, line, words):
    assert_slip_is_named(problem, lines, line, words)


def test_one_slip_is_blamed_once():
    lines = "AB = [-3; 5] | Mc = [1 -3; -2 5] | det(Mc) = -1 | rank(Mc) = 2 | The system is controllable."
    assert [line.status for line in checked(HIDDEN, lines).lines] == ["wrong", *["follows"] * 4]


@pytest.mark.parametrize(
    ("task", "given", "work", "slip"),
    [
        ("controllability", PLANT, r"\mathcal{C} = [0 1; 1 -3]; \det \mathcal{C} = -1; controllable", ("-3", "3")),
        ("controllability", PLANT, "C = [B AB] = [0 1; 1 -3]; rank C = 2; controllable", ("-3", "3")),
    ],
)
def test_the_notation_of_other_books_is_understood(task, given, work, slip):
    assert symctrl.check(task, work=work, **given).correct is True
    assert symctrl.check(task, work=work.replace(*slip), **given).correct is False


def test_a_power_of_time_may_hold_a_parameter():
    # t^a and t are independent unless a = 1.
    derivation = symctrl.controllability(A="[0 0; 0 0]", B="[t^a; t]")
    assert [derivation.results["rank"].subs("a", a) for a in (-1, 0, 1, 2)] == [2, 2, 1, 2]
    assert derivation.verify()

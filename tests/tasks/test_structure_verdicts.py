"""Hand calculations on controllability, Gramians and realizations, as students write them."""

import pytest

import symctrl

HIDDEN = ("controllability", {"A": "[-1 1; 2 -2]", "B": "[1; -2]"})
WHOLE = ("controllability", {"A": "[0 1; -2 -3]", "B": "[0; 1]"})
FAMILY = ("observability", {"A": "[0 1; -2 -3]", "C": "[c 1]"})
GRAMIAN = ("gramian", WHOLE[1])
RAMP = ("steer", {"A": "[0 1; 0 0]", "B": "[0; 1]", "x0": "0", "x1": "[1; 0]", "horizon": "1"})
DEADBEAT = ("steer", {"A": "[-3 1; -2 0]", "B": "[1; -1]", "x0": "[6; 0]", "x1": "0", "horizon": "2", "discrete": True})
START = ("reconstruct", {"A": "[0 1; -2 -3]", "C": "[1 -1]", "y": "2e^-t - 3e^-2t"})
CANCELLED = ("minimal", {"G": "(s+1)/((s+1)(s+2)(s+3))"})
PARTS = ("kalman_decomposition", {"A": "[1 2 -1; 0 1 0; 1 -4 3]", "B": "[0; 0; 1]", "C": "[1 -1 1]"})
BALANCE = ("balance", {"A": "[-5 7; -4 2]", "B": "[4; 2]", "C": "[2 -4]"})
ROUNDED = ("balance", {"G": "1/((s+1)(s+2))"})


def checked(problem, lines):
    task, givens = problem
    return symctrl.check(task, work=lines.split(" | "), **givens)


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
        (GRAMIAN, "w12 = 0 | w22 = 1/6 | W = [0.0833 0; 0 0.167]"),
        (RAMP, "W = [1/3 1/2; 1/2 1] | W^-1 = [12 -6; -6 4] | u(t) = 12(1-t) - 6 = 6 - 12t | E = 12"),
        (DEADBEAT, "u(0) = 13 | A x0 + 13 B = [-5; -25] | u(1) = 10"),
        (START, "y(0) = -1 | y'(0) = 4 | O = [1 -1; 2 4] | x1(0) = 0, x2(0) = 1"),
        (CANCELLED, "G(s) = 1/((s+2)(s+3)) | A = [-2 0; 0 -3] | B = [1; 1] | C = [1 -1]"),
        (PARTS, "T = [1 0 0; 0 0 1; -1 1 0] | T^-1 A T = [2 -1 2; 0 2 -2; 0 0 1]"),
        (BALANCE, "Wc = [3 1; 1 1] | Wo = [2 -2; -2 3] | Wc Wo = [4 -3; 0 1] | σ1 = 2, σ2 = 1 | T = [1 -1; 0 -1]"),
        (ROUNDED, "A = [-0.409 0.970; -0.970 -2.59] | B = [0.492; 0.492] | C = [0.492 -0.492]"),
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
        (CANCELLED, "A = [0 1 0; 0 0 1; -6 -11 -6] | A = [-2 0; 0 -3]"),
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
        (GRAMIAN, "W = [-1/12 0; 0 -1/6]", 1, "minus sign"),
        (RAMP, "u = 12t - 6", 1, "wrong way"),
        (DEADBEAT, "u0 = 10, u1 = 13", 1, "order is reversed"),
        (START, "x0 = [-5; 14]", 1, "inverse"),
        (CANCELLED, "A = [-2 0; 0 -3] | B = [1; 1] | C = [1 1]", 3, "transfer function"),
        (CANCELLED, "order = 3", 1, "as given"),
        (PARTS, "T = [1 0 0; 0 1 0; 0 0 1]", 1, "zero blocks"),
        (BALANCE, "hankel = 4, 1", 1, "roots"),
        (BALANCE, "T = [1 -1; 0 1]", 1, "swapped"),
    ],
)
def test_slips_are_found_and_named(problem, lines, line, words):
    verdict = checked(problem, lines)
    assert verdict.first_error == line, str(verdict)
    assert words in verdict.lines[line - 1].message


def test_one_slip_is_blamed_once():
    lines = "AB = [-3; 5] | Mc = [1 -3; -2 5] | det(Mc) = -1 | rank(Mc) = 2 | The system is controllable."
    assert [line.status for line in checked(HIDDEN, lines).lines] == ["wrong", *["follows"] * 4]


_PLANT = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"}
_MASS = {"A": "[0 1; 0 0]", "B": "[0; 1]", "horizon": "1"}


@pytest.mark.parametrize(
    ("task", "given", "work", "slip"),
    [
        ("controllability", _PLANT, r"\mathcal{C} = [0 1; 1 -3]; \det \mathcal{C} = -1; controllable", ("-3", "3")),
        ("controllability", _PLANT, "C = [B AB] = [0 1; 1 -3]; rank C = 2; controllable", ("-3", "3")),
        ("gramian", _MASS, "W = [1/3 -1/2; -1/2 1]", ("1]", "2]")),
        ("steer", _MASS | {"x0": "[1; 0]", "x1": "0"}, "W = [1/3 -1/2; -1/2 1]; u(t) = 12t - 6", ("12t", "6t")),
        ("reconstruct", _PLANT | {"y": "e^-t"}, "y(0) = x1(0) = 1; y'(t) = -e^-t; x(0) = [1; -1]", ("-1]", "1]")),
    ],
)
def test_the_notation_of_other_books_is_understood(task, given, work, slip):
    assert symctrl.check(task, work=work, **given).correct is True
    assert symctrl.check(task, work=work.replace(*slip), **given).correct is False

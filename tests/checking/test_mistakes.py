"""Each known wrong rule is recognized by the line that it gives."""

import pytest

import symctrl

A = {"A": "[0 1; -2 -3]"}
T = ["T = [1 1; -1 -2]", "J = [-1 0; 0 -2]"]
MISTAKES = [
    ("sI + A", "expm", A, ["sI - A = [s 1; -2 s-3]"]),
    ("only on the diagonal", "expm", A, ["sI - A = [s s-1; s+2 s+3]"]),
    ("off the diagonal must change sign", "expm", A, ["sI - A = [s 1; -2 s+3]"]),
    ("ad - bc", "charpoly", A, ["det(sI - A) = s^2 + 3s - 2"]),
    ("the root of s + a is -a", "eigen", A, ["eigenvalues = 1, 2"]),
    ("not transposed", "resolvent", A, ["adj(sI - A) = [s+3 -2; 1 s]"]),
    ("alternating signs", "resolvent", A, ["adj(sI - A) = [s+3 -1; 2 s]"]),
    ("not divided by the determinant", "resolvent", A, ["(sI - A)^-1 = [s+3 1; -2 s]"]),
    ("lower power already vanishes", "charpoly", {"A": "[2 0; 0 2]"}, ["m(s) = (s-2)^2"]),
    ("exponential was taken entry by entry", "expm", A, ["e^(At) = [1 e^t; e^-2t e^-3t]"]),
    ("power was taken entry by entry", "matrix_power", {"A": "[1 2; 3 4]", "n": 2}, ["A^2 = [1 4; 9 16]"]),
    ("T and its inverse are swapped", "expm", A, [*T, "e^(At) = T^-1 e^(Jt) T"]),
    ("T and its inverse are swapped", "jordan", A, [T[1], "T = [2 1; -1 -1]"]),
    ("rows of T", "jordan", A, [T[1], "T = [1 -1; 1 -2]"]),
    ("ones above the diagonal", "jordan", {"A": "[3 1; -1 1]"}, ["J = [2 0; 0 2]"]),
    ("factor z is missing", "matrix_power", {"A": "2"}, ["A^k = 2^(k-1) u[k-1]"]),
    ("needs a factor t", "inverse_laplace", {"F": "1/(s+1)^2"}, ["f(t) = e^-t"]),
    ("1/n! is missing", "inverse_laplace", {"F": "1/(s+1)^3"}, ["f(t) = t^2 e^-t"]),
    ("divided by ω", "inverse_laplace", {"F": "1/(s^2+9)"}, ["f(t) = sin 3t"]),
    ("sign of the exponent", "inverse_laplace", {"F": "1/(s+2)"}, ["f(t) = e^2t"]),
    ("needs its step", "inverse_laplace", {"F": "e^-s/(s+1)"}, ["f(t) = e^(1-t)"]),
    ("impulse that the polynomial part gives", "inverse_laplace", {"F": "(s+2)/(s+1)"}, ["f(t) = e^-t"]),
    ("polynomial part is missing", "partial_fractions", {"F": "(s+2)/(s+1)"}, ["F(s) = 1/(s+1)"]),
    ("not made monic", "partial_fractions", {"F": "1/(2s^2+2s)"}, ["F(s) = 1/s - 1/(s+1)"]),
    ("in place of F(z)/z", "inverse_z", {"F": "1/(z-1/2)"}, ["f[k] = (1/2)^k"]),
    ("one step late", "inverse_z", {"F": "z/(z-3)"}, ["f[k] = 3^(k-1)"]),
    ("pole at z = 0", "inverse_z", {"F": "1/(z-3)"}, ["f[k] = 3^(k-1)"]),
    ("The sign is reversed", "routh", {"p": "s^4+2s^3+3s^2+4s+5"}, ["s^2: -1 -5"]),
    ("ends do not belong", "routh", {"p": "s^3+3s^2+2s+K"}, ["stable: 0 <= K <= 6"]),
    ("D was left out", "transfer_function", {"A": "-1", "B": "1", "C": "1", "D": "2"}, ["G(s) = 1/(s+1)"]),
    ("upside down", "transfer_function", {"equation": "y' + 2y = u"}, ["G(s) = s + 2"]),
    ("minus sign in A", "realize", {"G": "1/(s^2+3s+2)"}, ["A = [0 1; 2 3]"]),
    ("reverse order", "realize", {"G": "(s+3)/(s^2+3s+2)"}, ["A = [0 1; -2 -3]", "B = [0; 1]", "C = [1 3]"]),
]


@pytest.mark.parametrize(("words", "task", "given", "work"), MISTAKES, ids=[row[0] for row in MISTAKES])
def test_mistake_is_named(words, task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.first_error == len(work)
    assert words in verdict.lines[-1].message


def test_no_mistake_is_guessed():
    assert "known slip" not in symctrl.check("inverse_laplace", F="1/(s+1)", answer="7e^-5t").lines[0].message

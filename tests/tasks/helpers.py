"""What the tests of several tasks share."""

import random

import numpy as np
import pytest
import sympy as sp

import symctrl
from symctrl.algebra.numeric import Point, agree_at
from symctrl.derivation.blocks import Figure
from tests.checking.test_laws import printed_answer
from tests.laws import blocks_of

k = sp.Symbol("k")
seeds = pytest.mark.parametrize("seed", range(4))
THREE_STATES = {
    "A": [[-1, 1, 0], [0, -2, 1], [-1, 0, -3]],
    "B": [[1, 0], [0, 0], [1, 1]],
    "C": [[1, 0, 0], [0, 1, 1]],
    "D": [[0, 1], [0, 0]],
}


def assert_reads(derivation, *lines):
    """The lines appear in this order."""
    text, position = " ".join(str(derivation).split()), 0
    for line in lines:
        position = text.index(line, position) + len(line)
    assert position


def reads_back(task, form="text", **givens):
    return symctrl.check(task, answer=printed_answer(symctrl.solve(task, **givens), form), **givens).correct


def random_matrix(seed, rows, columns):
    source = random.Random(seed)
    return np.array([[source.randint(-4, 4) for _ in range(columns)] for _ in range(rows)])


def assert_entries_close(ours, theirs):
    ours = sp.Matrix(ours) if isinstance(ours, (tuple, sp.MatrixBase)) else sp.Matrix([ours])
    digits = np.array([complex(sp.N(entry, 20)) for entry in ours])
    np.testing.assert_allclose(digits, np.ravel(theirs), atol=1e-9)


def value_at(expr, **values):
    return complex(Point({sp.Symbol(name): sp.nsimplify(value) for name, value in values.items()})(expr))


def complex_array(value, **at):
    point = Point({sp.Symbol(name): number for name, number in at.items()}, 30)
    return np.array(point(sp.Matrix([value]) if not value.is_Matrix else value).tolist(), dtype=complex)


def assert_same(ours, text):
    theirs = sp.sympify(text)
    theirs = sp.Matrix(theirs) if isinstance(theirs, list) else theirs
    values = {x: sp.Rational(5 + n, 4) for n, x in enumerate(sorted(theirs.free_symbols | ours.free_symbols, key=str))}
    assert agree_at(ours, theirs, values | {k: 4})


def random_pair(seed, order, inputs):
    """Every third has a Jordan block, and every third a mode at -1/2 that no input reaches."""
    rng = random.Random(seed)
    A, B = (sp.Matrix(order, width, lambda i, j: rng.choice([-2, -1, 1, 2, 3])) for width in (order, inputs))
    if seed % 3 == 1:
        A = sp.Matrix.jordan_block(order, 2)
    if seed % 3 == 2:
        A[-1, :], B[-1, :] = -sp.eye(order)[-1, :] / 2, 0 * B[-1, :]
    return A, B


def float_array(value):
    return np.array(sp.Matrix(value).evalf(20).tolist(), dtype=float)


def drawing(derivation):
    return next(block for block in blocks_of(derivation) if isinstance(block, Figure)).draw()


def float_results(derivation, *keys):
    return [float(derivation.results[key]) for key in keys]


def checked(problem, text):
    task, givens = problem
    return symctrl.check(task, work=text.split(" | "), **givens)


def same_fraction(left, right):
    return sp.cancel(sp.S(left) - right) == 0


def floats(values):
    return [float(value) for value in values]


def assert_refused(task, given, words):
    """`words` is a regular expression."""
    with pytest.raises(symctrl.SymctrlError, match=words):
        symctrl.solve(task, **given)


def assert_last_line_is_named(task, given, work, words):
    """The last line is the first wrong one, and its message holds the words."""
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.first_error == len(work), str(verdict)
    assert words in verdict.lines[-1].message, str(verdict)


def assert_slip_is_named(problem, text, line, words):
    """For `checked`: that line is the first wrong one, and its message holds the words."""
    verdict = checked(problem, text)
    assert verdict.first_error == line, str(verdict)
    assert words in verdict.lines[line - 1].message


def assert_generated_problems_agree(campaign, task, seed, count):
    """The first `count` problems of a module of the campaign that are not refused pass its oracle."""
    rng, judged = random.Random(seed), 0
    while judged < count:
        givens = campaign.GENERATORS[task](rng)
        try:
            results = symctrl.solve(task, **givens).results
        except symctrl.SymctrlError:
            continue
        campaign.ORACLES[task](givens, results)
        judged += 1

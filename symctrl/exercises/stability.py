"""Problems on stability: by eigenvalues, and by the tests of Routh, Jury and Lyapunov."""

from itertools import combinations_with_replacement

import sympy as sp

from symctrl.algebra.symbols import s, z
from symctrl.exercises import spectra, typed
from symctrl.exercises.declaration import THIRD_ORDER, Exercise, Givens, Level, root_levels
from symctrl.exercises.dice import Dice, require

_INSIDE = tuple(sp.Rational(n, d) for d in (2, 3, 4) for n in range(1 - d, d) if sp.igcd(n, d) == 1)
_OUTSIDE = (sp.S(2), sp.S(-2), sp.Rational(3, 2), sp.Rational(-3, 2))


def _for_eigenvalues(dice: Dice, level: str) -> Givens:
    if level == "repeated":  # on the boundary, where the Jordan blocks decide
        J = sp.diag(dice.pick((sp.zeros(2), spectra.chain_block(0, 2))), dice.between(-3, -1))
    else:
        J = spectra.jordan_form(dice, level, range(-4, 2), [pair for pair in spectra.PAIRS if pair[0] > -2])
    return {"A": typed.matrix(spectra.disguised(dice, J)[0])}


def _for_routh(dice: Dice, level: str) -> Givens:
    if level == "gain":
        roots = dice.several((1, 0, 0, -1, -1, -2, -2, -3, -4, -5, -6), 3)
        p = sp.Poly(sp.Mul(*(s - root for root in roots)), s)
        require(all(c > 0 for c in p.all_coeffs()[:3]))
        return {"p": _with_gain(p)}
    if level == "zero_row":
        mirrored = s**2 + dice.pick((1, 2, 3, 4, 9, -1, -4))
        rest = s + dice.between(1, 5) if dice.coin() else s**2 + dice.between(1, 4) * s + dice.between(1, 6)
        return {"p": typed.polynomial(mirrored * rest, s)}
    # Upward from the rows s^2: (pivot, last) and s^3: a (1, m), so that the array holds whole numbers.
    a, m, last = dice.between(1, 6), dice.between(1, 6), dice.between(1, 12)
    pivot = 0 if level == "zero_pivot" else dice.pick((-2, -1, 1, 2, 3, 4, 5, 6))
    require(m + pivot > 0 and (not pivot or (a * last % pivot == 0 and m * pivot != last)))
    return {"p": typed.polynomial(s**4 + a * s**3 + (m + pivot) * s**2 + a * m * s + last, s)}


def _with_gain(p: sp.Poly) -> str:
    """p + K, with K ahead of the constant term."""
    constant = p.TC()
    ending = f" {'-' if constant < 0 else '+'} {abs(constant)}" if constant else ""
    return f"{typed.polynomial(p.as_expr() - constant, p.gen)} + K{ending}"


def _for_jury(dice: Dice, level: str) -> Givens:
    if level == "gain":
        first, second = dice.several((sp.S(1), sp.S(0), *_INSIDE), 2)
        _, p = sp.Poly((z - first) * (z - second), z).clear_denoms()
        require(first + second)
        return {"p": _with_gain(p)}
    roots = dice.several(_INSIDE, 2 if level == "second_order" else 3)
    if level == "on_circle":
        roots[0] = sp.S(dice.nonzero(1))
    elif dice.coin():
        roots[0] = dice.pick(_OUTSIDE)
    _, p = sp.Poly(sp.Mul(*(z - root for root in roots)), z).clear_denoms()
    require(p.LC() <= 16 and (level == "on_circle" or _is_regular(p.all_coeffs())))
    return {"p": typed.polynomial(p.as_expr(), z)}


def _is_regular(row: list[sp.Expr]) -> bool:
    """Whether no row of Jury's table begins with zero."""
    while len(row) > 1 and row[0]:
        row = [row[0] * a - row[-1] * b for a, b in zip(row[:-1], reversed(row), strict=False)]
    return bool(row[0])


def _for_lyapunov(dice: Dice, level: str) -> Givens:
    if level == "discrete":
        return _discrete_lyapunov(dice)
    # P A = S - Q/2 with any skew S solves the equation, and P has as many negative signs as A has unstable modes.
    order = 3 if level == "third_order" else 2
    T, S = spectra.unimodular(dice, order), spectra.whole_matrix(dice, order, order, 3).upper_triangular(1)
    P = T.T * sp.diag(-1 if level == "unstable" else dice.between(1, 2), *[1] * (order - 1)) * T
    Q = sp.diag(*(2 * dice.between(1, 3) for _ in range(order)))
    A = P.inv() * (S - S.T - Q / 2)
    require(all(entry.is_Integer for entry in A) and spectra.small(A, P, largest=6) and not A.is_diagonal())
    charpoly = A.charpoly().as_expr(s)
    require(sp.gcd(charpoly, charpoly.subs(s, -s)).is_number)  # or else P is not unique
    return {"A": typed.matrix(A), "Q": typed.matrix(Q)}


def _discrete_lyapunov(dice: Dice) -> Givens:
    half = sp.S.Half
    first, second = dice.pick(combinations_with_replacement((-half, 0, half), 2))
    T = spectra.unimodular(dice, 2)
    A = T * sp.Matrix([[first, dice.pick((-1, -half, half, 1))], [0, second]]) * T.inv()
    across = dice.between(-2, 2)
    P = 4 * sp.Matrix([[dice.between(1, 4), across], [across, dice.between(1, 4)]])
    Q = P - A.T * P * A
    require(all(map(any, A.tolist())))
    require(spectra.small(A, largest=2) and Q[0, 0] > 0 and Q.det() > 0 and spectra.small(Q, largest=12))
    return {"A": typed.matrix(A), "Q": typed.matrix(Q), "discrete": True}


_GAIN = Level("gain", "A range of K", "For which K is the polynomial stable?")
EXERCISES = {
    "stability": Exercise(
        _for_eigenvalues,
        root_levels("eigenvalues"),
        "Is the system asymptotically stable, marginally stable or unstable?",
        "λ1 = …, λ2 = …\nThe system is …",
    ),
    "routh": Exercise(
        _for_routh,
        (
            Level("regular", "A regular array"),
            Level("zero_pivot", "A zero pivot"),
            Level("zero_row", "A zero row"),
            _GAIN,
        ),
        "Is the polynomial stable? How many of its roots are in the right half-plane?",
        "Rows such as s^3: 1 4, if you like.\nThen a conclusion: stable, rhp = …, or a range of K.",
    ),
    "jury": Exercise(
        _for_jury,
        (Level("second_order", "Second order"), THIRD_ORDER, Level("on_circle", "A root on the circle"), _GAIN),
        "Are all roots inside the unit circle? How many are outside it?",
        "A conclusion: stable, outside = …, or a range of K.",
    ),
    "lyapunov": Exercise(
        _for_lyapunov,
        (
            Level("stable", "A stable system"),
            Level("unstable", "An unstable system"),
            Level("discrete", "Discrete time"),
            THIRD_ORDER,
        ),
        "Solve the Lyapunov equation for P. What does P say about stability?",
        "P = […, …; …, …]",
    ),
}

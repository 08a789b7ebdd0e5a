"""Floquet's theory in numbers, where the monodromy matrix or its eigenvalues have no closed form."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra import calculus, pieces
from symctrl.algebra.calculus import NoClosedForm
from symctrl.algebra.facts import NONNEGATIVE
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.stepping import stepped
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Integral, Name, Rounded, call, equal, joined, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.figures.pole_zero import pole_zero_map
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.work import Work

DIGITS = 15
_KEPT_DIGITS = 20  # of the monodromy matrix, so that its eigenvalues have theirs
_CLOSE = 1e-6  # eigenvalues nearer to each other than this lose half their digits
_BEYOND: dict[bool | None, str] = {
    True: "None lies outside the circle, and those on it have no Jordan block, so all solutions stay bounded.",
    False: "One lies outside the circle, or on it with a Jordan block, so some solutions grow: it is unstable.",
}


def integrated(A: sp.ImmutableMatrix, T: sp.Expr, point: Point, digits: int, parts: int) -> Any:
    """Phi(T, 0) as an mpmath matrix."""
    found, M = pieces.pieces(pieces.unrolled(A, t, T), CONTINUOUS, sp.S.Zero, Premises(), T), point.mp.eye(A.rows)
    for (begin, own), end in zip(found, pieces.ends(found, T), strict=True):
        try:
            M = stepped(own, t, begin, end, point, digits, max(parts // len(found), 2)) * M
        except NoValue:
            raise SymctrlError("A has no value at some time within the period.") from None
    return M


def _decimal(value: Any, noise: Any, digits: int = DIGITS) -> sp.Expr:
    real, imaginary = (sp.Float(str(part), digits) if abs(part) > noise else 0 for part in (value.real, value.imag))
    return real + sp.I * imaginary


def _decimals(matrix: Any, share: float, digits: int = DIGITS) -> sp.ImmutableMatrix:
    noise = max(map(abs, matrix)) * share
    return sp.ImmutableMatrix(matrix.rows, matrix.cols, [_decimal(entry, noise, digits) for entry in matrix])


def show_monodromy(work: Work, motion: Motion, T: sp.Expr) -> sp.ImmutableMatrix:
    M = _decimals(integrated(motion.A, T, Point({}, 30), _KEPT_DIGITS, 8), 1e-19, _KEPT_DIGITS)
    work.notes.append(
        f"The results are numeric, with about {DIGITS} digits of the largest entry or multiplier; multipliers that "
        "nearly coincide have half as many."
    )
    heading = say(
        "Integrate {} numerically over one period, from {}. That gives the monodromy matrix.",
        equal(Name("Phi", primes=1), motion.matrix_name() * name("Phi")),
        name("I"),
    )
    work.show(step, heading, chain(name("M"), motion.label(end=T), M))
    return M


def show_spectrum(
    work: Work, motion: Motion, M: sp.ImmutableMatrix, T: sp.Expr, Phi: sp.ImmutableMatrix | None
) -> Results:
    if M.free_symbols:
        raise SymctrlError(
            "The multipliers are the roots of a polynomial of degree 3 or more, or of a complex one, and I find those "
            'only for numbers. Give the parameters values, as in assume="a = 1".'
        )
    point, is_exact = Point({}, 80), not M.has(sp.Float)
    mp = point.mp
    values, V = mp.eig(point(M)) if M.rows > 1 else ([point(M[0])], mp.eye(1))
    size = max(map(abs, values))
    noise = size * (1e-30 if is_exact else 1e-17)
    values = [mp.mpc(value.real, value.imag if abs(value.imag) > noise else 0) for value in values]
    ordered = sorted(values, key=lambda value: (-mp.nint(value.real / noise) if noise else 0, -value.imag))
    roots = tuple(_decimal(value, noise) for value in ordered)
    lines = [chain(name(f"mu_{number}"), root) for number, root in enumerate(roots, 1)]
    work.show(
        step,
        say(f"The multipliers are the eigenvalues of {{}}. Find them numerically, to {DIGITS} digits.", name("M")),
        lines,
    )
    apart = all(abs(a - b) > _CLOSE * max(abs(a), abs(b)) for n, a in enumerate(values) for b in values[:n])
    doubt = 1e-18 if is_exact else max(map(abs, point(M))) * (1e-15 if apart else 1e-8)
    if abs(size - 1) <= doubt and not is_exact:
        _show_area_kept(work, motion, T)
    stable = bool(size < 1 - doubt)
    work.show(verdict_step, motion, M, roots, stable)
    results: Results = {"multipliers": roots, "R": None, "P": None, "stable": stable}
    if motion.time.discrete:
        return results
    if not apart or min(map(abs, values)) < noise * 1e11:
        work.notes.append("The multipliers lie too close to each other, or to 0, for a numeric logarithm R.")
        return results
    logs, inverse = [mp.log(value) / point(T) for value in values], V**-1
    R = _decimals(V * mp.diag(logs) * inverse, 1e-17)
    heading = say(
        "The principal logarithm gives {}, with {}.", name("R"), equal(call("exp", times(T, name("R"))), name("M"))
    )
    work.show(step, heading, chain(name("R"), times(over(1, T), call("ln", name("M"))), R))
    if Phi is None:
        return results | {"R": R}
    back = sp.ImmutableMatrix.zeros(*M.shape)
    for n, log in enumerate(logs):
        Z, rate, speed = V[:, n] * inverse[n, :], _decimal(log.real, 1e-30), _decimal(log.imag, 1e-30)
        if R.has(sp.I):
            back += _decimals(Z, 1e-30) * sp.exp(-(rate + sp.I * speed) * t)
        else:
            even, odd = (_decimals(Z.apply(part), 1e-30) for part in (mp.re, mp.im))
            back += sp.exp(-rate * t) * (even * sp.cos(speed * t) + odd * sp.sin(speed * t))
    work.show(
        step, "What is left is periodic.", chain(name("P", None, t), motion.label() * call("exp", -(name("R") * t)))
    )
    return results | {"R": R, "P": Phi * back}


def _show_area_kept(work: Work, motion: Motion, T: sp.Expr) -> None:
    """Digits cannot tell the unit circle from its inside, but the exact product of the multipliers may."""
    tau = motion.dummy
    try:
        growth = calculus.integral(motion.at(pieces.unrolled(motion.A, t, T).trace(), tau), tau, 0, T, work)
    except NoClosedForm:
        growth = None
    if growth is None or not work.facts.signs(growth) <= NONNEGATIVE:
        work.notes.append("A multiplier lies on the unit circle within the precision, and was taken to lie on it.")
        return
    formula = call("exp", Integral(call("tr", motion.matrix_name(tau)), tau, node(0), node(T)))
    heading = "By Liouville's formula the product of the multipliers is known exactly, and it is not below 1."
    work.show(step, heading, chain(call("det", name("M")), formula, sp.exp(growth)))


def stays_bounded(M: sp.ImmutableMatrix, roots: Sequence[sp.Expr]) -> bool | None:
    """Whether all solutions do; None where that would need the Jordan form, or values for the parameters."""
    if M.free_symbols:
        return None
    values, is_exact = list(map(Point({}, 60), roots)), not any(root.has(sp.Float) for root in roots)
    margin = 1e-30 if is_exact else 1e-13
    outer = [value for value in values if abs(value) - 1 > -margin]
    if any(abs(value) - 1 > (margin if is_exact else _CLOSE) for value in outer):
        return False
    if any(abs(value) - 1 > margin for value in outer):
        return None
    if M.is_diagonal() or all(abs(a - b) > _CLOSE for n, a in enumerate(outer) for b in outer[:n]):
        return True
    return False if is_exact and M.rows == 2 and roots[0] == roots[1] else None


def verdict_step(motion: Motion, M: sp.ImmutableMatrix, roots: Sequence[sp.Expr], stable: Any) -> Step:
    lines = []
    for number, root in enumerate(roots, 1):
        if root.is_number:
            size = sp.Float(str(abs(Point({}, 30)(root))), DIGITS)
            lines.append(chain(call("abs", name(f"mu_{number}")), 1 if abs(size - 1) < 1e-14 else Rounded(node(size))))
    if isinstance(stable, bool):
        outcome = say(
            "All do, so it is asymptotically stable." if stable else "Not all do, so it is not asymptotically stable."
        )
    else:
        outcome = say("That is so exactly where {}.", stable)
    return step(
        say(
            "After {} periods the state is {}, so it decays exactly if all multipliers have {}.",
            name("n"),
            name("M") ** name("n") * name("x_0"),
            joined("<", call("abs", name("mu")), 1),
        ),
        lines,
        outcome,
        _BEYOND.get(stays_bounded(M, roots)) if stable is False else None,
        say("The eigenvalues of {} at fixed times do not decide this.", motion.matrix_name()),
        pole_zero_map(roots, (), DISCRETE, "The multipliers, with the unit circle."),
    )

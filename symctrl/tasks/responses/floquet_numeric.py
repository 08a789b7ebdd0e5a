"""Floquet's theory in numbers, where the monodromy matrix or its eigenvalues have no closed form."""

from itertools import combinations
from typing import Any

import sympy as sp

from symctrl.algebra.facts import NONNEGATIVE
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.timevarying import calculus, pieces
from symctrl.algebra.timevarying.calculus import NoClosedForm
from symctrl.algebra.timevarying.monodromy import CLOSE
from symctrl.algebra.timevarying.stepping import stepped
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Integral, Name, call, equal, name, node, over, times
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses.floquet_steps import DIGITS, root_steps, verdict_step
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.work import Work

_KEPT_DIGITS = 20  # of the monodromy matrix, so that its eigenvalues have theirs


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
        f"What is given in decimals is numeric, with about {DIGITS} digits of the largest entry or multiplier; "
        "multipliers that nearly coincide have half as many."
    )
    heading = say(
        "Integrate {} numerically over one period, from {}. That gives the monodromy matrix.",
        equal(Name("Phi", primes=1), motion.matrix_name() * name("Phi")),
        name("I"),
    )
    work.show(step, heading, chain(name("M"), motion.label(end=T), M))
    return M


class Eigensystem:
    """The eigenvalues and the eigenvectors of a monodromy matrix, in numbers."""

    def __init__(self, M: sp.ImmutableMatrix) -> None:
        if M.free_symbols:
            raise SymctrlError(
                "The multipliers are the roots of a polynomial of degree 3 or more, or of a complex one, and I find "
                'those only for numbers. Give the parameters values, as in assume="a = 1".'
            )
        self.M, self.is_exact, self.point = M, not M.has(sp.Float), Point({}, 80)
        mp = self.point.mp
        values, self.vectors = mp.eig(self.point(M)) if M.rows > 1 else ([self.point(M[0])], mp.eye(1))
        self.size = max(map(abs, values))
        self.noise = self.size * (1e-30 if self.is_exact else 1e-17)
        self.values = [mp.mpc(value.real, value.imag if abs(value.imag) > self.noise else 0) for value in values]
        self.are_apart = all(abs(a - b) > CLOSE * max(abs(a), abs(b)) for a, b in combinations(self.values, 2))

    @property
    def roots(self) -> tuple[sp.Expr, ...]:
        """By falling real part, then by falling imaginary part."""
        steps = self.noise or 1
        ordered = sorted(self.values, key=lambda value: (-self.point.mp.nint(value.real / steps), -value.imag))
        return tuple(_decimal(value, self.noise) for value in ordered)

    @property
    def doubt(self) -> Any:
        """How far the size of a multiplier may be off."""
        return 1e-18 if self.is_exact else max(map(abs, self.point(self.M))) * (1e-15 if self.are_apart else 1e-8)


def show_multipliers(work: Work, motion: Motion, found: Eigensystem, T: sp.Expr) -> Results:
    roots = found.roots
    heading = say(f"The multipliers are the eigenvalues of {{}}. Find them numerically, to {DIGITS} digits.", name("M"))
    work.show(step, heading, [chain(name(f"mu_{number}"), root) for number, root in enumerate(roots, 1)])
    if abs(found.size - 1) <= found.doubt and not found.is_exact:
        _show_area_kept(work, motion, T)
    stable = bool(found.size < 1 - found.doubt)
    work.show(verdict_step, motion, found.M, roots, stable)
    return {"multipliers": roots, "stable": stable}


def show_factors(work: Work, motion: Motion, found: Eigensystem, T: sp.Expr, Phi: sp.ImmutableMatrix | None) -> Results:
    """R, and P where Phi is known."""
    if not found.are_apart or min(map(abs, found.values)) < found.noise * 1e11:
        work.notes.append("The multipliers lie too close to each other, or to 0, to find R in numbers.")
        return {}
    mp, V = found.point.mp, found.vectors
    logs, inverse = [mp.log(value) / found.point(T) for value in found.values], V**-1
    if motion.time.discrete:
        assert Phi is not None

        def power(count: int) -> Any:
            return V * mp.diag([mp.exp(log * count) for log in logs]) * inverse

        R = _decimals(power(1), 1e-17)
        factors = [_decimals(found.point(motion.at(Phi, n)) * power(-n), 1e-17) for n in range(int(T))]
        work.show(root_steps, motion, T, R, factors)
        return {"R": R, "P": pieces.by_samples(factors, motion.x)}
    R = _decimals(V * mp.diag(logs) * inverse, 1e-17)
    rule = equal(call("exp", times(T, name("R"))), name("M"))
    heading = say("The principal logarithm gives {}, with {}.", name("R"), rule)
    work.show(step, heading, chain(name("R"), times(over(1, T), call("ln", name("M"))), R))
    if Phi is None:
        return {"R": R}
    back = sp.ImmutableMatrix.zeros(*R.shape)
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
    return {"R": R, "P": Phi * back}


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

"""The check and the checkpoints of poles, zeros and the static gain."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.eigenvalues import polynomial_roots
from symctrl.algebra.linear.numerical import numeric_determinant
from symctrl.algebra.models.numeric_polynomials import Function, are_coprime_polynomials
from symctrl.algebra.models.transfer import response_at, transfer_matrix
from symctrl.algebra.models.zeros import system_matrix
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import call, equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM

_NEAR_DIGITS = 600
_ORDINARY = sp.Rational(331, 97)  # a value of s or z that is neither a pole nor a zero


def _near(function: Function, x: sp.Symbol, place: Any, exponent: int) -> Function:
    """The function at a distance of 10^-exponent from a place, with digits to spare for what cancels there."""

    def value(at: Point) -> Any:
        fine = Point(at.values, _NEAR_DIGITS)
        return function(fine.moved(x, fine(place) + fine.mp.mpf(10) ** -exponent))

    return value


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    roots = _Roots(probe, results, system)
    yield roots.pole_claim()
    if not isinstance(system, StateSpace) or system.B is not None:
        yield roots.zero_claim()
        yield _gain_claim(results["dc_gain"], system, roots.at)


class _Roots:
    """The zeros are where `matrix` loses rank: the system matrix of a model, and otherwise G."""

    def __init__(self, probe: Probe, results: Results, system: System) -> None:
        self.probe, self.system, self.x = probe, system, system.time.frequency
        self.poles, self.zeros = results["poles"], results["zeros"]
        (values,) = probe.facts.points(symbols_in(system) - {self.x}, 1)  # in G(z), t too is a parameter
        self.at = Point({**values, self.x: _ORDINARY})
        self.matrix, self.letter, self.below = response_at(system), "G", self.poles
        if isinstance(system, StateSpace):
            P = system_matrix(system)
            self.matrix, self.letter, self.below = (lambda at: at(P)), "P", ()

    def pole_claim(self) -> Claim:
        if isinstance(self.system, StateSpace):
            shifted = self.x * sp.eye(self.system.A.rows) - self.system.A
            holds = self.probe.same(partial(self._monic, self.poles), lambda at: at.mp.det(at(shifted)))
            return Claim(say("Multiplying out the poles gives the characteristic polynomial."), holds)
        holds = all(self._grows(pole, lambda at: at.mp.mnorm(self.matrix(at), 1)) for pole in set(self.poles))
        sample = self.matrix(self.at)
        if (sample.rows, sample.cols) == (1, 1) or len(self.poles) > MEDIUM:
            return Claim(say("{} grows without bound at each pole.", name("G")), holds)
        K = _mixing(sample.cols, sample.rows, seed=0)

        def closed(at: Point) -> Any:  # det(I + GK) sums all the minors, so its denominator is the pole polynomial
            difference = at.mp.eye(sample.rows) + self.matrix(at) * at(K)
            return numeric_determinant(difference, at) * self._monic(self.poles, at)

        holds = holds and self._are_coprime(closed, partial(self._monic, self.poles))
        return Claim(say("{} grows without bound at each pole, and its minors have no others.", name("G")), holds)

    def zero_claim(self) -> Claim:
        x, rank, sample = self.x, self.probe.rank(self.matrix), self.matrix(self.at)
        if rank == sample.rows == sample.cols:

            def curvature(at: Point) -> Any:  # 1 for a constant, and for a constant times a delay
                before, here, after = (
                    self._rest(sp.S.One, sp.S.One, at.moved(x, at(x) + shift)) for shift in (-1, 0, 1)
                )
                return before * after / here**2

            whole = call("det", name(self.letter)) if rank > 1 else name(self.letter)
            return Claim(say("With these roots divided out, {} has no others.", whole), self.probe.same(curvature, 1))
        if rank and len(self.poles) <= MEDIUM:
            # Each is a combination of all the largest minors, so what the two share is what those share.
            mixed = (
                partial(self._rest, _mixing(rank, sample.rows, seed), _mixing(sample.cols, rank, seed + 1))
                for seed in (0, 2)
            )
            statement = say("The largest minors of {} share these zeros, and no others.", name(self.letter))
            return Claim(statement, self._are_coprime(*mixed))

        def smallness(at: Point) -> Any:
            return 1 / at.mp.svd(self.matrix(at), compute_uv=False)[rank - 1]

        holds = all(self._grows(zero, smallness) for zero in set(self.zeros) - set(self.below))
        return Claim(say("The rank drops at each zero."), holds)

    def _monic(self, roots: Sequence[sp.Expr], at: Point) -> Any:
        return at.mp.fprod(at(self.x) - at(root) for root in roots)

    def _rest(self, left: sp.Basic, right: sp.Basic, at: Point) -> Any:
        """The determinant of the matrix between two others, with the poles and the zeros divided out."""
        determinant = numeric_determinant(at(left) * self.matrix(at) * at(right), at)
        return determinant * self._monic(self.below, at) / self._monic(self.zeros, at)

    def _grows(self, place: sp.Expr, size: Function) -> bool:
        return bool(_near(size, self.x, place, 20)(self.at) > 10**8 * _near(size, self.x, place, 10)(self.at))

    def _are_coprime(self, *functions: Function) -> bool:
        degree = len(self.poles)
        if not isinstance(self.system, StateSpace):  # entries that are not proper add to it
            entries = transfer_matrix(self.system, self.probe.facts).entries
            degree += sum(max(entry.top.degree() - entry.bottom.degree(), 0) for entry in entries)
        radius = 1.37 + 2 * float(max((abs(self.at(root)) for root in (*self.poles, *self.zeros)), default=0))
        return are_coprime_polynomials(functions, self.x, self.at, degree, radius)


def _mixing(rows: int, columns: int, seed: int) -> sp.ImmutableMatrix:
    """A matrix with no relation to the problem."""
    source = random.Random(seed)
    return sp.ImmutableMatrix(rows, columns, lambda i, j: sp.Rational(source.randint(-(10**6), 10**6), 999983))


def _gain_claim(dc_gain: Any, system: System, at: Point) -> Claim:
    x, place, gain = system.time.frequency, sp.Integer(system.discrete), as_matrix(dc_gain)
    close, closer = (_near(response_at(system), x, place, exponent)(at) for exponent in (30, 60))
    holds = gain.shape == (close.rows, close.cols) and all(
        abs(b) > 10**20 * abs(a) if entry == sp.oo else abs(b - at(entry)) <= 1e-30 * (1e-10 + abs(b))
        for entry, a, b in zip(gain, close, closer, strict=True)
    )
    return Claim(say("{} tends to the static gain at {}.", name("G"), equal(x, place)), holds)


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    x, poles, zeros = system.time.frequency, results["poles"], results["zeros"]
    rules: tuple[Any, ...] = ()
    if isinstance(system, StateSpace):
        yield from (c for c in characteristic_checkpoints(system.A, x, facts) if c.key in ("A", "shifted", "charpoly"))
        rules = (lambda seen: polynomial_roots(seen["charpoly"], x, facts),)
    yield replace(
        _root_list("poles", poles, zeros, x),
        names=("poles", "pole", "eigenvalues", "p"),
        items=("p", "lambda"),
        rules=rules,
        advice="Put each value into the denominator.",
    )
    if zeros is None:
        return
    yield replace(_root_list("zeros", zeros, poles, x), items=("z", "n"), advice="Put each value into the numerator.")
    G = getattr(system, "G", None)
    at_origin = Mistake(
        "In discrete time the static gain is taken at z = 1, not at 0.", lambda seen: G and G.subs(x, 0)
    )
    yield Checkpoint(
        "dc_gain",
        ("dc gain", "static gain", f"G({int(system.discrete)})"),
        results["dc_gain"],
        others=(-sp.oo,) * (results["dc_gain"] is sp.oo),  # at a pole, the gain has no sign
        mistakes=(at_origin,) * system.discrete,
        advice=f"Put {x} = {int(system.discrete)} into G.",
    )


def _root_list(key: str, roots: tuple[sp.Expr, ...], other_roots: Any, x: sp.Symbol) -> Checkpoint:
    mistakes = (
        Mistake(f"The sign is reversed: the root of {x} + a is -a.", lambda seen: tuple(-root for root in roots)),
        Mistake("Poles and zeros are exchanged: the poles belong to the denominator.", lambda seen: other_roots),
    )
    names = key, key.removesuffix("s")
    headed = rf"(?i)\b{names[1]}s?\s*(?::|are\b|is\b)\s*{x}\s*=", f"; {key} ="  # poles: s = 0, -1
    return Checkpoint(
        key, names, roots, compare="multiset", others=() if roots else (None,), mistakes=mistakes, spellings=(headed,)
    )

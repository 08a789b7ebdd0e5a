"""What a function V proves about an equilibrium at the origin, by the theorems of Lyapunov, LaSalle and Chetaev."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import sympy as sp

from symctrl.algebra.criteria.clocks import with_clocks
from symctrl.algebra.criteria.positivity import Proof, Prover
from symctrl.algebra.criteria.vanishing import Deduction, only_origin
from symctrl.algebra.criteria.vicinity import JUMPS, Ray, Space
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.models.nonlinear import jacobian
from symctrl.algebra.time import Time
from symctrl.algebra.trigonometry import neat

KINDS = ("asymptotic", "stable", "unstable", "inconclusive")


def change_along(V: sp.Expr, f: Sequence[sp.Expr], states: tuple[sp.Symbol, ...], time: Time) -> sp.Expr:
    """The derivative of V along the solutions, or its change in one step."""
    t = time.variable
    if time.discrete:
        change = V.xreplace({**dict(zip(states, f, strict=True)), t: t + 1}) - V
    else:
        change = (jacobian(sp.Matrix([V]), (*states, t)) * sp.Matrix([*f, 1]))[0]
    change = change.replace(lambda part: part.is_Pow and part.exp.has(t), sp.expand_power_exp)
    quotients = change.replace(sp.tan, lambda u: sp.sin(u) / sp.cos(u)).replace(
        sp.tanh, lambda u: sp.sinh(u) / sp.cosh(u)
    )
    change = min(map(neat, dict.fromkeys([change, sp.expand_trig(change), quotients])), key=sp.count_ops)
    below = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(sp.denom(change)))
    return change if any(base.is_Add for base in below) else sp.expand(change, power_exp=False, log=False)


class Positivity:
    """What can be proved about a function not being negative, worked out as it is asked for."""

    def __init__(self, function: sp.Expr, space: Space) -> None:
        self.function, self.space = function, space
        self._provers = {globally: Prover(space, globally) for globally in (True, False)}

    @cached_property
    def is_refuted(self) -> bool:
        """A negative value is found far sooner than all proofs are tried."""
        return self.space.rising_direction(-self.function) is not None

    @cached_property
    def everywhere(self) -> Proof | None:
        possible = not self.is_refuted and self.space.is_defined(self.function, True)
        return self._provers[True].prove(self.function) if possible else None

    @cached_property
    def nearby(self) -> Proof | None:
        if self.is_refuted:
            return None
        if self.everywhere and self._provers[False].is_definite(self.everywhere):
            return self.everywhere
        own = self._provers[False].prove(self.function) if self.space.is_defined(self.function, False) else None
        return own if own and (self._provers[False].is_definite(own) or not self.everywhere) else self.everywhere

    @cached_property
    def is_definite(self) -> bool:
        return self.nearby is not None and self._provers[False].is_definite(self.nearby)

    @cached_property
    def is_definite_everywhere(self) -> bool:
        return self.everywhere is not None and self._provers[True].is_definite(self.everywhere)

    @cached_property
    def is_unbounded(self) -> bool:
        return self.everywhere is not None and self._provers[True].is_unbounded(self.everywhere)


@dataclass(frozen=True)
class Argument:
    """`V` is about `sign` times the given function. `change` is about its fall, or for instability its rise.

    `invariance` are the deductions of LaSalle's argument, and `ray` is one on which V is positive.
    """

    kind: str
    theorem: Literal["lyapunov", "lasalle", "rise", "krasovskii", "chetaev", "none"]
    V: Positivity
    change: Positivity
    sign: int = 1
    globally: bool = False
    invariance: list[Deduction] | None = None
    ray: Ray | None = None


def argue(
    V: sp.Expr, change: sp.Expr, f: Sequence[sp.Expr], states: tuple[sp.Symbol, ...], time: Time, facts: Facts
) -> Argument | None:
    """V is zero at the origin. None where V or f are of a kind that the theorems, or our bounds, do not cover."""
    timed = with_clocks([V, change], states, time.variable, facts)
    continuous = (V, *f) if time.discrete else (V,)
    if timed is None or any(part.has(*states) for expr in continuous for part in expr.atoms(*JUMPS)):
        return None
    (plain, rate), space = timed
    if not space.is_defined(plain, False):
        return None
    # LaSalle's argument needs a continuous f that does not depend on time.
    flow = None if any(e.has(time.variable, *JUMPS) for e in (V, *f)) else _Flow(f, space, time.discrete)
    sides = {sign: (Positivity(sign * plain, space), Positivity(-sign * rate, space)) for sign in (1, -1)}
    for sign, (size, fall) in sides.items():
        if size.is_definite and fall.nearby:
            return _stable(size, fall, sign, flow, all(space.is_defined(entry, True) for entry in f))
    for sign, (size, _) in sides.items() if space.is_bounded_in_time(plain) else ():
        if found := _unstable(size, sides[-sign][1], sign, flow):
            return found
    return Argument("inconclusive", "none", *sides[1])


@dataclass(frozen=True)
class _Flow:
    f: Sequence[sp.Expr]
    space: Space
    discrete: bool

    def leaves(self, proof: Proof | None, globally: bool) -> list[Deduction] | None:
        """Why no solution but the origin stays where the proved function is zero."""
        if proof is None or not all(self.space.is_defined(entry, globally) for entry in self.f):
            return None
        return only_origin(proof.zeros, self.space, globally, self.f, self.discrete)


def _stable(V: Positivity, fall: Positivity, sign: int, flow: _Flow | None, entire: bool) -> Argument:
    if not V.space.is_bounded_in_time(V.function):
        return Argument("stable", "lyapunov", V, fall, sign)
    wide = entire and V.is_definite_everywhere and V.is_unbounded
    for globally in (True, False) if wide else (False,):
        if fall.is_definite_everywhere if globally else fall.is_definite:
            return Argument("asymptotic", "lyapunov", V, fall, sign, globally)
        deductions = flow.leaves(fall.everywhere if globally else fall.nearby, globally) if flow else None
        if deductions is not None:
            return Argument("asymptotic", "lasalle", V, fall, sign, globally, deductions)
    return Argument("stable", "lyapunov", V, fall, sign)


def _unstable(V: Positivity, rise: Positivity, sign: int, flow: _Flow | None) -> Argument | None:
    space = V.space
    if rise.function == 0 or V.function == 0 or (ray := space.rising_direction(V.function)) is None:
        return None
    if rise.is_definite:
        return Argument("unstable", "rise", V, rise, sign, ray=ray)
    if flow and (deductions := flow.leaves(rise.nearby, False)) is not None:
        return Argument("unstable", "krasovskii", V, rise, sign, invariance=deductions, ray=ray)
    ratio = Positivity(tidy(rise.function / V.function), space)
    return Argument("unstable", "chetaev", V, ratio, sign, ray=ray) if ratio.is_definite else None

"""Sampling by matching poles and zeros: each goes from s to e^(sT)."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.field import Polynomial
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.rational import Ratio, split_factors
from symctrl.algebra.symbols import s, z
from symctrl.algebra.transforms import sampling
from symctrl.algebra.transforms.sampling import Fraction
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import call, equal, name, node, over, power, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.models.discretize_rules import NOT_PROPER
from symctrl.tasks.showing import root, roots_step
from symctrl.tasks.work import Work


def matched_function(work: Work, G: Ratio, T: sp.Expr) -> Fraction:
    """All but one of the zeros at infinity go to -1, and the gains agree at low frequencies."""
    work.nonzero(G.field.expr(G.top.LC))
    poles, zeros = _show_roots(work, G, G.bottom, "p", "poles"), _show_roots(work, G, G.top, "n", "zeros")
    work.show(_mapping_step, poles, zeros, T)
    below, above = ([(sampling.image(own, T), own.factor.multiplicity) for own in side] for side in (poles, zeros))
    if G.top.degree() > G.bottom.degree():
        work.notes.append(NOT_PROPER)
    spare = max(G.bottom.degree() - G.top.degree() - 1, 0)
    if spare:
        above.append((z + 1, spare))
        heading = say("Of the zeros at infinity, all but one go to {}.", equal(z, -1))
        work.show(step, heading, say("That gives the factor {}, and keeps a delay of one sample.", power(z + 1, spare)))
    (top, differentiators), (bottom, integrators) = _lowest(G.top), _lowest(G.bottom)
    static_gain = G.field.expr(top / bottom)
    work.nonzero(static_gain)
    top_at_one, bottom_at_one = _at_one(above), _at_one(below)
    if 0 in (top_at_one, bottom_at_one):
        raise SymctrlError(
            "A pole or a zero is at a multiple of the sampling frequency, so the gains cannot be matched."
        )
    wanted = static_gain * T ** (integrators - differentiators)
    gain, shape = name("K_d", wanted * bottom_at_one / top_at_one), sp.Mul(*(factor**n for factor, n in above))
    result = Fraction(gain.meaning * shape, tuple(below))
    near = say("Near these points {} stands for {}.", s, over(z - 1, name("T")))
    agreeing = name("G_d"), equal(z, 1), name("G"), equal(s, 0)
    work.show(
        step,
        say("Choose the gain {} so that {} at {} agrees with {} at {}.", name("K_d"), *agreeing),
        near if integrators != differentiators else None,
        chain(times(gain, over(top_at_one, bottom_at_one)), wanted),
        chain(name("G_d", None, z), times(gain, over(shape, result.bottom)), result.expr),
    )
    return result


def _show_roots(work: Work, G: Ratio, poly: Polynomial, letter: str, what: str) -> list[Pole]:
    """Those of G's numerator or denominator; the upper one of a pair stands for both."""
    if poly.degree() < 1:
        return []
    roots = locate(split_factors(poly, G.field, work.facts), work)
    work.show(roots_step, roots, letter, what)
    return [own for own in roots if own.kind != "lower"]


def _at_one(factors: Sequence[tuple[sp.Expr, int]]) -> sp.Expr:
    """The value at z = 1 of the factors that do not come from s = 0."""
    return sp.Mul(*(factor.xreplace({z: 1}) ** count for factor, count in factors if factor != z - 1))


def _lowest(poly: Polynomial) -> tuple[Any, int]:
    """The lowest term's coefficient and power."""
    (exponent,), coefficient = min(poly.items(), key=lambda term: term[0])
    return coefficient, exponent


def _mapping_step(poles: Sequence[Pole], zeros: Sequence[Pole], T: sp.Expr) -> Step | None:
    rows = [
        [what + " pair" * own.is_complex, root(own, letter), power(sampling.image(own, T), own.factor.multiplicity)]
        for side, what, letter in ((poles, "pole", "p"), (zeros, "zero", "n"))
        for own in side
    ]
    heading = say("Send each of them to {}.", equal(z, call("exp", node(s) * name("T"))))
    return step(heading, table(rows, ["", s, "factor"], stub=True)) if rows else None

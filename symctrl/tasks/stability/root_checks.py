"""A polynomial's roots in digits, against which `verify` tests verdicts on stability."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.stability import counts_by_digits
from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.samples import Values
from symctrl.algebra.signs import ZERO
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import say
from symctrl.derivation.derivation import Claim
from symctrl.tasks.probe import Probe

_DIGITS = 60
_NOISE = 1e-45  # a root this near the boundary lies on it
_SAMPLES = 8
_HAIR = sp.Rational(1, 10**6)  # how far beside a stated bound it is tested, for its size


def square_free_parts(coefficients: Sequence[sp.Expr]) -> list[tuple[list[sp.Expr], int]]:
    """The coefficients of each, with its multiplicity. Digits are reliable only for simple roots."""
    field = Field(coefficients)
    parts = field.ring(s).from_list([field.element(c) for c in coefficients]).sqf_list()[1]
    return [(field.coefficients(part), count) for part, count in parts if part.degree() > 0]


def roots_in_digits(coefficients: Sequence[sp.Expr]) -> list[Any]:
    """Of a polynomial without parameters, each as often as it occurs."""
    point, parts = Point({}, _DIGITS), square_free_parts(coefficients)
    return [root for part, count in parts for root in count * numeric_roots(list(map(point, part)), _DIGITS)]


def located_roots(coefficients: Sequence[sp.Expr], values: Values, discrete: bool) -> tuple[int, int, int] | None:
    """The `Counts` from the roots' digits; None where the degree falls."""
    exact = [c.xreplace(values) for c in coefficients]
    if any(c.has(sp.zoo, sp.nan) for c in exact) or Facts().signs(exact[0]) == ZERO:
        return None
    return astuple(counts_by_digits(roots_in_digits(exact), discrete, _NOISE))


def sample_places(probe: Probe, stable: Any, symbols: set[sp.Symbol]) -> list[Values]:
    """Sample values; also inside the stated region, and for one parameter just beside each stated bound."""
    places = probe.facts.points(symbols, _SAMPLES)
    if isinstance(stable, bool):
        return places
    relations = sorted(stable.atoms(sp.Rel), key=sp.default_sort_key)
    if len(symbols) > 1:
        inside = probe.facts.plus(*sp.And.make_args(stable)).points(symbols, 3) if not stable.has(sp.Or) else []
        return [*places, *inside]
    (symbol,) = symbols
    for bound in (relation.rhs for relation in relations if relation.rhs.is_number):
        near = bound if bound.is_Rational else sp.Rational(str(Point({}, 25)(bound).real))
        step = _HAIR * (abs(near) or _HAIR)
        places += [places[0] | {symbol: value} for value in (near - step, near + step, *[bound] * bound.is_Rational)]
    return [values for values in places if all(map(Point(values), probe.facts.relations))]


def roots_claim(
    probe: Probe, coefficients: Sequence[sp.Expr], discrete: bool, stable: Any, counts: Sequence[Any] = ()
) -> Claim:
    """Of a verdict, and of any counts: those of the unstable roots, of those on the boundary, and of the stable."""
    symbols = {symbol for c in coefficients for symbol in c.free_symbols}
    outcomes = []
    for values in sample_places(probe, stable, symbols):
        found, point = located_roots(coefficients, values, discrete), Point(values)
        if found is None:
            continue
        outcomes.append(point(sp.S(stable)) == (found[:2] == (0, 0)))
        for stated, count in zip(counts, found, strict=False):
            try:
                outcomes.append(point(sp.S(stated)) == count)
            except NoValue:  # the formula leaves out the values at which a pivot vanishes
                continue
    how = "at sample values of the parameters" if symbols else "in numbers"
    return Claim(say(f"The roots, worked out {how}, lie where the test says."), bool(outcomes) and all(outcomes))

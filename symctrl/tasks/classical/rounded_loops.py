"""Loops whose coefficients hold several transcendental numbers, as sampled plants and designs do.

Exact work with those takes minutes and gives pages of formulas, so they are rounded, and the results are digits.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, wraps
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import nearby_fraction
from symctrl.algebra.criteria.stability import root_counts
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.loops.trace import in_s_plane, root_floats
from symctrl.algebra.numeric import Point
from symctrl.algebra.systems import System
from symctrl.algebra.walking import expressions, mapped
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.classical.open_loop import show_loop
from symctrl.tasks.declaration import Given, Results
from symctrl.tasks.work import Work

_MOST_OPERATIONS = 25
_DIGITS, _RESULT_DIGITS = 24, 17
_NOTE = "The coefficients of G are too involved for exact work, so the results are numeric, to about 15 digits."


@lru_cache(maxsize=16)
def manageable(system: System) -> System:
    """The system itself, or else one with fractions for its numbers. Powers of one number stay its powers."""
    exprs = expressions(system)
    if sum(expr.count_ops() for expr in exprs) <= _MOST_OPERATIONS:
        return system
    numbers = [leaf for leaf in Field(exprs).sources if leaf.is_number]
    field = Field(numbers)
    if not field.is_real or not field.generators or len(field.generators) + (not field.ground.is_QQ) < 2:
        return system
    values = [nearby_fraction(generator, _DIGITS) for generator in field.generators]
    fractions = {}
    for number in numbers:
        element = field.element(number)
        value = element.numer.as_expr(*values) / element.denom.as_expr(*values)
        fractions[number] = value if value.is_Rational else nearby_fraction(value, _DIGITS)
    rounded = mapped(system, lambda expr: expr.xreplace(fractions))
    return rounded if _keeps_its_boundary(rounded) else system


def _keeps_its_boundary(system: System) -> bool:
    """Rounding must not push a pole, of the open or the closed loop, off the axis or the circle."""
    loop = show_loop(Work(Facts()), system)
    for poly in (loop.given.bottom, loop.closed):
        coefficients = loop.coefficients(poly)
        if len(coefficients) > 1 and not sp.Tuple(*coefficients).free_symbols:
            places = in_s_plane(root_floats(poly, loop.field), loop.discrete)
            counts = root_counts(coefficients, loop.discrete, Facts())
            if counts is None or counts.axis != sum(abs(x.real) <= 1e-13 * abs(x) for x in places):
                return False
    return True


def loop_given(required: bool = True, sets_time: bool = False) -> Given:
    """A system, which is shown in decimals if it will be rounded."""
    plain = givens.system(sets_time=sets_time)

    def read(reader: Reader, raw: Mapping[str, Any]) -> System:
        system: System = plain.read(reader, raw)
        reader.names.decimals |= manageable(system) != system
        return system

    return replace(plain, read=read, required=required)


def rounding_if_unwieldy(method: Callable[..., Results]) -> Callable[..., Results]:
    @wraps(method)
    def run(work: Work, system: System | None, **others: Any) -> Results:
        rounded = system and manageable(system)
        results = method(work, rounded, **others)
        if rounded == system:
            return results
        work.notes.append(_NOTE)
        return {
            key: _as_digits(value) if isinstance(value, (sp.Basic, tuple)) else value for key, value in results.items()
        }

    return run


def _as_digits(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_as_digits, value))
    if isinstance(value, sp.Expr) and value.is_number:
        is_exact = value.is_Integer or value.is_infinite or value == sp.pi
        return value if is_exact else sp.Float(Point({}, 60)(value).real, _RESULT_DIGITS)
    if value.is_Pow:
        return sp.Pow(_as_digits(value.base), value.exp)
    return value.func(*map(_as_digits, value.args)) if value.args else value

"""Values as they are shown: exact, in digits, and with their units."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.numeric import Point
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.derivation.blocks import Chain, chain
from symctrl.derivation.checkpoint import Unit
from symctrl.derivation.display import Alias, Exact, Neg, Node, Product, Rounded, Words, call, node, total
from symctrl.tasks.spellings import free_names

_MOST_OPERATIONS = 14


def with_unit(value: Any, unit: str) -> Node:
    """A value, or a formula, with its unit behind it. The unit "ratio" is not written."""
    if unit in ("", "ratio") or value is sp.oo:
        return node(value)
    if unit == "deg":
        return call("degrees", value)
    return Product((node(value), Words(f" {unit}")))


def is_short(value: sp.Expr) -> bool:
    """Whether an exact number is worth printing beside its digits."""
    if value.has(*NAMED_ROOTS, sp.Float):
        return False
    return bool(value.count_ops() <= _MOST_OPERATIONS and all(abs(n.p * n.q) < 10**8 for n in value.atoms(sp.Rational)))


def brief(value: sp.Expr) -> Node:
    """For prose and tables: exact if that is short or holds parameters, and otherwise in digits."""
    return node(value) if value.free_symbols else Rounded(node(value), if_typed=is_short(value))


def in_degrees(radians: sp.Expr) -> sp.Expr:
    return sp.Add(*(term * 180 / sp.pi for term in sp.Add.make_args(radians)))


def in_radians(degrees: sp.Expr) -> sp.Expr:
    return sp.Add(*(term * sp.pi / 180 for term in sp.Add.make_args(degrees)))


def angle_terms(degrees: sp.Expr) -> Node:
    """An angle as books write it: 90° - arctan(2), with ° on the plain numbers only."""
    plain, turned = sp.sift(sp.Add.make_args(degrees), lambda term: not sp.denom(term).has(sp.pi), binary=True)
    terms = [_signed(term, "deg") for term in plain]
    for term in sorted(map(in_radians, turned), key=lambda term: term.could_extract_minus_sign()):
        terms.append(node(term) if term.has(sp.atan, sp.atan2, sp.acos) else _signed(term, "rad"))
    return total(terms)


def whole_degrees(count: int) -> Node:
    return angle_terms(sp.Integer(count))


def as_degrees(radians: sp.Expr) -> Node:
    """An angle that is shown in degrees, and means its radians."""
    return Alias(angle_terms(in_degrees(radians)), radians)


def _signed(value: sp.Expr, unit: str) -> Node:
    return Neg(with_unit(-value, unit)) if value.could_extract_minus_sign() else with_unit(value, unit)


def rounded(value: sp.Expr, unit: str = "") -> Node:
    """The digits of a number with its unit; a formula with parameters stays as it is."""
    if value.free_symbols:
        return angle_terms(value) if unit == "deg" else with_unit(value, unit)
    if value.is_infinite:
        return node(value)
    negative = Point({}, 40)(value).real < 0
    shown = with_unit(Rounded(node(-value if negative else value)), unit)
    return Neg(shown) if negative else shown


def decibels(gain: sp.Expr) -> sp.Expr:
    if gain.is_number and abs(Point({}, 40)(gain) - 1) < 1e-18:
        return sp.S.Zero
    if gain.is_Rational and (exponent := sp.log(gain, 10)).is_Rational:
        return 20 * exponent
    return 20 * sp.log(gain, evaluate=False) / sp.log(10)


def members(value: sp.Expr | None, unit: str = "") -> list[Node]:
    """A quantity as the members of a chain: exact where that is short, then in digits, and a ratio in dB too.

    Each member means the value itself, so an angle means its number of degrees.
    """
    if value is None:
        return [Words("none")]
    shown = [rounded(value, unit)]
    if value.is_number and is_short(value) and not value.is_Integer and not value.is_infinite:
        shown.insert(0, Exact(angle_terms(value) if unit == "deg" else with_unit(value, unit)))
    if unit == "ratio" and value.is_number and value != 0 and not value.is_infinite:
        shown.append(rounded(decibels(value), "dB"))
    return [Alias(member, value) for member in shown]


def formula_members(shown: Node, numbers: Sequence[sp.Expr]) -> list[Node]:
    """A formula that holds these values: exact where they are short, and in digits where they are numbers."""
    if any(value.free_symbols for value in numbers):
        return [Rounded(shown) if any(value.has(sp.Float) for value in numbers) else Exact(shown)]
    return [*[Exact(shown)] * all(map(is_short, numbers)), Rounded(shown)]


def quantity(label: Any, value: sp.Expr | None, unit: str = "", *working: Any) -> Chain:
    """`label = working = value`, with the unit."""
    return chain(label, *working, *members(value, unit))


def own_letters(problem: Any, **spares: str) -> dict[str, str]:
    """What the steps call each quantity: by its usual name or, where a parameter has that, by the spare one."""
    return {usual: (*free_names([usual], problem), spare)[0] for usual, spare in spares.items()}


def frequency_unit(loop: Loop) -> Unit:
    return "rad/sample" if loop.discrete else "rad/s"


def angle_members(radians: sp.Expr) -> list[Node]:
    """The members of a chain that give an angle in degrees, and mean its radians."""
    return [Alias(member, radians) for member in members(in_degrees(radians), "deg")]


def time_unit(loop: Loop) -> Unit:
    return "samples" if loop.discrete else "s"

"""The ways to read a value that has a unit, or whose writer may think in degrees or decibels.

People leave units out and mix them, so a formula has several honest readings. The one that fits is taken.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

import sympy as sp

from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.shapes import is_scalar
from symctrl.algebra.walking import mapped, symbols_in
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.evaluation import Kind
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.marking.frequencies import frequency_where
from symctrl.checking.page.units import units_in
from symctrl.checking.subjects import CheckpointSubject, Subject
from symctrl.derivation.display import Alias, Product, Words
from symctrl.errors import SymctrlError

Change = Callable[[sp.Expr], sp.Expr]
_Way = tuple[bool, Change]  # whether angles are in degrees, and the change into the unit that is wanted

FITTING = {
    "deg": {"deg", "rad"},
    "rad": {"deg", "rad"},
    "ratio": {"dB"},
    "dB": {"dB"},
    "%": {"%"},
    "rad/s": {"rad/s", "rad", "Hz"},
    "rad/sample": {"rad/sample", "rad", "rad/s"},
    "s": {"s", "ms"},
    "samples": {"samples"},
}
_IN_SECONDS = re.compile(r"(.*[\d)}π∞o\s])\s*s\s*")
_ONE_VALUE = re.compile(r"\s*[-−+]?[\d.]+(?:e[-+]?\d+)?\s*\W?\s*")


def _times(factor: Any) -> Change:
    return lambda value: sp.Add(*(term * factor for term in sp.Add.make_args(value)))


def _from_decibels(value: sp.Expr) -> sp.Expr:
    plain = value.is_Rational and not (value / 20).is_Integer  # sympy would multiply out a long power of ten
    return sp.exp(value * sp.log(10) / 20, evaluate=not plain)


_SAME, _TO_DEGREES, _TO_RADIANS = _times(1), _times(180 / sp.pi), _times(sp.pi / 180)


def _ways(unit: str | None, written: set[str], logarithmic: bool) -> list[_Way]:
    """The likeliest comes first. `unit` is None for a quantity that is no checkpoint."""
    if unit == "deg":
        return [(True, _SAME)] * ("rad" not in written) + [(False, _TO_DEGREES)] + [(False, _SAME)] * (not written)
    changes = [_SAME]
    if "dB" in written and unit != "dB":
        changes = [_from_decibels] + [_SAME] * (unit is None)
    elif logarithmic and unit != "dB":
        changes.append(_from_decibels)
    elif "Hz" in written and "rad/s" not in written:
        changes = [_SAME] * (unit is None) + [_times(2 * sp.pi)]
    elif "ms" in written:
        changes = [_times(sp.Rational(1, 1000))] + [_SAME] * (unit is None)
    elif unit == "%":
        changes += [_times(100)] * ("%" not in written)
    elif "%" in written:
        changes = [_times(sp.Rational(1, 100))] + [_SAME] * (unit is None)
    ways: list[_Way] = [(degrees, change) for degrees in (False, True) for change in changes]
    return ways + [(True, _TO_RADIANS)] * (unit in (None, "rad") and "rad" not in written)


def _readings(desk: Desk, text: str, kind: Kind, unit: str | None, chain: Sequence[str] = ()) -> Iterator[Reading]:
    """Whole numbers count as exact in the first round, and as rounded in the second."""
    may_be_time = unit in ("s", "samples") or (unit is None and re.fullmatch(r"\s*[\d.]+\s+s\s*", text))
    if may_be_time and (seconds := _IN_SECONDS.fullmatch(text)):
        text = seconds[1]
    written = units_in(text)
    if unit and written and _ONE_VALUE.fullmatch(text) and not written & FITTING[unit]:
        raise SymctrlError("its unit does not fit this quantity.")
    is_coarse = bool(written & {"deg", "dB", "%"}) or unit in ("deg", "dB")
    is_measure = unit or written or re.search("sin|cos|tan", text)
    rounds = [0, 1 if is_coarse else 2] if is_measure else [0]
    ways = _ways(unit, written, any("log10" in member for member in (text, *chain)))
    for digits, (degrees, change) in product(rounds, ways):
        reading = desk.evaluation.read(text, kind, degrees, digits)
        shown = reading.shown
        if len(written) == 1 and "deg" not in written:
            shown = Alias(Product((shown, Words(f" {min(written)}"))), None)
        yield replace(_changed(reading, change), shown=shown, in_radians="deg" in written and not degrees)


def _changed(reading: Reading, change: Change) -> Reading:
    return reading.through(lambda value: mapped(value, lambda expr: change(expr) if is_scalar(expr) else expr))


def _unit_of(subject: Subject) -> str | None:
    return subject.checkpoint.unit if isinstance(subject, CheckpointSubject) else None


def fitting_reading(
    desk: Desk, subject: Subject, members: Sequence[str], index: int, kind: Kind, previous: Reading | None
) -> Reading:
    """The reading that is right; failing that, one that follows from earlier lines; failing that, the likeliest."""
    text, found = members[index], list[Reading]()
    kind = "list" if kind == "value" and isinstance(subject.right, tuple) else kind
    for reading in _readings(desk, text, kind, _unit_of(subject), members):
        reading = _on_its_branch(reading, subject, text, last=index == len(members) - 1)
        if any(reading.right == other.right for other in found):
            continue
        if reading.unknowns or subject.test(subject.fitted(reading.right)).same:
            return reading
        found.append(reading)
    earlier = [*([previous.theirs.value] if previous else []), *(one.value for one in subject.followers())]
    for reading, value in product(found, earlier):
        if compare(subject.fitted(reading.theirs), Written(value), desk.setting, subject.how).same:
            return reading
    at_a_frequency = (reading for reading in found if frequency_where(desk, reading.right, subject.right) is not None)
    return next(at_a_frequency, found[0])


def _on_its_branch(reading: Reading, subject: Subject, text: str, last: bool) -> Reading:
    """arg is known only up to whole turns, and an arctangent on its way to a number up to half turns."""
    left = subject.left.typed if subject.left else ""
    turns = sp.S.Half if "tan" in text and not last else 0
    if "arg(" in text + left:
        turns = 1
    value, right = reading.right.value, subject.right
    if not turns or _unit_of(subject) not in (None, "deg", "rad"):
        return reading
    if not all(isinstance(side, sp.Expr) and side.is_number and side.is_finite is not False for side in (value, right)):
        return reading
    period, point = turns * (360 if _unit_of(subject) == "deg" else 2 * sp.pi), Point({}, 30)
    with suppress(NoValue):
        count = (point(right) - point(value)).real / point(period)
        if abs(count - round(count)) < 0.02:
            return _changed(reading, lambda angle: angle + period * round(count))
    return reading


def opening_reading(desk: Desk, members: Sequence[str]) -> Reading:
    """The start of a chain about no checkpoint, read so that the next member agrees with it if that can be."""
    if not desk.ledger.has_units:
        return desk.evaluation.read(members[0])
    found = list(_readings(desk, members[0], "value", None))
    with suppress(SymctrlError):
        following = list(_readings(desk, members[1], "value", None, members)) if members[1:] else []
        for first, second in product(dict.fromkeys(one.right.value for one in found), following):
            agree = symbols_in(first) == symbols_in(second.right.value) and (
                compare(second.right, Written(first), desk.setting).same
            )
            if agree or frequency_where(desk, second.right, first) is not None:
                return next(one for one in found if one.right.value == first)
    return found[0]

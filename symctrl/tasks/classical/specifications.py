"""Givens that are frequencies, angles, gains and times, and may have units."""

import re
from collections.abc import Callable
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import s, t, z
from symctrl.derivation.display import name
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.classical.unit_display import with_unit
from symctrl.tasks.declaration import Given

_Conversion = Callable[[sp.Expr], sp.Expr]


def _times(factor: Any) -> _Conversion:
    return lambda value: factor * value


_HERTZ, _PER_SECOND = "(?i:Hz|hertz)", r"\s*/\s*(?:s|sec|second)"
_RADIANS, _MILLI = "(?i:rad(?:ian)?s?)", sp.Rational(1, 1000)
_CONVERSIONS: dict[str, dict[str, _Conversion]] = {
    "rad/s": {
        f"{_RADIANS}(?:{_PER_SECOND})?": sp.S,
        _HERTZ: _times(2 * sp.pi),
        "mHz": _times(2 * sp.pi * _MILLI),
        f"[kK]{_HERTZ}": _times(2 * sp.pi * 10**3),
        f"M{_HERTZ}": _times(2 * sp.pi * 10**6),
        "(?i:rpm)": _times(sp.pi / 30),
    },
    "rad/sample": {rf"{_RADIANS}(?:\s*/\s*sample)?": sp.S},
    "deg": {r"°|(?i:deg(?:rees?)?)|\^\{?\\circ\}?": sp.S, _RADIANS: _times(180 / sp.pi)},
    "ratio": {"(?i:dB)": lambda value: sp.Pow(10, value / 20)},
    "s": {"ms": _times(_MILLI), "s|secs?|seconds?": sp.S, "min|minutes?": _times(60)},
}


def _without_unit(key: str, text: str, unit: str) -> tuple[str, _Conversion | None]:
    """The unit of another quantity is refused, since it would be read as a parameter."""
    for own in sorted(_CONVERSIONS, key=lambda own: own != unit):
        for spelling, conversion in _CONVERSIONS[own].items():
            if not (match := re.fullmatch(rf"(.*[\d)}} ]|.*pi|.*π)\s*({spelling})\s*", text)):
                continue
            if own == unit:
                return match[1], conversion
            if (own, unit) == ("rad/s", "rad/sample"):
                raise SymctrlError(
                    f"In discrete time {key} is in rad/sample, not in {match[2]}. "
                    "Multiply the frequency in rad/s by the sample time."
                )
            raise SymctrlError(f"{key} cannot be in {match[2]}. Give it {'as a' if unit == 'ratio' else 'in'} {unit}.")
    return text, None


def measure(key: str, label: str, meaning: str, unit: str, required: bool = True) -> Given:
    """A real number or formula in the `unit`. `label` is its name in the problem as it was read."""

    def read(reader: Reader, key: str, given: Any) -> sp.Expr:
        is_sampled = unit == "rad/s" and reader.scope.time is not None and reader.scope.time.discrete
        convert = None
        if isinstance(given, str):
            given, convert = _without_unit(key, given, "rad/sample" if is_sampled else unit)
        value = reader.expression(key, given, reader.scope)[0]
        if value.has(s, z, t, sp.I):
            raise SymctrlError(f"{key} must be a real number, or a formula in parameters.")
        if unit == "ratio" and convert and value.is_number and abs(value) > 1000:
            raise SymctrlError(f"{key} is over the limit of 1000 dB.")
        if unit == "deg" and convert is None and value.has(sp.pi):
            reader.names.note(f"{key} holds π, so it was read in radians.")
            convert = _CONVERSIONS[unit][_RADIANS]
        value = convert(value) if convert else value
        reader.show(name(label), with_unit(value, unit if unit == "deg" else ""))
        return value

    return givens.single(key, meaning, read, required=required)

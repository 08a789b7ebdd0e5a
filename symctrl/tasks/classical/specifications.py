"""Givens that are frequencies, angles, gains and times, and may have units."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import s, t, z
from symctrl.derivation.display import name
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.classical.unit_display import with_unit
from symctrl.tasks.declaration import Given

_Conversions = Mapping[str, Callable[[sp.Expr], sp.Expr]]

_CONVERSIONS: dict[str, _Conversions] = {
    "rad/s": {r"rad(?:\s*/\s*(?:s|sec|sample))?": sp.S, "Hz": lambda value: 2 * sp.pi * value},
    "deg": {r"°|deg(?:rees?)?|\^\{?\\circ\}?": sp.S, "rad": lambda value: 180 * value / sp.pi},
    "ratio": {"dB": lambda value: sp.Pow(10, value / 20)},
    "s": {"ms": lambda value: value / 1000, r"s|sec|seconds?": sp.S},
}


def measure(key: str, label: str, meaning: str, unit: str, required: bool = True) -> Given:
    """A real number or formula in the `unit`. `label` is its name in the problem as it was read."""

    def read(reader: Reader, key: str, given: Any) -> sp.Expr:
        convert = None
        for spelling, conversion in _CONVERSIONS[unit].items() if isinstance(given, str) else ():
            if match := re.fullmatch(rf"(.*[\d)}} ]|.*pi|.*π)\s*(?:{spelling})\s*", given):
                given, convert = match[1], conversion
                break
        value = reader.expression(key, given, reader.scope)[0]
        if value.has(s, z, t, sp.I):
            raise SymctrlError(f"{key} must be a real number, or a formula in parameters.")
        if unit == "ratio" and convert and value.is_number and abs(value) > 1000:
            raise SymctrlError(f"{key} is over the limit of 1000 dB.")
        if unit == "deg" and convert is None and value.has(sp.pi):
            reader.names.note(f"{key} holds π, so it was read in radians.")
            convert = _CONVERSIONS[unit]["rad"]
        value = convert(value) if convert else value
        reader.show(name(label), with_unit(value, unit if unit == "deg" else ""))
        return value

    return givens.single(key, meaning, read, required=required)

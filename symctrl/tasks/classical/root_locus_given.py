"""The given of a root locus: a loop or a characteristic equation, and its gain."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.systems import System, Transfer
from symctrl.algebra.walking import symbols_in
from symctrl.errors import SymctrlError
from symctrl.reading.diagrams import read_name
from symctrl.reading.equations import looks_like_equation
from symctrl.reading.reader import Reader
from symctrl.reading.values import read_polynomial
from symctrl.tasks import givens

_GAINS = ("K", "k", "Kc", "K_c", "Kp", "K_p")


@dataclass(frozen=True)
class Family:
    """The loops 1 + gain G = 0 or, where the system holds the gain itself, 1 + G = 0."""

    system: System
    gain: sp.Expr

    @property
    def holds_gain(self) -> bool:
        return self.gain in symbols_in(self.system)


def read_family(reader: Reader, raw: Mapping[str, Any]) -> Family:
    wanted = read_name(reader, "parameter", raw["parameter"]) if "parameter" in raw else None
    reader.names.declared.update([wanted] if wanted else [])
    text = raw.get("system", raw.get("G"))
    is_equation = _is_characteristic_equation(text)
    if is_equation:
        p = read_polynomial(reader, "p", text)
        system: System = Transfer(sp.ImmutableMatrix([p]), p.has(z))
    else:
        system = givens.system().read(reader, raw)
    parameters = sorted(symbols_in(system) - {s, z}, key=str)
    if wanted is None and len(parameters) == 1 and (is_equation or parameters[0].name in _GAINS):
        wanted = parameters[0].name
    gain = reader.names.symbol(wanted or "K")
    if gain in (s, z, t):
        raise SymctrlError(f"{gain} is a variable, so it cannot be the parameter of a root locus.")
    if is_equation and gain not in parameters:
        raise SymctrlError(f"The characteristic equation does not hold {gain}. Name its gain with parameter.")
    if not isinstance(system, Transfer) or gain not in parameters or len(system.G) > 1:
        return Family(system, gain)
    (G,), x = system.G, system.time.frequency
    if not is_equation:
        if not G.is_polynomial(x) or not G.xreplace({gain: sp.S.Zero}).has(x):
            return Family(system, gain)
        reader.names.note(f"G is a polynomial that holds {gain}, so it was read as the characteristic one.")
    return Family(Transfer(sp.ImmutableMatrix([G - 1]), system.discrete), gain)


def _is_characteristic_equation(text: Any) -> bool:
    """It ends in "= 0", and is neither a differential equation nor a matrix A."""
    if not isinstance(text, str) or not re.search(r"=\s*0\s*\$?\s*$", text):
        return False
    return not looks_like_equation(text) and not re.match(r"\s*A\s*=", text)

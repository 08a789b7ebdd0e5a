"""How the weights of a quadratic cost, or the covariances of two noises, are read."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.declaration import Given

_UNIT = sp.Dummy("I")


def system_with_letters(varying: bool = False) -> Given:
    """The system, after which weights may be written with its matrices, as in C'C."""
    plain = givens.system(varying=varying, sets_time=True)

    def read(reader: Reader, raw: Mapping[str, Any]) -> Any:
        found = plain.read(reader, raw)
        matrices = found.matrices if isinstance(found, StateSpace) else {}
        letters = {key: value for key, value in matrices.items() if key in "BC" and key not in reader.names.symbols}
        reader.scope = reader.scope.but(values=reader.scope.values | letters)
        return found

    return replace(plain, read=read)


def weight_given(label: str, meaning: str, required: bool = True) -> Given:
    return givens.single(label, meaning, _read_weight, required=required)


def _read_weight(reader: Reader, label: str, given: Any) -> Any:
    """A matrix; or, for a multiple of I, whose size is not yet known, that multiple."""
    unit = {} if "I" in reader.names.symbols else {"I": _UNIT}
    scope = reader.scope.but(values=reader.scope.values | unit)
    if isinstance(given, str) and scope.time and re.search(r"[^\W\d]", given) and not re.search(r"[\[;,\n]", given):
        scope = scope.but(variables=(scope.time.variable.name,))  # one formula, in which blanks are products
    matrix = reader.matrix(label, given, scope)
    if matrix.has(sp.I):
        raise SymctrlError(f"{label} must be real.")
    if not matrix.has(_UNIT):
        reader.show(name(label), node(matrix))
        return matrix
    if matrix.shape != (1, 1) or (scale := tidy(matrix[0] / _UNIT)).has(_UNIT):
        raise SymctrlError(f"In {label}, I is the identity matrix, and can only be multiplied by a number.")
    reader.show(name(label), name("I") if scale == 1 else node(scale) * name("I"))
    return scale

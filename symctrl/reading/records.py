"""Reading a recorded signal: a function of time, a table of samples, or values such as y(0) = 1, y'(0) = 2."""

import re
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.transforms.inputs import from_start
from symctrl.derivation.display import Name, node, signal_name
from symctrl.errors import SymctrlError
from symctrl.reading.inputs import time_matrix
from symctrl.reading.items import items_of
from symctrl.reading.reader import Reader

# The time, the order of the derivative, the signal's number from 1 (0 for all of them), and the value.
Reading: TypeAlias = tuple[sp.Expr, int, int, sp.ImmutableMatrix]
Record: TypeAlias = sp.ImmutableMatrix | tuple[Reading, ...]

_VALUE = re.compile(r"\s*[a-z]_?(\d*)(['′]*)\s*[(\[](?!\s*[tkn]\s*[)\]])([^=]+)[)\]]\s*=(.+)", re.S)
_STANDARD = re.compile(r"\s*(?:unit[ _]?)?(step|impulse|ramp)\s*", re.I)


def read_record(reader: Reader, label: str, given: Any) -> Record:
    time = reader.scope.time or CONTINUOUS
    own = signal_name(label, None, time.variable, time.discrete)
    if isinstance(given, str) and (standard := _STANDARD.fullmatch(given)):
        reader.show(own, node(standard[1].lower()))
        return sp.ImmutableMatrix([from_start(standard[1].lower(), time, sp.S.Zero)])
    texts = given if isinstance(given, (list, tuple)) else [given]
    is_named = all(isinstance(text, str) and "=" in text for text in texts)
    items = [item for text in texts for item in items_of(text)] if is_named else []
    if items and all(map(_VALUE.fullmatch, items)):
        return tuple(_reading(reader, label, item) for item in items)
    index = {"n": time.variable} if time.discrete and "k" not in reader.names.alone else {}
    scope = reader.scope.but(variables=(time.variable.name, *index), values=index)
    if sum("=" in item for item in items) > 1 or (
        isinstance(given, (list, tuple)) and all(isinstance(text, str) and "[" not in text for text in given)
    ):
        matrix = sp.ImmutableMatrix(
            [list(time_matrix(reader, label, item, scope, blanks=False)) for item in items or given]
        )
    else:
        matrix = time_matrix(
            reader, label, given, scope, blanks=not re.search("[^\\W\\d]", str(given).rpartition("=")[2])
        )
    if matrix.has(time.frequency) or (time.discrete and matrix.has(CONTINUOUS.variable)):
        raise SymctrlError(f"{label} must be a function of {time.variable}, or a list of samples.")
    reader.show(own if matrix.has(time.variable) else Name(label), node(matrix[0, 0] if len(matrix) == 1 else matrix))
    return matrix


def _reading(reader: Reader, label: str, text: str) -> Reading:
    match, scope = _VALUE.fullmatch(text), reader.scope.but(time=None)
    assert match is not None
    instant = reader.expression(label, match[3].rstrip("+⁺^"), scope)[0]
    value = sp.ImmutableMatrix(list(time_matrix(reader, label, match[4], scope, blanks=False)))
    discrete = bool(reader.scope.time and reader.scope.time.discrete)
    shown = Name(f"{label}_{match[1]}" if match[1] else label, None, (node(instant),), len(match[2]), discrete)
    reader.show(shown, node(value[0] if len(value) == 1 else value))
    return instant, len(match[2]), int(match[1] or 0), value

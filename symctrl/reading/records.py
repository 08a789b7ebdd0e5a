"""Reading a recorded signal: a function of time, a table of samples, or values such as y(0) = 1, y'(0) = 2."""

import re
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.transforms.inputs import from_start
from symctrl.derivation.display import Name, node, signal_name
from symctrl.errors import SymctrlError
from symctrl.reading.inputs import time_matrix, time_scope
from symctrl.reading.items import items_of
from symctrl.reading.reader import Reader
from symctrl.reading.signals import standard_input

# The time, the order of the derivative, the signal's number from 1 (0 for all of them), and the value.
Reading: TypeAlias = tuple[sp.Expr, int, int, sp.ImmutableMatrix]
Record: TypeAlias = sp.ImmutableMatrix | tuple[Reading, ...]

_VALUE = re.compile(r"\s*[a-z]_?(\d*)(['′]*)\s*[(\[](?!\s*[tkn]\s*[)\]])([^=]+)[)\]]\s*=(.+)", re.S)


def read_record(reader: Reader, label: str, given: Any) -> Record:
    time = reader.scope.time or CONTINUOUS
    own = signal_name(label, None, time.variable, time.discrete)
    if standard := standard_input(given):
        reader.show(own, node(standard))
        return sp.ImmutableMatrix([from_start(standard, time, sp.S.Zero)])
    is_list = isinstance(given, (list, tuple))
    texts = given if is_list else [given]
    is_named = all(isinstance(text, str) and "=" in text for text in texts)
    items = [item for text in texts for item in items_of(text)] if is_named else []
    values = [match for item in items if (match := _VALUE.fullmatch(item))]
    if values and len(values) == len(items):
        return tuple(_reading(reader, label, value) for value in values)
    scope = time_scope(reader, time)
    is_list_of_rows = is_list and all(isinstance(text, str) and "[" not in text for text in given)
    if is_list_of_rows or sum("=" in item for item in items) > 1:
        rows = [list(time_matrix(reader, label, item, scope, blanks=False)) for item in items or given]
        if len(set(map(len, rows))) != 1:
            raise SymctrlError(f"The rows of {label} differ in length." if rows else f"{label} is empty.")
        matrix = sp.ImmutableMatrix(rows)
    else:
        has_letters = re.search(r"[^\W\d]", str(given).rpartition("=")[2])
        matrix = time_matrix(reader, label, given, scope, blanks=not has_letters)
    if matrix.has(time.frequency) or (time.discrete and matrix.has(CONTINUOUS.variable)):
        raise SymctrlError(f"{label} must be a function of {time.variable}, or a list of samples.")
    reader.show(own if matrix.has(time.variable) else Name(label), node(matrix[0, 0] if len(matrix) == 1 else matrix))
    return matrix


def _reading(reader: Reader, label: str, match: re.Match[str]) -> Reading:
    scope = reader.scope.but(time=None)
    instant = reader.expression(label, match[3].rstrip("+⁺^"), scope)[0]
    value = sp.ImmutableMatrix(list(time_matrix(reader, label, match[4], scope, blanks=False)))
    discrete = bool(reader.scope.time and reader.scope.time.discrete)
    shown = Name(f"{label}_{match[1]}" if match[1] else label, None, (node(instant),), len(match[2]), discrete)
    reader.show(shown, node(value[0] if len(value) == 1 else value))
    return instant, len(match[2]), int(match[1] or 0), value

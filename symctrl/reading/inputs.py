"""Reading givens that may depend on time: input signals, and matrices of functions."""

import re
from typing import Any

import sympy as sp

from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.derivation.display import name, node, signal_name
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading.cases import scalar_cases, without_start
from symctrl.reading.items import TIMED_LABEL, items_of
from symctrl.reading.reader import Reader
from symctrl.reading.scope import Scope
from symctrl.reading.signals import (
    STANDARD_INPUTS,
    in_usual_spelling,
    refuse_standard_names,
    refuse_unknown_functions,
    standard_input,
)
from symctrl.reading.values import require_square
from symctrl.reading.varying import mentions, read_varying_matrix


def time_matrix(reader: Reader, label: str, given: Any, scope: Scope, blanks: bool = True) -> sp.ImmutableMatrix:
    """`Reader.matrix` with variables in the scope, but with products and quotients worked out."""
    if not isinstance(given, str):
        return reader.matrix(label, given, scope.but(variables=()))
    return reader.typed_matrix(label, given, scope, blanks=blanks)


def time_scope(reader: Reader, time: Time) -> Scope:
    """That of functions of time. In discrete time n may stand for k."""
    index = {"n": time.variable} if time.discrete and "k" not in reader.names.alone else {}
    return reader.scope.but(variables=(time.variable.name, *index), values=index)


def read_change(reader: Reader, label: str, given: Any) -> sp.ImmutableMatrix:
    """A square matrix that may depend on time."""
    time = reader.scope.time or CONTINUOUS
    if time.variable.name in reader.names.alone or mentions(given, time.variable.name):
        matrix = require_square(label, read_varying_matrix(reader, label, given, time))
    else:
        matrix = require_square(label, time_matrix(reader, label, given, reader.scope.but(time=None)))
    reader.show(name(label), node(matrix))
    return matrix


def read_inputs(reader: Reader, label: str, given: Any) -> tuple[sp.Expr | str, ...]:
    """One signal for each input; a standard one stays its name."""
    time = reader.scope.time or CONTINUOUS
    if isinstance(given, (list, tuple)):
        given = list(map(_in_one_piece, given))
    given = _in_one_piece(given)
    if isinstance(given, str) and given.count("=") == 1:
        given = TIMED_LABEL.sub("", given)
    is_whole = isinstance(given, str) and not re.search(r"(?:step|impulse|ramp)(?!\s*[(\[])", given, re.IGNORECASE)
    items = [given] if is_whole else items_of(given)
    signals = [signal for item in items for signal in _signals(reader, label, item, time)]
    if not signals:
        raise SymctrlError(f"{label} is empty.")
    shown = node(signals if len(signals) > 1 else signals[0])
    reader.show(signal_name(label, None, time.variable, time.discrete), shown)
    return tuple(signals)


def _in_one_piece(given: Any) -> Any:
    """The commas and semicolons of a signal in cases part no inputs."""
    return scalar_cases(without_start(given)) if isinstance(given, str) else given


def _signals(reader: Reader, label: str, item: Any, time: Time) -> list[sp.Expr | str]:
    if standard := standard_input(item):
        return [standard]
    word = re.fullmatch(r"(?:unit[ _]?)?([a-z]{4,})", item.strip().lower()) if isinstance(item, str) else None
    if word and (hint := suggestion(word[1], STANDARD_INPUTS)):
        raise SymctrlError(f"{label} = {word[1]} is no input that I know.{hint}")
    if isinstance(item, str):
        item = in_usual_spelling(item, time)
        refuse_unknown_functions(label, item, reader.scope)
    matrix = time_matrix(reader, label, item, time_scope(reader, time), blanks=False)
    if 1 not in matrix.shape:
        raise SymctrlError(f"{label} must be a signal or a list of signals, but it is {matrix.rows} by {matrix.cols}.")
    if matrix.has(time.frequency):
        raise SymctrlError(f"{label} holds {time.frequency}. Give the input as a function of {time.variable}.")
    if time.discrete and matrix.has(CONTINUOUS.variable):
        raise SymctrlError(f"{label} depends on t, but the system is in discrete time. Write it in k.")
    if not time.discrete and matrix.has(DISCRETE.variable) and not matrix.has(time.variable):
        reader.names.note(f"Time is continuous, so the k in {label} is a parameter.")
    refuse_standard_names(label, matrix)
    return list(matrix)

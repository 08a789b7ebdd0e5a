"""Reading givens that may depend on time: input signals, and matrices of functions."""

import re
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.display import name, node, signal_name
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading.build import Builder
from symctrl.reading.items import items_of
from symctrl.reading.reader import Reader, finite
from symctrl.reading.scope import Scope
from symctrl.reading.text import Text
from symctrl.reading.values import require_square
from symctrl.reading.varying import mentions, read_varying_matrix

STANDARD_INPUTS = ("step", "impulse", "ramp")
_NAMED_ROW = re.compile(r"^\s*\w+\s*(?:[(\[]\s*[tkn]\s*[)\]])?\s*=")


def time_matrix(reader: Reader, label: str, given: Any, scope: Scope, blanks: bool = True) -> sp.ImmutableMatrix:
    """`Reader.matrix` with variables in the scope, but with products and quotients worked out."""
    if not isinstance(given, str):
        return reader.matrix(label, given, scope.but(variables=()))

    def read(text: Text) -> sp.ImmutableMatrix:
        tree = text.without_label().table(scope, blanks=blanks)
        return finite(label, as_matrix(Builder(text.source, scope).value(tree)))

    return reader.text(label, given, read)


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
    index = {"n": time.variable} if time.discrete and "k" not in reader.names.alone else {}
    scope = reader.scope.but(variables=(time.variable.name, *index), values=index)
    if isinstance(given, str):
        given = _NAMED_ROW.sub("", given) if given.count("=") == 1 else given
    words = isinstance(given, str) and re.search(r"(?:step|impulse|ramp)(?!\s*[(\[])", given, re.IGNORECASE)
    signals: list[sp.Expr | str] = []
    for item in items_of(given) if words or not isinstance(given, str) else [given]:
        word = re.sub(r"^unit[ _]?", "", item.strip().lower()) if isinstance(item, str) else ""
        if word in STANDARD_INPUTS:
            signals.append(word)
            continue
        if re.fullmatch("[a-z]{4,}", word) and suggestion(word, STANDARD_INPUTS):
            raise SymctrlError(f"{label} = {word} is no input that I know.{suggestion(word, STANDARD_INPUTS)}")
        matrix = time_matrix(reader, label, item, scope, blanks=False)
        if 1 not in matrix.shape:
            raise SymctrlError(
                f"{label} must be a signal or a list of signals, but it is {matrix.rows} by {matrix.cols}."
            )
        signals += list(matrix)
    for signal in (signal for signal in signals if not isinstance(signal, str)):
        if signal.has(time.frequency):
            raise SymctrlError(f"{label} holds {time.frequency}. Give the input as a function of {time.variable}.")
        if signal.has(sp.Symbol("t")) and time.discrete:
            raise SymctrlError(f"{label} depends on t, but the system is in discrete time. Write it in k.")
        if signal.has(*(sp.Symbol(word) for word in STANDARD_INPUTS)):
            raise SymctrlError(
                f"In {label}, step, impulse and ramp must stand alone. Write 2, 2 delta(t) or 2t instead."
            )
    if not signals:
        raise SymctrlError(f"{label} is empty.")
    reader.show(
        signal_name(label, None, time.variable, time.discrete), node(signals if len(signals) > 1 else signals[0])
    )
    return tuple(signals)

"""Reading givens that may depend on time: input signals, and matrices of functions."""

import re
from typing import Any

import sympy as sp

from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.display import name, node, signal_name
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading.build import Builder
from symctrl.reading.functions import as_matrix
from symctrl.reading.reader import Reader, Text, finite
from symctrl.reading.scope import Scope
from symctrl.reading.values import require_square
from symctrl.reading.varying import mentions, read_varying_matrix

STANDARD_INPUTS = ("step", "impulse", "ramp")
_NAMED_ROW = re.compile(r"^\s*\w+\s*(?:[(\[]\s*[tkn]\s*[)\]])?\s*=")


def items_of(given: Any) -> list[Any]:
    """The members of a list, of a sympy matrix, or of text that commas, semicolons or line breaks part."""
    if not isinstance(given, str):
        many = isinstance(given, (list, tuple, sp.MatrixBase)) or getattr(given, "ndim", 0) > 0
        return [item for part in given for item in items_of(part)] if many else [given]
    parts, depth, text = [""], 0, given.strip()
    closed_early = False
    for index, letter in enumerate(text):
        depth += (letter in "([{") - (letter in ")]}")
        closed_early |= depth == 0 and index < len(text) - 1
        if depth == 0 and letter in ",;\n" and text[index - 1 : index] != "\\":
            parts.append("")
        else:
            parts[-1] += letter
    if text[:1] + text[-1:] in ("[]", "()", "{}") and not closed_early:
        return items_of(text[1:-1])
    parts = [part.strip() for part in parts if part.strip()]
    return parts if parts == [text] else [item for part in parts for item in items_of(part)]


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


def read_column(reader: Reader, label: str, given: Any) -> sp.ImmutableMatrix:
    matrix = reader.matrix(label, given, reader.scope.but(time=None))
    if 1 not in matrix.shape:
        raise SymctrlError(f"{label} must be a vector, but it is {matrix.rows} by {matrix.cols}.")
    column = sp.ImmutableMatrix(list(matrix))
    reader.show(name(label), node(column))
    return column


def read_scalar(reader: Reader, label: str, given: Any) -> sp.Expr:
    value, shown = reader.expression(label, given, reader.scope.but(time=None))
    if value != sp.Symbol(label):
        reader.show(name(label), shown)
    return value

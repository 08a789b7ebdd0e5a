"""Reading time-varying systems: matrices of functions of time, and equations whose coefficients change."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.derivation.blocks import say
from symctrl.derivation.display import Name, listed, name, node
from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder
from symctrl.reading.equations import read_residuals
from symctrl.reading.reader import Reader, finite
from symctrl.reading.signals import scalar_cases
from symctrl.reading.syntax.vocabulary import builtin
from symctrl.reading.text import Text

_LABEL = re.compile(r"^\s*\w+\s*(?:[(\[]\s*([tkn])\s*[)\]])?\s*=")
_CASE = re.compile(
    r"\s*(\[.*?\])\s*,?\s*(?:(?:for|if|when)\s([^\[;\n]*?)|otherwise|else)\s*(?:[,;\n]\s*(?=\[)|[;.]?\s*$)"
)
_SHIFTED = re.compile(r"(?<![A-Za-z])[xy]\d?\s*(?:[(\[]|_[{(]?)\s*[kn]\b")
_SWITCHES = ("u", "H", "delta", "δ")


def _texts(given: Any) -> Iterator[str]:
    if isinstance(given, (list, tuple)):
        yield from (text for item in given for text in _texts(item))
    elif isinstance(given, str):
        yield given
    else:
        yield from map(str, getattr(given, "free_symbols", ()))


def mentions(given: Any, letter: str) -> bool:
    """Whether a letter stands alone, or ends the argument of an exponential or a wave, as in e^(at) and sin ωt."""
    alone = rf"(?<![^\W\d])(?<![_\\])(?<!_\{{){letter}(?![A-Za-z0-9_])"
    argument = rf"(?:e\^|exp|sin|cos)[({{\s+−-]*[\d.]*\s*(?:[^\W\d_]|\\?omega\s*|\\?pi\s*){letter}(?!\w)"
    factor = rf"(?<![\w\\]){letter}(?:e\^|exp|sin|cos)|(?:sin|cos)\d*{letter}\b"
    return any(re.search(f"{alone}|{argument}|{factor}", text) for text in _texts(given))


def read_varying_matrix(
    reader: Reader,
    label: str,
    given: Any,
    time: Time,
    fit: Callable[[Any], Any] = lambda matrix: matrix,
    index: str = "",
) -> Any:
    """`Reader.matrix` for functions of time: `te^-t` and `at` are products, and `u(t - 1)` is a step.

    `index` is another letter for k.
    """
    letter = index or time.variable.name
    scope = reader.scope.but(variables=(letter,), time=time, values={index: time.variable} if index else {})
    if isinstance(given, (list, tuple)) and given and all(isinstance(r, str) and r.startswith("[") for r in given):
        given = f"[{', '.join(given)}]"
    for text in _texts(given):
        refuse_unnamed(label, _LABEL.sub("", text), [letter], lambda word: word in _SWITCHES)
    if not isinstance(given, str):
        return fit(reader.matrix(label, given, scope).applyfunc(lambda entry: entry.doit(deep=False)))

    def read(text: Text) -> Any:
        tree = text.without_label().table(scope, blanks=not mentions(given, letter))
        return fit(finite(label, as_matrix(Builder(text.source, scope).value(tree))))

    return reader.text(label, _as_cases(given), read)


def refuse_unnamed(label: str, text: str, variables: Sequence[str], is_allowed: Callable[[str], bool]) -> None:
    """A function without a formula, such as a(t), would otherwise pass as a product."""
    for word, letter in re.findall(rf"([^\W\d]\w*)[(\[]({'|'.join(map(re.escape, variables))})[)\]]", text):
        known = any(builtin(word[cut:], True) for cut in range(len(word) - 1))
        if not known and not is_allowed(word):
            raise SymctrlError(
                f"{label} holds {word}({letter}), a function without a formula. Give its formula or, for a product, "
                f"write {word}*{letter}."
            )


def _as_cases(text: str) -> str:
    """`[0 1; -1 0] for t < 1; [0 1; -4 0] otherwise` in the grammar's own spelling."""
    body = _LABEL.sub("", text)
    if "[" not in body and re.search(r"\b(?:if|for|when)\b", body):
        return scalar_cases(body)
    cases = _CASE.findall(body)
    if not cases or _CASE.sub("", body).strip():
        return text
    return f"Piecewise({', '.join(f'({matrix}, {condition or True})' for matrix, condition in cases)})"


def time_of(reader: Reader, given: Any, discrete: bool | None) -> tuple[Time, str]:
    """The time of a matrix that is given by itself, and any other letter that it has for k."""
    labelled = _LABEL.match(given) if isinstance(given, str) else None
    if discrete is None and labelled and labelled[1]:
        discrete = labelled[1] != "t"
    if discrete is None and not mentions(given, "t") and mentions(given, "k"):
        reader.names.note("A holds k and no t, so time is discrete. For a parameter k, set discrete to false.")
        discrete = True
    if discrete and not mentions(given, "k") and mentions(given, "n"):
        reader.names.note("n was read as the index k.")
        return DISCRETE, "n"
    return DISCRETE if discrete else CONTINUOUS, ""


def read_companion(reader: Reader, given: Any, discrete: bool | None) -> StateSpace:
    """One linear equation whose coefficients may depend on time, with its output's derivatives or samples as states."""
    time = DISCRETE if discrete or any(map(_SHIFTED.search, _texts(given))) else CONTINUOUS
    residuals, signals, names = read_residuals(reader, given, time, ("delta", "H"))
    time, unknowns, x = signals.time, list(signals.symbols.values()), signals.time.variable
    sides: dict[str, dict[int, sp.Expr]] = {}
    for (signal, order), symbol in signals.symbols.items() if len(residuals) == 1 else ():
        if (coefficient := residuals[0].diff(symbol)).has(*unknowns):
            raise SymctrlError(f"The equation is not linear in {signal}. A nonlinear model needs linearize first.")
        if coefficient != 0:
            sides.setdefault(signal, {})[order] = coefficient
    output, *inputs = sorted(sides, key=lambda signal: (signal[0] != "y", signal[0] == "u", names.index(signal))) or [
        ""
    ]
    shifts = {order for signal in inputs for order in sides[signal]}
    if not output or len(shifts) > 1 or (shifts - {0} and not time.discrete):
        raise SymctrlError(
            "With coefficients that change, I take one equation, without derivatives or further samples of the input. "
            "Otherwise give the matrices A, B, C and D."
        )
    if (rest := tidy(residuals[0].xreplace(dict.fromkeys(unknowns, sp.S.Zero)))) != 0:
        raise SymctrlError(f"The term {-rest} of the equation holds no signal. Call the input u, as in y' + t y = u.")
    shift = min(shifts or sides[output]) if time.discrete else 0
    left = {order - shift: c.xreplace({x: x - shift}) for order, c in sides[output].items()}
    orders = range(min(0, *left), max(left))
    if not orders or orders.stop < 0:
        raise SymctrlError("The equation has no state: its output does not follow from earlier values.")
    lead, n = left[orders.stop], len(orders)
    last = sp.Matrix([[tidy(-left.get(order, 0) / lead) for order in orders]])
    gains = sp.Matrix([[tidy(-sides[signal][shift].xreplace({x: x - shift}) / lead) for signal in inputs]])
    A = sp.eye(n)[1:, :].col_join(last)
    B = sp.zeros(n - 1, len(inputs)).col_join(gains) if inputs else None
    C, D = (sp.eye(n).row(orders.index(0)), 0 * gains) if orders.stop else (last, gains)
    A, B, C, D = (M if M is None else sp.ImmutableMatrix(M) for M in (A, B, C, D if inputs else None))
    model = StateSpace(A, B, C, D, time.discrete)
    states = (
        Name(output, None, (node(x + n),), indexed=True) if time.discrete else Name(output, primes=n) for n in orders
    )
    reader.shown.append(say("As a state-space model, with the state {}:", listed(states)))
    for letter, matrix in model.matrices.items():
        if any(matrix) or letter == "A":
            reader.show(name(letter), node(matrix))
    return model

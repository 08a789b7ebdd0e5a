"""Reading matrices of functions of time."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.errors import SymctrlError
from symctrl.reading.cases import matrix_cases
from symctrl.reading.items import TIMED_LABEL, texts_of, with_rows_joined
from symctrl.reading.reader import Fit, Reader, as_it_is
from symctrl.reading.syntax.vocabulary import builtin

_LONGEST_FUNCTION = 20  # letters
_SWITCHES = ("u", "H", "delta", "δ")


def mentions(given: Any, letter: str) -> bool:
    """Whether a letter stands alone, or ends the argument of an exponential or a wave, as in e^(at) and sin ωt."""
    alone = rf"(?<![^\W\d])(?<![_\\])(?<!_\{{){letter}(?![A-Za-z0-9_])"
    argument = rf"(?:e\^|exp|sin|cos)[({{\s+−-]*+[\d.]*\s*(?:[^\W\d_]|\\?omega\s*|\\?pi\s*){letter}(?!\w)"
    factor = rf"(?<![\w\\]){letter}(?:e\^|exp|sin|cos)|(?:sin|cos)\d*{letter}\b"
    return any(re.search(f"{alone}|{argument}|{factor}", text) for text in texts_of(given))


def read_varying_matrix(
    reader: Reader, label: str, given: Any, time: Time, fit: Fit = as_it_is, index: str = ""
) -> sp.ImmutableMatrix:
    """`Reader.matrix` for functions of time: `te^-t` and `at` are products, and `u(t - 1)` is a step.

    `index` is another letter for k.
    """
    letter = index or time.variable.name
    scope = reader.scope.but(variables=(letter,), time=time, values={index: time.variable} if index else {})
    given = with_rows_joined(given)
    for text in texts_of(given):
        refuse_unnamed(label, TIMED_LABEL.sub("", text), [letter], lambda word: word in _SWITCHES)
    if not isinstance(given, str):
        return fit(reader.matrix(label, given, scope).applyfunc(lambda entry: entry.doit(deep=False)))
    return reader.typed_matrix(label, matrix_cases(given), scope, fit, blanks=not mentions(given, letter))


def refuse_unnamed(label: str, text: str, variables: Sequence[str], is_allowed: Callable[[str], bool]) -> None:
    """A function without a formula, such as a(t), would otherwise pass as a product."""
    for word, letter in re.findall(rf"([^\W\d]\w{{0,60}})[(\[]({'|'.join(map(re.escape, variables))})[)\]]", text):
        known = any(builtin(word[cut:], True) for cut in range(len(word) - 1)[-_LONGEST_FUNCTION:])
        if not known and not is_allowed(word):
            raise SymctrlError(
                f"{label} holds {word}({letter}), a function without a formula. Give its formula or, for a product, "
                f"write {word}*{letter}."
            )


def time_of(reader: Reader, given: Any, discrete: bool | None) -> tuple[Time, str]:
    """The time of a matrix that is given by itself, and any other letter that it has for k."""
    labelled = TIMED_LABEL.match(given) if isinstance(given, str) else None
    if discrete is None and labelled and labelled[1]:
        discrete = labelled[1] != "t"
    if discrete is None and not mentions(given, "t") and mentions(given, "k"):
        advice = "For a parameter k, set discrete to false, or give it another name."
        reader.names.note(f"A holds k and no t, so time is discrete. {advice}")
        discrete = True
    if discrete and not mentions(given, "k") and mentions(given, "n"):
        reader.names.note("n was read as the index k.")
        return DISCRETE, "n"
    return DISCRETE if discrete else CONTINUOUS, ""

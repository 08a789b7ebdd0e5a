"""How people write a Jacobian, and say where it is taken, in names that the checker knows."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from symctrl.algebra.models.linearization import LETTERS
from symctrl.algebra.models.nonlinear import Nonlinear

NAMED_POINT = "point named"  # the row of the states and the inputs; one that is left open stands for itself
_SIZE = r"(?:\d+(?:\.\d+)?|\d*(?:\\?pi|π))"
_NUMBER = rf"[-−]?{_SIZE}(?:/\d+)?(?=\s*(?:$|[,:;)$]|[A-Za-z]{{2}}|[A-D]\s*=))"
_IN_GENERAL = r"(?i)^\W*(?:in general|generally|(?:at|for) (?:any|a general) (?:point|state))\b(?=.*[=:])"
_AT_THE_ORIGIN = r"(?i)^\W*(?:at|for|around|about) the origin\b(?=\s*[,:])"
_HEADING = r"^\W*(?i:at|for|around|about)\s+(?:the\s+(?:[a-z]+\s+){1,3})?\$?"


def spellings(model: Nonlinear) -> tuple[tuple[str, Any], ...]:
    """A line that begins "At x1 = pi", "At (pi, 0)", "At the origin" or "In general" first states that point."""
    names = [x.name for x in model.variables]
    by_name = "|".join(map(_spelled, names))
    return (
        (_IN_GENERAL, lambda match: _stated(names) + match[0]),
        (_AT_THE_ORIGIN, lambda match: _stated([*"0" * len(model.states), *names[len(model.states) :]]) + match[0]),
        (rf"{_HEADING}(?:(?:{by_name})\s*=\s*{_NUMBER}[\s,$]*(?:and\s+\$?)?)+", partial(_by_names, names)),
        (rf"{_HEADING}\((?P<values>{_NUMBER}(?:\s*,\s*{_NUMBER})+)\)[\s,:*]*", partial(_in_order, names)),
    )


def derivative_spellings(model: Nonlinear, letter: str) -> Iterator[tuple[str, str]]:
    """∂f/∂x is f_x, and so is ∂f/∂h where h is the only state. Behind "A =" it says nothing new."""
    function, vector = LETTERS[letter]
    own = [x.name for x in (model.states if vector == "x" else model.inputs)]
    names = [*own * (len(own) == 1), *[vector] * all(x.name != vector for x in model.variables)]
    if not names:
        return
    below, d = f"(?:{'|'.join(map(_spelled, names))})", r"(?:∂|\\partial|\bd)\s*"
    quotient = rf"{d}{function}\s*/\s*{d}{below}|\\[dt]?frac\{{{d}{function}\}}\{{{d}{below}\}}"
    yield rf"(?:{quotient})(?=\s*=)", f"{function}_{vector}"
    yield rf"\b({letter}\s*=)\s*{function}_{vector}\s*=", r"\1"


def _spelled(name: str) -> str:
    """x1, x_1 and x_{1}."""
    return r"\\?" + re.sub(r"_?(\d+)$", r"_?\\{?\1\\}?", re.escape(name))


def _by_names(names: list[str], match: re.Match[str]) -> str:
    found = {name: re.search(rf"(?<!\w){_spelled(name)}\s*=\s*({_NUMBER})", match[0]) for name in names}
    return _stated([value[1] if value else name for name, value in found.items()]) + match[0]


def _in_order(names: list[str], match: re.Match[str]) -> str:
    """The heading is dropped, or its brackets would be read as a part of the formula."""
    values = match["values"].split(",")[: len(names)]
    return _stated([*values, *names[len(values) :]])


def _stated(values: list[str]) -> str:
    return f"{NAMED_POINT} = [{', '.join(values)}]; "

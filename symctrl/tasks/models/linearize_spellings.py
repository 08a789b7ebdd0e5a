"""How people say where a Jacobian is taken, as a value that the checker then knows."""

import re
from functools import partial
from typing import Any

from symctrl.algebra.models.nonlinear import Nonlinear

NAMED_POINT = "x_at"  # the column of the states and the inputs; one that is left open stands for itself
_SIZE = r"(?:\d+(?:\.\d+)?|\d*(?:\\?pi|π))"
_NUMBER = rf"[-−]?{_SIZE}(?:/\d+)?(?=\s*(?:$|[,:;)$]|[A-Za-z]{{2}}|[A-D]\s*=))"
_IN_GENERAL = r"(?i)^\W*(?:in general|generally|(?:at|for) (?:any|a general) (?:point|state))\b(?=.*[=:])"
_HEADING = r"^\W*(?i:at|for|around|about)\s+(?:the\s+(?:[a-z]+\s+){1,3})?\$?"


def spellings(model: Nonlinear) -> tuple[tuple[str, Any], ...]:
    """A line that begins "At x1 = pi", "At (pi, 0)" or "In general" first states that point."""
    names = [x.name for x in model.variables]
    by_name = "|".join(map(_spelled, names))
    return (
        (_IN_GENERAL, lambda match: _stated(names) + match[0]),
        (rf"{_HEADING}(?:(?:{by_name})\s*=\s*{_NUMBER}[\s,$]*(?:and\s+\$?)?)+", partial(_by_names, names)),
        (rf"{_HEADING}\((?P<values>{_NUMBER}(?:\s*,\s*{_NUMBER})+)\)[\s,:*]*", partial(_in_order, names)),
    )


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
    return f"{NAMED_POINT} = [{'; '.join(values)}]; "

"""Reading `at`, the values of a nonlinear model's states and inputs."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import is_matrix
from symctrl.errors import SymctrlError
from symctrl.reading.inputs import time_matrix
from symctrl.reading.items import items_of
from symctrl.reading.motion import Formulas


def read_point(
    formulas: Formulas, given: Any, states: Sequence[sp.Symbol], inputs: Sequence[sp.Symbol]
) -> tuple[sp.Expr | None, ...]:
    """The value of each state and each input; None where it is left open."""
    variables, values = [*states, *inputs], dict[sp.Symbol, sp.Expr]()
    lines = _lines(formulas, given)
    if lines and all(len(line) == 1 for line in lines):  # the values alone
        if len(lines) not in (len(states), len(variables)):
            raise SymctrlError(f'at must name its values, as in "{states[0]} = 0", or have one for each state.')
        lines = [[x, line[0]] for x, line in zip(variables, lines, strict=False)]
    for *names, value in lines:
        if not names:
            raise SymctrlError(f'at must name each of its values, as in "{states[0]} = 0".')
        for x, part in (pair for name in names for pair in _assigned(name, value, states, inputs)):
            if values.setdefault(x, part) != part:
                raise SymctrlError(f"at gives {x} two values.")
    for _ in variables:
        values = {x: value.xreplace(values) for x, value in values.items()}
    if any(value.has(*values) for value in values.values()):
        raise SymctrlError("The values in at depend on each other in a circle.")
    return tuple(values.get(x) for x in variables)


def _lines(formulas: Formulas, given: Any) -> list[list[Any]]:
    """The members of each chain such as x1 = x2 = 0."""
    if isinstance(given, Mapping):
        return [[formulas.sides("at", side)[0][0] for side in pair] for pair in given.items()]
    if isinstance(given, str) and given.strip() and "=" not in given:
        return [[value] for value in time_matrix(formulas.reader, "at", given, formulas.scope)]
    return [formulas.sides("at", item)[0] for item in items_of(() if given is None else given)]


def _assigned(
    name: Any, value: Any, states: Sequence[sp.Symbol], inputs: Sequence[sp.Symbol]
) -> list[tuple[sp.Symbol, sp.Expr]]:
    """A plain x stands for all the states, and u for all the inputs."""
    variables = [*states, *inputs]
    whole = [name] if name in variables else {"x": states, "u": inputs}.get(str(name), ())
    parts = list(value) if is_matrix(value) else [value] * len(whole)
    if not whole or len(parts) != len(whole):
        known = ", ".join(map(str, variables))
        raise SymctrlError(
            f"at sets {name}, which does not fit the states and inputs {known}. Parameters go into assume."
        )
    return list(zip(whole, parts, strict=True))

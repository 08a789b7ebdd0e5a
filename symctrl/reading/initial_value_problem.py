"""Reading an equation together with its input and its initial conditions."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.initial_value_problem import InitialValueProblem
from symctrl.errors import SymctrlError
from symctrl.reading.equations import DIFFERENTIATED, SHIFTED, Signals, read_residuals
from symctrl.reading.initial_values import read_initial_values
from symctrl.reading.items import leaves_of
from symctrl.reading.reader import Reader
from symctrl.reading.signals import read_signal, require_signal

_BARE_INPUT = re.compile(r"(?<![A-Za-z\\])u(?![A-Za-z]|_?0|\s*[(\[])|(?<![A-Za-z\\])du|\\d+ot\s*\{?u")
_FOR_SEVERAL = "For a system, write it with a matrix A, and use response with the initial values as x0."
_NO_SIGNALS = ("delta", "H", "u0", "u_0", "y0", "y_0")


def read_initial_value_problem(reader: Reader, raw: Mapping[str, Any], time: Time) -> InitialValueProblem:
    task, other = ("solve_difference", "solve_ode") if time.discrete else ("solve_ode", "solve_difference")
    if "equation" not in raw:
        raise SymctrlError(f"equation is missing: {task} needs one, in y and u.")
    text = " ".join(leaf for leaf in leaves_of(raw["equation"]) if isinstance(leaf, str))
    wrong_kind = SymctrlError(f"This is a {'differential' if time.discrete else 'difference'} equation. Use {other}.")
    if (DIFFERENTIATED if time.discrete else SHIFTED).search(text):
        raise wrong_kind
    is_step = "u" not in raw and not _BARE_INPUT.search(text)
    residuals, signals, names = read_residuals(reader, raw["equation"], time, [*_NO_SIGNALS, *"u" * is_step])
    if signals.time != time:
        raise wrong_kind
    if len(residuals) != 1:
        raise SymctrlError(f"{task} solves one equation, but there are {len(residuals)}. {_FOR_SEVERAL}")
    if is_step and re.search(r"(?<![A-Za-z\\])u\s*[(\[]", text):
        reader.names.note("No input is given, so u in the equation was read as the unit step.")
    problem = _problem(residuals[0], signals, names)
    problem = replace(problem, u=_input(reader, raw.get("u"), problem))
    return replace(problem, initial=read_initial_values(reader, raw.get("initial"), problem))


def _problem(residual: sp.Expr, signals: Signals, names: list[str]) -> InitialValueProblem:
    time = signals.time
    sides: dict[str, dict[int, sp.Expr]] = {name: {} for name in names}
    for (name, order), coefficient in signals.coefficients(residual).items():
        if coefficient.has(time.variable):
            raise SymctrlError(
                f"A coefficient of {name} depends on {time.variable}, and the transform needs constant ones. "
                "For a time-varying equation use response, with the initial values as x0."
            )
        if coefficient.has(s, z, t):
            raise SymctrlError("s, z and t are the variables of transforms and signals, so they cannot be parameters.")
        if tidy(coefficient) != 0:
            sides[name][order] = coefficient
    present = sorted(
        (name for name in sides if sides[name]), key=lambda name: (name[0] != "y", name[0] == "u", -max(sides[name]))
    )
    if not present or len(present) > 2 or present[0] == "u" or (len(present) == 2 and present[1][0] == present[0][0]):
        raise SymctrlError(
            "The equation must hold one unknown y and at most one input u, but I found "
            f"{', '.join(present) or 'neither'}. {_FOR_SEVERAL}"
        )
    output, source = [*present, "u"][:2]
    forcing = -signals.rest(residual)
    require_signal("The equation's right side", forcing, time)
    sign = -1 if sides[output][max(sides[output])].could_extract_minus_sign() else 1
    left, right = (
        {n: side * c for n, c in sorted(sides.get(name, {}).items(), reverse=True)}
        for name, side in ((output, sign), (source, -sign))
    )
    return InitialValueProblem(left, right, sign * forcing, sp.S.Zero, {}, output, source, time.discrete)


def _input(reader: Reader, given: Any, problem: InitialValueProblem) -> sp.Expr:
    if given is None:
        if problem.right and problem.input != "u":
            raise SymctrlError(
                f"The equation holds the signal {problem.input}, which has no formula. Give that as u; for a "
                f"product, write {problem.input}*(...)."
            )
        if problem.right:
            reader.names.note(f"No input is given, so {problem.input} = 0.")
        return sp.S.Zero
    if not problem.right:
        raise SymctrlError("u is given, but the equation holds no input. Write it as in y' + 2y = u.")
    return read_signal(reader, problem.input, given, problem.time)

"""What a problem asks about, so that a line's words can show it to be about something else."""

import re
from typing import Any, NamedTuple

import sympy as sp

from symctrl.algebra.shapes import is_scalar
from symctrl.algebra.symbols import k, t
from symctrl.checking.page.asides import inputs_in
from symctrl.tasks.solving import Solution

_POWERS_OF_TIME = ("step", "ramp", "parabola")


class Asked(NamedTuple):
    """The words in which the problem is set, and the kinds of its input."""

    words: frozenset[str] = frozenset()
    inputs: frozenset[str] = frozenset({"step"})


def asked_in(solution: Solution) -> Asked:
    """A problem that says nothing of an input is taken to have a step."""
    task, problem = solution.task, solution.read
    main = re.split("[;:,]", task.results[0].meaning)[0]
    text = " ".join([task.title, main, *(result.name for result in task.results), *problem.reader.texts])
    inputs, signals = inputs_in(text), problem.givens.get("u") or problem.givens.get("r")
    if signals is None:
        inputs = inputs or {"step"}
    else:
        inputs |= {kind for one in (signals if isinstance(signals, tuple) else [signals]) if (kind := _kind(one))}
    return Asked(frozenset({*re.findall("[a-z]{3,}", text.lower()), *inputs}), frozenset(inputs))


def _kind(signal: Any) -> str | None:
    if not is_scalar(signal):
        return None
    if signal.has(sp.DiracDelta, sp.KroneckerDelta):
        return "impulse"
    plain = signal.xreplace(dict.fromkeys(signal.atoms(sp.Heaviside), sp.S.One) | {k: t})
    return dict(enumerate(_POWERS_OF_TIME)).get(sp.degree(plain, t)) if plain.is_polynomial(t) else None

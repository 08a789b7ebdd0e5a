"""Many books call the solution of the Riccati equation K, which here is the gain. Their work is not wrong."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.statespace.riccati import Riccati
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Convention, Mistake, Need, Seen
from symctrl.tasks.linalg.needs import sized
from symctrl.tasks.structure.state_model_checks import is_roughly

_CALLED_K = "This is the solution of the Riccati equation, which some books call K. Here K is the gain."
_OTHER_LETTER = "gain by another letter"
_BRACKETS = r"\\(?:begin|end)\{\w+\}|\\\\|[\[\];,&]"
# K = [k11 k12; k12 k22], up to the end of its line.
_ANSATZ = rf"(?<![\w\\])K(?=\s*=\s*((?:{_BRACKETS}|\s|[a-z](?:_?\{{?\d+\}}?|[₀-₉]+)?)+)[$.]*$)"


def also_called(name: str) -> tuple[Convention, ...]:
    """For the solution's checkpoint, which takes the name where the work has no other for it."""
    return (Convention((name,), _CALLED_K),)


def taken_for_gain(key: str, P: sp.MatrixBase, gain: sp.MatrixBase) -> Mistake:
    """For the gain's checkpoint. Beside a control law, K keeps its meaning; `key` is that of P."""

    def value(seen: Seen) -> sp.MatrixBase:
        """Where the work calls it P too, a K of the gain's size is a slip like any other."""
        return gain if P.shape == gain.shape and seen.written(key) is not None else P

    return Mistake(_CALLED_K, value, is_convention=True)


def looks_like_a_slip(equation: Riccati) -> bool:
    """Whether P is also what the gain's formula gives with a known slip, as it is for B = 1."""
    B, R = equation.B, equation.R
    return bool(B.is_square and (sp.eye(B.rows) in (B, R * B.T) or (equation.discrete and B.T == R)))


def told_by_the_rest(gain: Checkpoint, P: sp.MatrixBase) -> Iterator[Checkpoint]:
    """Where P `looks_like_a_slip`, K is taken for it only if a law or another letter gives the gain."""

    def is_gain(value: Any, seen: Seen) -> Iterator[Need]:
        yield sized(value, gain.value.shape)
        reveal = say("It should be {}.", scalar_if_single(gain.value))
        yield Need(value, gain.value, "It is not the optimal gain.", reveal=reveal)

    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        rest = (seen.coming(key) for key in (gain.key, _OTHER_LETTER))
        has_gain = any(other is not None and not _is_near(as_matrix(other), P) for other in rest)
        if has_gain and seen.written("P") is None and _is_near(value, P) and not _is_near(value, gain.value):
            raise CannotTell(_CALLED_K)
        yield from is_gain(value, seen)

    yield replace(gain, needs=needs)
    yield Checkpoint(
        _OTHER_LETTER, (_OTHER_LETTER,), gain.value, needs=is_gain, conventions=(Convention(tuple("LFG")),)
    )


def _is_near(matrix: sp.MatrixBase, right: sp.MatrixBase) -> bool:
    """To within rounding."""
    return matrix.shape == right.shape and all(map(is_roughly, matrix, right))


def ansatz_spellings(equation: Riccati) -> tuple[tuple[str, Any], ...]:
    """A K with a name for each entry of P, which has more entries than the gain, is read as P."""
    return ((_ANSATZ, partial(_letter, equation.order**2)),) if equation.B.cols != equation.order else ()


def _letter(count: int, match: re.Match[str]) -> str:
    return "P" if len(re.sub(_BRACKETS, " ", match[1]).split()) == count else match[0]

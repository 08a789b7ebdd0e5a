"""Closing a feedback loop."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from symctrl.algebra.models.transfer import as_functions, functions_of
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.systems import StateSpace, System, Transfer
from symctrl.derivation.blocks import say
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError
from symctrl.reading.diagrams import without_arguments
from symctrl.reading.objects import system_givens
from symctrl.reading.reader import Reader
from symctrl.reading.values import transform_scope
from symctrl.tasks import givens
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.models import block_reading, feedback_checks
from symctrl.tasks.models.feedback_steps import Loop, closed_name, loop_step, show_multiple, show_single, time_of
from symctrl.tasks.models.transfer import show_ratios
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work

_SIGNS = {
    **dict.fromkeys(("-1", "-", "negative", "neg", "minus"), -1),
    **dict.fromkeys(("1", "+1", "+", "positive", "pos", "plus"), 1),
}


def find(work: Work, system: System, H: sp.ImmutableMatrix | None, sign: int) -> Results:
    work.time = time_of(system, H)
    G = system.G if isinstance(system, Transfer) else as_functions(show_ratios(work, system))
    loop = Loop(G, _fitted(work, G, H), sign, work.time.frequency, closed_name(system, H))
    work.show(loop_step, loop)
    results = show_single(work, loop) if G.shape == (1, 1) else show_multiple(work, loop)
    work.answer(stated, name(loop.letter, None, loop.x), results["G"])
    work.answer(stated, name("S", None, loop.x), results["sensitivity"])
    return results | {"forward": G, "back": loop.H}


def _fitted(work: Work, G: sp.ImmutableMatrix, H: sp.ImmutableMatrix | None) -> sp.ImmutableMatrix:
    wanted = G.cols, G.rows
    if H is not None and H.shape == wanted:
        return H
    if G.is_square and (H is None or H.shape == (1, 1)):
        if H is not None:
            work.notes.append("H is a single function, so it was put into the feedback path of each output.")
        return sp.ImmutableMatrix.eye(G.rows) * (1 if H is None else H[0])
    if H is not None and H.shape == G.shape and 1 in H.shape:
        work.notes.append("H was turned to fit G.")
        return H.T
    found = "there is none" if H is None else f"it is {H.rows} by {H.cols}"
    raise SymctrlError(f"G is {G.rows} by {G.cols}, so H must be {wanted[0]} by {wanted[1]}, but {found}.")


def _read_back(reader: Reader, raw: Mapping[str, Any]) -> sp.ImmutableMatrix:
    given = without_arguments(raw["H"])
    if system_givens(given, reader.objects) is None:
        H = reader.matrix("H", given, transform_scope(reader, given))
    else:
        shown = len(reader.shown)
        other = block_reading.read_block(reader, {"G": given})
        del reader.shown[shown:]
        H = other.D if isinstance(other, StateSpace) and not other.A else functions_of(other)
    if H.has(t):
        raise SymctrlError("H depends on t. A time-varying block has no transfer function.")
    if list(H) != [sp.Symbol("H")]:
        reader.show(name("H", None, *[x for x in (s, z) if H.has(x)]), node(scalar_if_single(H)))
    return H


def _read_sign(reader: Reader, label: str, given: Any) -> int:
    text = str(given).strip().lower().replace("−", "-").removesuffix(".0")
    if text not in _SIGNS:
        raise SymctrlError(f"{label} must be -1 for negative feedback or 1 for positive, not {str(given)[:40]!r}.")
    reader.shown.append(say(f"The feedback is {'negative' if _SIGNS[text] < 0 else 'positive'}."))
    return _SIGNS[text]


TASK = Task(
    name="feedback",
    title="Feedback loop",
    summary="The closed loop of a forward path G and a feedback path H, and its sensitivity.",
    givens=(
        Given(
            "system",
            block_reading.block_keys("the forward path: a function of s or z, or a matrix of them"),
            block_reading.read_block,
            flags=("discrete",),
        ),
        Given("H", {"H": "the feedback path; 1 by default"}, _read_back, required=False),
        givens.single(
            "sign", "-1 for negative feedback (the default), 1 for positive", _read_sign, required=False, default=-1
        ),
    ),
    results=(
        Result("G", "the closed loop (I + G H)^-1 G, in lowest terms"),
        Result("sensitivity", "(I + G H)^-1; with positive feedback, both have I - G H"),
    ),
    methods={"algebra": find},
    verify=feedback_checks.verify,
    checkpoints=feedback_checks.checkpoints,
    endings=(("G",), ("called_G",), ("sensitivity",)),
    example={"G": "10/(s(s+2))", "H": "1/(s+5)"},
)

"""The reference of a loop: how it is read, and its transform."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.field import is_rational_in
from symctrl.algebra.transforms.inputs import from_start, real_transform
from symctrl.derivation.display import node, signal_name
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading.inputs import read_inputs
from symctrl.reading.items import items_of
from symctrl.reading.reader import Reader
from symctrl.tasks.work import Work

_STANDARD = {"step": 0, "ramp": 1, "parabola": 2}
_SYNONYMS = {"parabolic": "parabola", "acceleration": "parabola", "velocity": "ramp", "position": "step"}


@dataclass(frozen=True)
class Reference:
    """A signal for each input, the final forms of those, and the transforms of these."""

    signals: sp.ImmutableMatrix
    late: sp.ImmutableMatrix
    R: sp.ImmutableMatrix


def reference_of(work: Work, given: Sequence[sp.Expr | str], count: int, period: sp.Expr) -> Reference:
    signals = _signals(work, given, count, period)
    late = signals.applyfunc(partial(_final_form, work))
    return Reference(signals, late, late.applyfunc(partial(_rational_transform, work)))


def _signals(work: Work, given: Sequence[sp.Expr | str], count: int, period: sp.Expr) -> sp.ImmutableMatrix:
    instant = period * work.time.variable
    signals = [
        instant ** _STANDARD[one] / sp.factorial(_STANDARD[one])
        if one in _STANDARD
        else from_start(one, work.time, sp.S.Zero)
        for one in given
    ]
    if len(signals) == 1 < count:
        work.notes.append(f"The same reference was applied to all {count} inputs. Give a list for one each.")
        signals *= count
    if len(signals) != count:
        raise SymctrlError(f"r must have one signal for each input, that is {count}, but it has {len(signals)}.")
    return sp.ImmutableMatrix(signals)


def _final_form(work: Work, signal: sp.Expr) -> sp.Expr:
    """The formula that holds once every step has been taken. A stable loop forgets the rest."""
    x, late = work.time.variable, {}
    for switch in sorted(signal.atoms(sp.Heaviside, sp.DiracDelta, sp.KroneckerDelta), key=sp.default_sort_key):
        if not switch.has(x):
            continue
        if not all(argument.is_polynomial(x) for argument in switch.args):
            raise SymctrlError(f"I cannot tell whether {switch} in r ever stops switching. Write steps as u({x} - a).")
        ends_on = isinstance(switch, sp.Heaviside) and work.sign(sp.LC(switch.args[0], x)) > 0
        late[switch] = sp.S.One if ends_on else sp.S.Zero
    return signal.xreplace(late)


def _rational_transform(work: Work, signal: sp.Expr) -> sp.Expr:
    x = work.time.frequency
    R = real_transform(signal, work.time, work.facts) if signal != 0 else signal
    if not is_rational_in(R, x):
        raise SymctrlError(f"The transform of r must be a ratio of polynomials in {x}, but it is {R}.")
    return sp.factor(R) if R.is_Mul and work.time.discrete else R


def _as_word(item: Any) -> str:
    """The name that a standard reference would have: "unit parabolic input" gives "parabola"."""
    if not isinstance(item, str):
        return ""
    word = item.strip().lower().removeprefix("unit").removesuffix("input").strip(" _-")
    return _SYNONYMS.get(word, word)


def read_reference(reader: Reader, label: str, given: Any) -> tuple[sp.Expr | str, ...]:
    """As any input, but the parabola is a standard one too."""
    items = items_of(given)
    for word in map(_as_word, items):
        if word not in _STANDARD and len(word) > 4 and word.isalpha() and (hint := suggestion(word, _STANDARD)):
            raise SymctrlError(f"{label} = {word} is no reference that I know.{hint}")
    if not any(_as_word(item) in _STANDARD for item in items):
        return read_inputs(reader, label, given)
    shown = len(reader.shown)
    signals = [_as_word(item) if _as_word(item) in _STANDARD else read_inputs(reader, label, item)[0] for item in items]
    del reader.shown[shown:]
    time = reader.scope.time
    assert time is not None
    reader.show(signal_name(label, None, time.variable, time.discrete), node(signals if signals[1:] else signals[0]))
    return tuple(signals)

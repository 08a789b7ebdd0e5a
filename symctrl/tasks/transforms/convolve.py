"""The convolution of two signals that start at time 0."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.book_form import in_lowest_terms
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import joined, name, times
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.reading.signals import looks_discrete, read_signal
from symctrl.reading.values import read_flag
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.figures.signals import sketch_step
from symctrl.tasks.transforms import convolve_checks, forward, nesting, pairs
from symctrl.tasks.transforms.convolve_steps import Signals, core_step, finite_step, steps_by_parts, unscaled
from symctrl.tasks.transforms.forward_steps import Parts
from symctrl.tasks.transforms.inversion import Inverse, answer_lines
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work


def _read(reader: Reader, raw: Mapping[str, Any]) -> Signals:
    for key in "fg":
        if key not in raw:
            raise SymctrlError(f"{key} is missing: convolve needs the two signals f and g.")
    kinds = {looks_discrete(raw[key]) for key in "fg"}
    discrete = read_flag("discrete", raw["discrete"]) if "discrete" in raw else True in kinds and False not in kinds
    if "discrete" not in raw and kinds == {True, False}:
        reader.names.note("One signal is in t, so time is continuous, and k and n are parameters.")
    time = DISCRETE if discrete else CONTINUOUS
    f, g = (read_signal(reader, key, raw[key], time) for key in "fg")
    names = f.free_symbols | g.free_symbols
    if "discrete" not in raw and kinds == {None} and names and time.variable not in names:
        reader.names.note(
            f"Neither signal is in t or k, so time is continuous, and {min(map(str, names))} is a parameter. "
            "For sequences, set discrete to true."
        )
    return Signals(f, g, discrete)


def _convolved(work: Work, signals: Signals) -> Inverse:
    time, transforms = signals.time, []
    for letter, signal in (("f", signals.f), ("g", signals.g)):
        with work.under(say("Transform {}.", signal_label(letter, time))):
            transforms.append(forward.show_transform(work, signal, letter))
    F, G = transforms
    try:
        H = in_lowest_terms(F * G, time, work)
        heading = say("By the convolution rule {}, multiply the transforms.", pairs.rule("convolution", time))
        product = name("F", F, time.frequency) * name("G", G, time.frequency)
        work.show(step, heading, chain(name("H", H, time.frequency), product, times(F, G), H))
        with work.under(say("Invert {}.", name("H", None, time.frequency))):
            return nesting.signal_of(work, H, time, "H")
    except SymctrlError as refusal:
        raise SymctrlError(f"I find no closed form for this convolution. Call its transform F: {refusal}") from None


def by_transform(work: Work, signals: Signals) -> Results:
    work.time = signals.time
    return _concluded(work, signals, _convolved(work, signals))


def _concluded(work: Work, signals: Signals, h: Inverse) -> Results:
    work.show(sketch_step, [(signal_label("h", signals.time), h.value)], signals.time)
    work.answer(answer_lines, signal_label("h", signals.time), h)
    return {"h": h.value}


def by_definition(work: Work, signals: Signals) -> Results:
    work.time = time = signals.time
    f, g = (forward.parts_of(work, signal, time, letter) for letter, signal in (("f", signals.f), ("g", signals.g)))
    if not _is_elementary(f, g):
        work.show(
            step,
            "With a power that is not whole the integral is not elementary, so the transform is used.",
            chain(signal_label("h", time), joined("*", name("f"), name("g"))),
        )
        return by_transform(work, signals)
    quiet = work.unrecorded()
    h = _convolved(quiet, signals)
    bodies = [[unscaled(piece, time)[1] for piece in parts.pieces] for parts in (f, g)]
    if time.discrete and not f.pieces and not g.pieces and all(one.start.is_Integer for one in f.impulses + g.impulses):
        work.show(finite_step, f, g, h.value)
    elif all(not parts.impulses and [piece.start for piece in parts.pieces] == [0] for parts in (f, g)):
        first, second = (waves.summed(parts.pieces[0].terms, time) for parts in (f, g))
        work.show(
            core_step, signal_label("h", time), Signals(first, second, time.discrete), h.value, f.facts, ("f", "g")
        )
    else:
        cores = {(a, b): _convolved(quiet, Signals(a, b, time.discrete)).value for a in bodies[0] for b in bodies[1]}
        work.show(steps_by_parts, f, g, cores, h)
    return _concluded(work, signals, h)


def _is_elementary(*signals: Parts) -> bool:
    return all(shape.power.is_Integer for parts in signals for piece in parts.pieces for shape in piece.terms)


def _choose(signals: Signals) -> str:
    """Waves make long integrals, and short products of transforms."""
    return "transform" if sp.Tuple(signals.f, signals.g).has(sp.sin, sp.cos) else "definition"


_KEYS = {
    "f": "a signal in t or k, or a list of samples",
    "g": "the other signal",
    "discrete": "the signals are sequences; needed only where both are constants",
}
TASK = Task(
    name="convolve",
    title="Convolution",
    summary="The convolution of two signals in t or in k that are zero before time 0.",
    givens=(Given("signals", _KEYS, _read, flags=("discrete",)),),
    results=(Result("h", "the convolution, in t or k"),),
    methods={"definition": by_definition, "transform": by_transform},
    choose=_choose,
    verify=convolve_checks.verify,
    checkpoints=convolve_checks.checkpoints,
    example={"f": "t", "g": "e^(-2t)"},
)

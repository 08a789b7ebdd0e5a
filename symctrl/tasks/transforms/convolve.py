"""The convolution of two signals that start at time 0."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import k, t
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.algebra.transforms import waves
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Alias, Node, Total, equal, joined, name, node, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.reading.values import read_flag
from symctrl.reading.waveforms import looks_discrete, read_signal
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.figures.signals import sketch_step
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms import convolution, forward, inversion, nesting, pairs
from symctrl.tasks.transforms.forward import Parts, signal_form
from symctrl.tasks.transforms.inverse_laplace import Inverse, answer_lines, delayed
from symctrl.tasks.work import Work

_SAMPLES = 8
_MOST_ROWS = 16


@dataclass(frozen=True)
class Signals:
    f: sp.Expr
    g: sp.Expr
    discrete: bool

    @property
    def time(self) -> Time:
        return DISCRETE if self.discrete else CONTINUOUS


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
    return Signals(f, g, discrete)


def _label(letter: str, time: Time, meaning: Any = None) -> Node:
    return signal_name(letter, meaning, time.variable, time.discrete)


def _convolved(work: Work, signals: Signals) -> Inverse:
    time, transforms = signals.time, []
    for letter, signal in (("f", signals.f), ("g", signals.g)):
        with work.under(say("Transform {}.", _label(letter, time))):
            transforms.append(forward.transform_of(work, forward.parts_of(work, signal, time, letter), signal, letter))
    F, G = transforms
    try:
        H = nesting.in_lowest_terms(F * G, time, work)
        heading = say("By the convolution rule {}, multiply the transforms.", pairs.rule("convolution", time))
        product = name("F", F, time.frequency) * name("G", G, time.frequency)
        work.show(step, heading, chain(name("H", H, time.frequency), product, times(F, G), H))
        with work.under(say("Invert {}.", name("H", None, time.frequency))):
            return nesting.signal_of(work, H, time, "H")
    except SymctrlError as refusal:
        raise SymctrlError(f"I find no closed form for this convolution. Call its transform F: {refusal}") from None


def by_transform(work: Work, signals: Signals) -> Results:
    work.time = signals.time
    h = _convolved(work, signals)
    return _concluded(work, signals, h)


def _concluded(work: Work, signals: Signals, h: Inverse) -> Results:
    work.show(sketch_step, [(_label("h", signals.time), h.value)], signals.time)
    work.answer(answer_lines, _label("h", signals.time), h)
    return {"h": h.value}


def by_definition(work: Work, signals: Signals) -> Results:
    work.time = time = signals.time
    f, g = (forward.parts_of(work, signal, time, letter) for letter, signal in (("f", signals.f), ("g", signals.g)))
    if not _is_elementary(f, g):
        work.show(
            step,
            "With a power that is not whole the integral is not elementary, so the transform is used.",
            chain(_label("h", time), joined("*", name("f"), name("g"))),
        )
        return by_transform(work, signals)
    quiet = nesting.unrecorded(work)
    h = _convolved(quiet, signals)
    bodies = [[_scaled(piece, time)[1] for piece in parts.pieces] for parts in (f, g)]
    if time.discrete and not f.pieces and not g.pieces and all(one.start.is_Integer for one in f.impulses + g.impulses):
        work.show(_finite_step, f, g, h.value)
    elif all(not parts.impulses and [piece.start for piece in parts.pieces] == [0] for parts in (f, g)):
        first, second = (waves.summed(parts.pieces[0].terms, time) for parts in (f, g))
        work.show(_core_step, _label("h", time), Signals(first, second, time.discrete), h.value, f.facts, ("f", "g"))
    else:
        cores = {(a, b): _convolved(quiet, Signals(a, b, time.discrete)).value for a in bodies[0] for b in bodies[1]}
        work.show(_steps_by_parts, f, g, cores, h)
    return _concluded(work, signals, h)


def _scaled(piece: waves.Piece, time: Time) -> tuple[sp.Expr, sp.Expr]:
    """A piece as a factor times a signal, so that its multiples are convolved only once."""
    scale = next(iter(piece.terms.values())) if len(piece.terms) == 1 else sp.S.One
    return scale, waves.summed({shape: c / scale for shape, c in piece.terms.items()}, time)


def _is_elementary(*signals: Parts) -> bool:
    return all(shape.power.is_Integer for parts in signals for piece in parts.pieces for shape in piece.terms)


def _core_step(label: Node, signals: Signals, result: sp.Expr, facts: Facts, names: tuple[str, str]) -> Step:
    working = convolution.summation_working if signals.discrete else convolution.convolution_working
    heading = say(
        f"Both signals are zero before time 0, so the {'sum' if signals.discrete else 'integral'} runs from 0 to {{}}.",
        signals.time.variable,
    )
    return step(heading, working(label, signals.f, signals.g, result, facts, names))


def _finite_step(f: Parts, g: Parts, h: sp.Expr) -> Step:
    m, products = convolution.summation_index(h), dict[sp.Expr, list[Node]]()
    for a in f.impulses:
        for b in g.impulses:
            products.setdefault(a.start + b.start, []).append(node(a.weight) * b.weight)
    rows = [(index, total(products[index]), waves.sample(h, index, DISCRETE)) for index in sorted(products)]
    body = signal_name("f", None, m, True) * signal_name("g", None, node(k) - m, True)
    return step(
        say("Both sequences are finite. For each {}, add the products of the samples whose indices add up to it.", k),
        chain(_label("h", DISCRETE), Total(body, equal(m, 0), node(k))),
        table(rows[:_MOST_ROWS], [k, "products", _label("h", DISCRETE)], stub=True) if rows else None,
        "The later samples go the same way." if len(rows) > _MOST_ROWS else None,
        chain(_label("h", DISCRETE), h),
    )


def _shifted(signal: sp.Expr, start: sp.Expr, time: Time) -> sp.Expr:
    return signal.xreplace({k: k - start}) * waves.step_at(start, time) if time.discrete else delayed(signal, start)


def _steps_by_parts(f: Parts, g: Parts, cores: dict[tuple[sp.Expr, sp.Expr], sp.Expr], h: Inverse) -> Iterator[Step]:
    time, terms = f.time, list[Any]()
    yield step(
        "Convolution is linear, so sort both signals by the times at which their parts start, and take the parts "
        "in pairs.",
        chain(_label("f", time), f.shown),
        chain(_label("g", time), g.shown),
    )
    for n, ((a, b), core) in enumerate(cores.items(), 1):
        names = (f"f_{n}", f"g_{n}")
        heading = say(
            "Convolve {} and {}, each in the time since its start.",
            equal(_label(names[0], time), a),
            equal(_label(names[1], time), b),
        )
        yield step(
            heading, _core_step(_label(f"h_{n}", time), Signals(a, b, time.discrete), core, f.facts, names).blocks
        )
    for first in f.pieces:
        for second in g.pieces:
            (c, a), (d, b) = _scaled(first, time), _scaled(second, time)
            start, number = first.start + second.start, list(cores).index((a, b)) + 1
            copy = signal_name(f"h_{number}", None, time.variable - start, time.discrete)
            shown = times(c * d, copy, waves.step_at(start, time))
            terms.append(Alias(shown, c * d * _shifted(cores[a, b], start, time)))
    for impulse, other in [*((one, g) for one in f.impulses), *((one, f) for one in g.impulses)]:
        for piece in other.pieces:
            body, start = waves.summed(piece.terms, time), piece.start + impulse.start
            terms.append(times(impulse.weight, _shifted(body.diff(t, impulse.order), start, time)))
            jumps = (
                waves.Impulse(start, impulse.order - 1 - n, body.diff(t, n).xreplace({t: sp.S.Zero}))
                for n in range(impulse.order)
            )
            terms += [impulse.weight * jump.weight * jump.unit(time) for jump in jumps]
    both = (
        waves.Impulse(a.start + b.start, a.order + b.order, a.weight * b.weight) for a in f.impulses for b in g.impulses
    )
    terms += [one.weight * one.unit(time) for one in both]
    reasons = ["In each pair the factors multiply and the delays add up."] * any(
        piece.start != 0 for piece in f.pieces + g.pieces
    )
    reasons += ["An impulse gives a copy of the other signal, delayed to its instant."] * bool(f.impulses + g.impulses)
    reasons += ["Its derivative gives the derivative of that copy."] * any(one.order for one in f.impulses + g.impulses)
    yield step(" ".join([*reasons, "Together:"]), chain(_label("h", time), total(terms), h.exact()))


def verify(probe: Probe, results: Results, signals: Signals) -> Iterator[Claim]:
    time, h = signals.time, results["h"]
    F, G, H = (signal_form(signal, time, probe.facts).transform() for signal in (signals.f, signals.g, h))
    places = [{time.frequency: sp.Rational(n, 97)} for n in (331, 1013)]
    yield Claim(
        say("The transform of {} is the product of the two transforms.", _label("h", time)),
        probe.same(H, F * G, places),
    )
    if time.discrete:
        f, g = (
            [waves.sample(waves.with_steps(one, time), n, time) for n in range(_SAMPLES)]
            for one in (signals.f, signals.g)
        )
        sums = (sp.Add(*(f[m] * g[n - m] for m in range(n + 1))) for n in range(_SAMPLES))
        holds = all(probe.same(h, value, [{k: n}]) for n, value in enumerate(sums))
        yield Claim(say(f"Its first {_SAMPLES} samples are the sums that define it."), holds)


def checkpoints(results: Results, facts: Facts, signals: Signals) -> Iterator[Checkpoint]:
    time, (f, g) = signals.time, (signals.f, signals.g)
    x, arguments = time.frequency, ("[k]", "[n]", "") if time.discrete else ("(t)", "")
    F, G = (forward.transform_of(work := Work(facts), forward.parts_of(work, one, time), one) for one in (f, g))
    for key, signal in (("f", f), ("g", g)):
        yield Checkpoint(key, tuple(key + argument for argument in arguments[:-1]), waves.with_steps(signal, time))
    for key, value in (("F", F), ("G", G)):
        rule = partial(_transform_of, key.lower(), time, facts)
        yield Checkpoint(key, (f"{key}({x})", key), value, rules=(rule,), advice="Look each term up in the table.")
    yield Checkpoint(
        "H",
        (f"H({x})", "H"),
        F * G,
        borrowed=(f"Y({x})",),
        rules=(lambda seen: seen["F"] * seen["G"],),
        mistakes=(Mistake("The transforms must be multiplied, not added.", lambda seen: seen["F"] + seen["G"]),),
    )
    short = [
        Mistake(
            "The sum runs from 0 to k, and its first term was left out.",
            lambda seen: results["h"] - waves.sample(f, 0, time) * g,
        ),
        Mistake(
            "The sum runs from 0 to k, and its last term was left out.",
            lambda seen: results["h"] - waves.sample(g, 0, time) * f,
        ),
    ]
    yield Checkpoint(
        "h",
        (*("h" + argument for argument in arguments), *(f"(f*g){argument}" for argument in arguments[:-1]), "f*g"),
        results["h"],
        borrowed=tuple("y" + argument for argument in arguments),
        rules=(lambda seen: inversion.inverse_transform(seen["H"], time, facts),),
        mistakes=(
            Mistake("This is the product of the signals, not their convolution.", lambda seen: f * g),
            *(short if time.discrete else ()),
            *inversion.signal_mistakes("h", time),
        ),
        advice="Transform it, and compare with the product of the two transforms.",
    )


def _transform_of(key: str, time: Time, facts: Facts, seen: Any) -> sp.Expr | None:
    return forward.transform_or_none(seen[key], time, facts)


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
    verify=verify,
    checkpoints=checkpoints,
    example={"f": "t", "g": "e^(-2t)"},
)

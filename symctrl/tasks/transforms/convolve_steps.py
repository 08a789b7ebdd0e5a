"""The two signals of a convolution, and its working from the definition."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import k, t
from symctrl.algebra.time import DISCRETE, InTime, Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.inversion import delayed
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import Alias, Node, Total, equal, node, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.transforms import convolution
from symctrl.tasks.transforms.forward_steps import Parts
from symctrl.tasks.transforms.inversion import Inverse
from symctrl.tasks.transforms.labels import signal_label

# The convolution of each pair of pieces, without their factors and their delays.
_Cores: TypeAlias = dict[tuple[sp.Expr, sp.Expr], sp.Expr]

_MOST_ROWS = 16


@dataclass(frozen=True)
class Signals(InTime):
    f: sp.Expr
    g: sp.Expr
    discrete: bool


def unscaled(piece: waves.Piece, time: Time) -> tuple[sp.Expr, sp.Expr]:
    """A piece as a factor times a signal, so that its multiples are convolved only once."""
    scale = next(iter(piece.terms.values())) if len(piece.terms) == 1 else sp.S.One
    return scale, waves.summed({shape: c / scale for shape, c in piece.terms.items()}, time)


def core_step(label: Node, signals: Signals, result: sp.Expr, facts: Facts, names: tuple[str, str]) -> Step:
    working = convolution.summation_working if signals.discrete else convolution.convolution_working
    heading = say(
        f"Both signals are zero before time 0, so the {'sum' if signals.discrete else 'integral'} runs from 0 to {{}}.",
        signals.time.variable,
    )
    return step(heading, working(label, signals.f, signals.g, result, facts, names))


def finite_step(f: Parts, g: Parts, h: sp.Expr) -> Step:
    m, products = convolution.summation_index(h), dict[sp.Expr, list[Node]]()
    for a in f.impulses:
        for b in g.impulses:
            products.setdefault(a.start + b.start, []).append(node(a.weight) * b.weight)
    rows = [(index, total(products[index]), waves.sample(h, index, DISCRETE)) for index in sorted(products)]
    body = signal_name("f", None, m, True) * signal_name("g", None, node(k) - m, True)
    return step(
        say("Both sequences are finite. For each {}, add the products of the samples whose indices add up to it.", k),
        chain(signal_label("h", DISCRETE), Total(body, equal(m, 0), node(k))),
        table(rows[:_MOST_ROWS], [k, "products", signal_label("h", DISCRETE)], stub=True) if rows else None,
        "The later samples go the same way." if len(rows) > _MOST_ROWS else None,
        chain(signal_label("h", DISCRETE), h),
    )


def _shifted(signal: sp.Expr, start: sp.Expr, time: Time) -> sp.Expr:
    return signal.xreplace({k: k - start}) * waves.step_at(start, time) if time.discrete else delayed(signal, start)


def steps_by_parts(f: Parts, g: Parts, cores: _Cores, h: Inverse) -> Iterator[Step]:
    time = f.time
    yield step(
        "Convolution is linear, so sort both signals by the times at which their parts start, and take the parts "
        "in pairs.",
        chain(signal_label("f", time), f.shown),
        chain(signal_label("g", time), g.shown),
    )
    for n, ((a, b), core) in enumerate(cores.items(), 1):
        names = (f"f_{n}", f"g_{n}")
        heading = say(
            "Convolve {} and {}, each in the time since its start.",
            equal(signal_label(names[0], time), a),
            equal(signal_label(names[1], time), b),
        )
        yield step(
            heading, core_step(signal_label(f"h_{n}", time), Signals(a, b, time.discrete), core, f.facts, names).blocks
        )
    impulses, reasons = f.impulses + g.impulses, []
    if any(piece.start != 0 for piece in f.pieces + g.pieces):
        reasons.append("In each pair the factors multiply and the delays add up.")
    if impulses:
        reasons.append("An impulse gives a copy of the other signal, delayed to its instant.")
    if any(one.order for one in impulses):
        reasons.append("Its derivative gives the derivative of that copy.")
    terms = total([*_of_pieces(f, g, cores), *_of_impulses(f, g)])
    yield step(" ".join([*reasons, "Together:"]), chain(signal_label("h", time), terms, h.exact()))


def _of_pieces(f: Parts, g: Parts, cores: _Cores) -> Iterator[Node]:
    time = f.time
    for first, second in product(f.pieces, g.pieces):
        (c, a), (d, b) = unscaled(first, time), unscaled(second, time)
        start, number = first.start + second.start, list(cores).index((a, b)) + 1
        copy = signal_name(f"h_{number}", None, time.variable - start, time.discrete)
        yield Alias(times(c * d, copy, waves.step_at(start, time)), c * d * _shifted(cores[a, b], start, time))


def _of_impulses(f: Parts, g: Parts) -> Iterator[Node | sp.Expr]:
    time = f.time
    for impulse, piece in [*product(f.impulses, g.pieces), *product(g.impulses, f.pieces)]:
        body, start = waves.summed(piece.terms, time), piece.start + impulse.start
        yield times(impulse.weight, _shifted(body.diff(t, impulse.order), start, time))
        for n in range(impulse.order):  # differentiating the jump at its start
            jump = waves.Impulse(start, impulse.order - 1 - n, body.diff(t, n).xreplace({t: sp.S.Zero}))
            yield impulse.weight * jump.weight * jump.unit(time)
    for a, b in product(f.impulses, g.impulses):
        both = waves.Impulse(a.start + b.start, a.order + b.order, a.weight * b.weight)
        yield both.weight * both.unit(time)

"""The working of a Laplace or Z transform: preparing the signal, its terms, and their sum."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.signals import delay_factor
from symctrl.algebra.transforms.table import divided_terms, impulse_transform
from symctrl.algebra.transforms.waves import Impulse, Piece
from symctrl.derivation.blocks import Block, Prose, chain, say
from symctrl.derivation.display import Node, equal, name, node, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.transforms import forward_terms, pairs
from symctrl.tasks.transforms.labels import signal_label, transformed

_MOST_COMBINED = 4  # fractions that are put over one denominator
_MOST_IMPULSES = 3  # that are worked one by one
_SHORT_POLYNOMIAL = 20  # operations


@dataclass(frozen=True)
class Parts:
    """A signal as impulses and pieces. `facts` include what was taken for granted about their times."""

    time: Time
    impulses: list[Impulse]
    pieces: list[Piece]
    facts: Facts

    @property
    def shown(self) -> Node:
        impulses = (one.weight * one.unit(self.time) for one in self.impulses)
        pieces = (times(_written(p.body, self.time), waves.step_at(p.start, self.time)) for p in self.pieces)
        return total([*impulses, *pieces])


def _written(body: sp.Expr, time: Time) -> sp.Expr:
    """A short polynomial is multiplied out."""
    return sp.expand(body) if body.is_polynomial(time.variable) and body.count_ops() < _SHORT_POLYNOMIAL else body


def preparing_steps(parts: Parts, f: sp.Expr, letter: str, method: str) -> Iterator[Step]:
    time, label = parts.time, signal_label(letter, parts.time, f)
    if method == "definition":
        start = "" if time.discrete else " The integral starts just before 0, so it takes in an impulse there."
        definition = forward_terms.defined(signal_label(letter, time), time)
        yield step(f"Start from the definition.{start}", chain(name(letter.upper(), None, time.frequency), definition))
    if waves.with_steps(f, time) != f:
        heading = "Write the cases with steps: at each switching time, add the new formula less the old one."
        yield step(heading, chain(label, parts.shown))
    elif _is_sifted(f, time) or (len(parts.pieces) > 1 and sp.expand(parts.shown.value() - f) != 0) or _is_windowed(f):
        sifted = " A factor of an impulse counts only with its value at that instant." * _is_sifted(f, time)
        yield step(f"Sort the signal by the times at which its parts start.{sifted}", chain(label, parts.shown))
    for piece in parts.pieces:
        if piece.start == 0 and piece.body != (terms := waves.summed(piece.terms, time)):
            yield step(_rewriting_heading(piece.body, time), chain(piece.body, terms))
    delayed = [piece for piece in parts.pieces if piece.start != 0 and piece.body.has(time.variable)]
    if delayed:
        lines = (_since_start(piece, f"g_{n}", time) for n, piece in enumerate(delayed, 1))
        yield step("Write each delayed part in the time since its start.", lines)


def _since_start(piece: Piece, letter: str, time: Time) -> Iterator[Block]:
    x = time.variable
    yield say("From {} on, with {} in place of {}:", equal(x, piece.start), node(x) + piece.start, x)
    yield chain(signal_label(letter, time), piece.body.xreplace({x: x + piece.start}), waves.summed(piece.terms, time))


def _is_windowed(f: sp.Expr) -> bool:
    return any(
        factor.is_Add and factor.has(sp.Heaviside) for term in sp.Add.make_args(f) for factor in sp.Mul.make_args(term)
    )


def _is_sifted(f: sp.Expr, time: Time) -> bool:
    timed = ([factor for factor in product.args if factor.has(time.variable)] for product in f.atoms(sp.Mul))
    return any(len(factors) > 1 and sp.Tuple(*factors).has(sp.DiracDelta, sp.KroneckerDelta) for factors in timed)


def _rewriting_heading(body: sp.Expr, time: Time) -> str:
    timed = [wave for wave in body.atoms(sp.sin, sp.cos, sp.sinh, sp.cosh) if wave.has(time.variable)]
    products = [
        part
        for part in body.atoms(sp.Mul, sp.Pow)
        if (part.is_Pow and part.base in timed) or sum(a in timed for a in part.args) > 1
    ]
    means = ["the addition formulas"] * any(wave.args[0].xreplace({time.variable: sp.S.Zero}) != 0 for wave in timed)
    means += ["the formulas for products of sines and cosines"] * any(p.has(sp.sin, sp.cos) for p in products)
    return "Write the signal as a sum of simple terms" + (f", by {' and '.join(means)}." if means else ".")


def working_steps(parts: Parts, label: Node, shown: Node, method: str) -> Iterator[Step]:
    """From the terms to the transform `label`, whose sum is written as `shown`."""
    time, result = parts.time, chain(label, shown, _one_fraction(label.value(), parts.time))
    count = len(parts.impulses) + sum(len(piece.terms) for piece in parts.pieces)
    if not count:
        yield step("The signal is zero, and so is its transform.", result)
        return
    working = _terms_step(parts, method)
    if any(piece.start != 0 for piece in parts.pieces):
        yield working
        yield step(_delay_heading(time, method, ", and add the parts." if count > 1 else "."), result)
    elif count > 1:
        yield working
        yield step("The transform is linear, so add the terms with their coefficients.", result)
    else:
        yield step(working.heading, working.blocks, result)


def _delay_heading(time: Time, method: str, ending: str) -> Prose:
    if method == "table":
        return say("Put each delay back by the delay rule {}" + ending, pairs.rule("delay", time))
    start = pairs.n if time.discrete else pairs.a
    text = "Counting time from {} takes the factor {} out of a part that starts there. Put it back"
    return say(text + ending, start, delay_factor(start, time))


def _terms_step(parts: Parts, method: str) -> Step:
    time, quoted = parts.time, forward_terms.Quoted()
    shapes = dict.fromkeys(shape for piece in parts.pieces for shape in piece.terms if shape.power != -1)
    divided = (divided_terms(piece.terms) for piece in parts.pieces)
    subject = "each term" if len(parts.impulses) + len(shapes) > 1 else "the signal"
    heading, working = f"Look {subject} up in the table.", forward_terms.from_table
    if method == "definition":
        heading = f"Sum the series of {subject}." if time.discrete else f"Integrate {subject}."
        working = forward_terms.from_definition
    return step(
        heading,
        _impulse_working(parts, method),
        [working(shape, time, quoted) for shape in shapes],
        [forward_terms.division_working(terms, time, quoted) for terms in divided if terms],
    )


def _impulse_working(parts: Parts, method: str) -> Iterator[Block | str]:
    time, impulses = parts.time, parts.impulses
    if not impulses:
        return
    if method == "table":
        later = not time.discrete and any(one.start != 0 for one in impulses)
        pair = pairs.pairs_of(time)["impulse"].forward
        yield say("By the pair {} and the delay rule:" if later else "By the pair {}:", pair)
    else:
        yield say("An impulse picks out the value of {} at its instant:", delay_factor(time.variable, time))
    if any(one.order for one in impulses):
        yield say("Each derivative of an impulse adds a factor {}.", time.frequency)
    for one in impulses[:_MOST_IMPULSES]:
        value, unit = impulse_transform(one, time), one.unit(time)
        yield chain(transformed(unit, time) if method == "table" else forward_terms.defined(unit, time, value), value)
    if len(impulses) > _MOST_IMPULSES:
        yield "The other impulses go the same way."


def _one_fraction(value: sp.Expr, time: Time) -> sp.Expr | None:
    """A short sum of fractions over one denominator, where that is no longer."""
    if not value.is_Add or len(value.args) > _MOST_COMBINED or not is_rational_in(value, time.frequency):
        return None
    try:
        combined = tidy(value)
    except SymctrlError:
        return None
    return combined if combined != value and combined.count_ops() <= value.count_ops() + 4 else None

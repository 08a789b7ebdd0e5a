"""The Laplace or Z transform of a signal, with its steps."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.facts import NEGATIVE, NONNEGATIVE, Facts
from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.identity import is_zero
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.signals import NotASignal, delay_factor
from symctrl.algebra.transforms.table import divided_transform, impulse_transform
from symctrl.algebra.transforms.waves import Impulse, Piece, Shape, Terms
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, equal, name, node, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.transforms import forward_terms, pairs
from symctrl.tasks.transforms.forward_terms import Entry, transformed
from symctrl.tasks.work import Work

_MOST_COMBINED = 4
_MOST_IMPULSES = 3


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
    return sp.expand(body) if body.is_polynomial(time.variable) and body.count_ops() < 20 else body


def parts_of(work: Work, f: sp.Expr, time: Time, label: str = "f") -> Parts:
    """Take a signal apart, or say why it has no transform in the table."""
    try:
        stepped = waves.with_steps(f, time)
        for start in waves.instants(stepped, time):
            if work.facts.signs(start) != NEGATIVE and not work.facts.signs(start) <= NONNEGATIVE:
                work.positive(start)
            if time.discrete and start.free_symbols:
                work.notes.append(f"{start} is taken to be a whole number.")
        facts = work.granted
        impulses, pieces = waves.taken_apart(stepped, time, facts)
    except NotASignal:
        x = time.variable
        raise SymctrlError(
            f"I cannot transform {label}. I know sums and products of powers of {x}, exponentials, sines and "
            f"cosines of "
            f"{x}, steps and impulses; where steps multiply each other, assume must settle which comes first."
        ) from None
    for piece in pieces:
        _require_integrable(work, piece.terms, time, label)
    return Parts(time, impulses, pieces, facts)


def _require_integrable(work: Work, terms: Terms, time: Time, label: str) -> None:
    for n in {shape.power for shape in terms}:
        if time.discrete and not (n.is_Integer and n >= 0):
            raise SymctrlError(f"I cannot transform {label}: the power of k must be a whole number from 0 up, not {n}.")
        if n.is_number and abs(n) > limits.DEGREE:
            raise SymctrlError(f"The power {n} in {label} is over the limit of {limits.DEGREE}.")
        if n != -1 and (n.has(sp.I) or 1 not in work.facts.signs(n + 1)):
            raise SymctrlError(
                f"I cannot transform {label}: the integral of a term with t^({n}) diverges at t = 0 by itself. "
                "I know powers above -1, and f(t)/t where f(0) = 0."
            )
        if n.free_symbols:
            work.positive(n + 1)
    at_zero = sp.Add(*(c for shape, c in terms.items() if shape.power == -1 and shape.wave != "sin"))
    if not is_zero(at_zero, work.facts):
        raise SymctrlError(
            f"{label} has no Laplace transform: it grows like 1/t where it starts, so the integral diverges."
        )


def _divided(terms: Terms) -> Terms:
    return {shape: c for shape, c in terms.items() if shape.power == -1}


def transform_of(work: Work, parts: Parts, f: sp.Expr, letter: str = "f", method: str = "table") -> sp.Expr:
    """The transform of the signal `f`, which is called `letter` in the steps."""
    time = parts.time
    shapes = dict.fromkeys(shape for piece in parts.pieces for shape in piece.terms if shape.power != -1)
    found = {shape: forward_terms.look_up(shape, time) for shape in shapes}
    shares = [[c * found[shape].value for shape, c in piece.terms.items() if shape in found] for piece in parts.pieces]
    for piece, own in zip(parts.pieces, shares, strict=True):
        own += [divided_transform(_divided(piece.terms))] if _divided(piece.terms) else []
    terms: list[Any] = [one.weight * impulse_transform(one, time) for one in parts.impulses]
    value = sp.Add(*terms)
    for piece, own in zip(parts.pieces, shares, strict=True):
        delay = delay_factor(piece.start, time)
        value += delay * sp.Add(*own)
        terms.append(delay * own[0] if len(own) == 1 else times(delay, total(own)))
    work.show(_preparing_steps, parts, f, letter, method)
    work.show(_working_steps, parts, found, name(letter.upper(), value, time.frequency), total(terms), method)
    return value


def _in_terms(terms: Terms, time: Time) -> Node:
    return node(waves.summed(terms, time))


def _preparing_steps(parts: Parts, f: sp.Expr, letter: str, method: str) -> Iterator[Step]:
    time, x = parts.time, parts.time.variable
    label = signal_name(letter, f, x, time.discrete)
    if method == "definition":
        start = "" if time.discrete else " The integral starts just before 0, so it takes in an impulse there."
        definition = forward_terms.defined(signal_name(letter, None, x, time.discrete), time)
        yield step(f"Start from the definition.{start}", chain(name(letter.upper(), None, time.frequency), definition))
    if waves.with_steps(f, time) != f:
        yield step(
            "Write the cases with steps: at each switching time, add the new formula less the old one.",
            chain(label, parts.shown),
        )
    elif _is_sifted(f, time) or (len(parts.pieces) > 1 and sp.expand(parts.shown.value() - f) != 0) or _is_windowed(f):
        sifted = " A factor of an impulse counts only with its value at that instant." * _is_sifted(f, time)
        yield step(f"Sort the signal by the times at which its parts start.{sifted}", chain(label, parts.shown))
    for piece in parts.pieces:
        if piece.start == 0 and piece.body != waves.summed(piece.terms, time):
            yield step(_rewriting(piece.body, time), chain(piece.body, _in_terms(piece.terms, time)))
    delayed = [piece for piece in parts.pieces if piece.start != 0 and piece.body.has(x)]
    lines = [
        [
            say("From {} on, with {} in place of {}:", equal(x, piece.start), node(x) + piece.start, x),
            chain(
                signal_name(f"g_{n}", None, x, time.discrete),
                piece.body.xreplace({x: x + piece.start}),
                _in_terms(piece.terms, time),
            ),
        ]
        for n, piece in enumerate(delayed, 1)
    ]
    if delayed:
        yield step("Write each delayed part in the time since its start.", lines)


def _is_windowed(f: sp.Expr) -> bool:
    return any(
        factor.is_Add and factor.has(sp.Heaviside) for term in sp.Add.make_args(f) for factor in sp.Mul.make_args(term)
    )


def _is_sifted(f: sp.Expr, time: Time) -> bool:
    timed = ([factor for factor in product.args if factor.has(time.variable)] for product in f.atoms(sp.Mul))
    return any(len(factors) > 1 and sp.Tuple(*factors).has(sp.DiracDelta, sp.KroneckerDelta) for factors in timed)


def _rewriting(body: sp.Expr, time: Time) -> str:
    timed = [wave for wave in body.atoms(sp.sin, sp.cos, sp.sinh, sp.cosh) if wave.has(time.variable)]
    products = [
        part
        for part in body.atoms(sp.Mul, sp.Pow)
        if (part.is_Pow and part.base in timed) or sum(a in timed for a in part.args) > 1
    ]
    means = ["the addition formulas"] * any(wave.args[0].xreplace({time.variable: sp.S.Zero}) != 0 for wave in timed)
    means += ["the formulas for products of sines and cosines"] * any(p.has(sp.sin, sp.cos) for p in products)
    return "Write the signal as a sum of simple terms" + (f", by {' and '.join(means)}." if means else ".")


def _working_steps(parts: Parts, found: dict[Shape, Entry], label: Node, shown: Node, method: str) -> list[Step | None]:
    """A single term needs no step for adding up."""
    working, adding = _terms_step(parts, found, method), _sum_step(parts, label, shown, method)
    if working is not None and adding.heading == say("So:"):
        return [step(working.heading, working.blocks, adding.blocks)]
    return [working, adding]


def _terms_step(parts: Parts, found: dict[Shape, Entry], method: str) -> Step | None:
    time, quoted = parts.time, set[str]()
    working = forward_terms.from_table if method == "table" else forward_terms.from_definition
    divided = (_divided(piece.terms) for piece in parts.pieces)
    content = [
        list(_impulse_working(parts, method)),
        [list(working(entry, time, quoted)) for entry in found.values()],
        [list(forward_terms.division_working(terms, time, quoted)) for terms in divided if terms],
    ]
    if not parts.impulses and not parts.pieces:
        return None
    verb = "Sum the series of" if time.discrete else "Integrate"
    subject = "each term" if len(parts.impulses) + len(found) > 1 else "the signal"
    return step(f"Look {subject} up in the table." if method == "table" else f"{verb} {subject}.", content)


def _impulse_working(parts: Parts, method: str) -> Iterator[Any]:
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


def _sum_step(parts: Parts, label: Node, shown: Node, method: str) -> Step:
    time, combined = parts.time, _one_fraction(label.value(), parts.time)
    count = len(parts.impulses) + sum(len(piece.terms) for piece in parts.pieces)
    heading = say("The transform is linear, so add the terms with their coefficients." if count > 1 else "So:")
    if any(piece.start != 0 for piece in parts.pieces):
        ending = ", and add the parts." if count > 1 else "."
        heading = say(f"Put each delay back by the delay rule {{}}{ending}", pairs.rule("delay", time))
        if method == "definition":
            factor = delay_factor(pairs.n if time.discrete else pairs.a, time)
            start = pairs.n if time.discrete else pairs.a
            heading = say(
                f"Counting time from {{}} takes the factor {{}} out of a part that starts there. Put it back{ending}",
                start,
                factor,
            )
    return step(heading, chain(label, shown, combined))

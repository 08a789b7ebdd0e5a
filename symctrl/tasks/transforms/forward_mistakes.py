"""Typical slips in a forward transform."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.inputs import signal_form
from symctrl.algebra.transforms.signals import delay_factor
from symctrl.algebra.transforms.waves import Piece, Shape
from symctrl.derivation.checkpoint import Mistake, Seen
from symctrl.tasks.transforms import forward, forward_terms


def forward_mistakes(parts: forward.Parts, f: sp.Expr) -> Iterator[Mistake]:
    time, x = parts.time, parts.time.frequency

    def each_term(change: Callable[[Shape, Piece], sp.Expr]) -> Callable[[Seen], Any]:
        def value(seen: Seen) -> sp.Expr:
            shifts = (
                c * (change(shape, piece) - right(shape)) * delay_factor(piece.start, time)
                for piece in parts.pieces
                for shape, c in piece.terms.items()
                if shape.power != -1
            )
            return seen.truth("F") + sp.Add(*shifts)

        return value

    def right(shape: Shape) -> sp.Expr:
        return forward_terms.look_up(shape, time).value

    def with_shape(change: Callable[[Shape], Shape]) -> Callable[[Seen], Any]:
        return each_term(lambda shape, _: right(change(shape)))

    def unshifted(seen: Seen) -> sp.Expr:
        bodies = (
            signal_form(p.body, time, parts.facts).transform() * delay_factor(p.start, time) for p in parts.pieces
        )
        return sp.Add(
            *bodies, *(signal_form(i.weight * i.unit(time), time, parts.facts).transform() for i in parts.impulses)
        )

    def as_product(seen: Seen) -> sp.Expr:
        scale, rest = f.as_independent(time.variable, as_Add=False)
        return scale * sp.Mul(
            *(signal_form(factor, time, parts.facts).transform() for factor in sp.Mul.make_args(rest))
        )

    other = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh", "": ""}
    reversed_sign = "p^k belongs to z/(z - p)" if time.discrete else "e^(-at) belongs to 1/(s + a)"
    yield Mistake(
        f"The sign is reversed: {reversed_sign}.",
        with_shape(lambda h: replace(h, rate=-h.rate) if h.rate != waves.steady(time) else h),
    )
    yield Mistake(
        "The pairs of the sine and the cosine are swapped.", with_shape(lambda h: replace(h, wave=other[h.wave]))
    )
    yield Mistake(
        f"The multiplication rule has a minus sign: "
        f"{'k f belongs to -z dF/dz' if time.discrete else 't f belongs to -dF/ds'}.",
        each_term(lambda h, _: right(h) * (-1) ** h.power if h.wave or time.discrete else right(h)),
    )
    yield Mistake(
        "The delay rule needs the signal in the time since its start, and this one was not rewritten.",
        unshifted,
    )
    yield Mistake("The factor of the delay is missing.", each_term(lambda h, p: right(h) / delay_factor(p.start, time)))
    yield Mistake("The transform of a product is not the product of the transforms.", as_product)
    yield Mistake(
        "A constant is a step, and its transform is not the constant itself.",
        each_term(lambda h, _: sp.S.One if h.expr(time) == 1 else right(h)),
    )
    if time.discrete:
        yield Mistake("The factor z in the numerator is missing.", each_term(lambda h, _: right(h) / x))
        return
    yield Mistake(
        "t^n belongs to n!/s^(n+1), and the n! is missing.",
        each_term(lambda h, _: right(h) if h.wave else right(h) / sp.factorial(h.power)),
    )
    yield Mistake(
        "The pair of the sine has ω in its numerator.",
        each_term(lambda h, _: right(h) / h.speed if h.wave == "sin" else right(h)),
    )

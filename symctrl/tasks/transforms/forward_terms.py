"""The transform of one term of a signal: from the table, and worked from the definition."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.symbols import free_symbol, k, s, t, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.table import divided_transform, shape_transform
from symctrl.algebra.transforms.waves import Shape, Terms, steady
from symctrl.derivation.blocks import Block, Chain, Prose, chain, say
from symctrl.derivation.display import (
    Alias,
    Derivative,
    Integral,
    Node,
    Total,
    call,
    equal,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.tasks.showing import minus
from symctrl.tasks.transforms import pairs
from symctrl.tasks.transforms.labels import transformed

# The keys of the pairs, and the terms, that have been shown, so that none is looked up twice.
Quoted: TypeAlias = set[str | Shape]

_MOST_NESTED = 3  # rounds of -z d/dz that are written out


def defined(signal: Any, time: Time, meaning: Any = None) -> Node:
    """The integral or the series that defines a transform."""
    if time.discrete:
        return Total(times(signal, node(z) ** -k), equal(k, 0), node(sp.oo), meaning)
    return _to_infinity(times(signal, call("exp", -s * t)), meaning)


def _to_infinity(body: Node, meaning: Any) -> Node:
    integral = Integral(body, t, node(0), node(sp.oo))
    return integral if meaning is None else Alias(integral, meaning)


def _pair_for(shape: Shape, time: Time) -> tuple[str, int]:
    """The key of a term's pair, and how often the multiplication rule is applied to that."""
    n, is_steady = shape.power, shape.rate == steady(time)
    if shape.wave:
        wave = {"cos": "cosine", "sin": "sine"}.get(shape.wave, shape.wave)
        return f"steady {wave}" if is_steady else wave, int(n) if n.is_Integer else 0
    if n == 0 or (time.discrete and n != 1):
        return "step" if is_steady else "exponential", int(n)
    if n == 1 and (is_steady or time.discrete):
        return "ramp" if is_steady else "damped ramp", 0
    key = "root" if n.is_number and not n.is_Integer else "monomial"
    return key if is_steady else f"damped {key}", 0


def _multiplied(base: sp.Expr, rounds: int, time: Time) -> Node:
    if not time.discrete:
        return times((-1) ** rounds, Derivative(node(base), s, rounds))
    shown = node(base)
    for _ in range(rounds):
        shown = -(node(z) * Derivative(shown, z))
    return shown


def _rounds_line(label: Node, shape: Shape, time: Time) -> Chain:
    """From the transform of a term without its power, by the multiplication rule."""
    base, rounds = shape_transform(shape.plain, time), int(shape.power)
    short = rounds <= _MOST_NESTED or not time.discrete
    return chain(label, _multiplied(base, rounds, time) if short else None, shape_transform(shape, time))


def _how_often(count: int) -> str:
    return {1: "", 2: ", twice"}.get(count, f", {count} times")


def from_table(shape: Shape, time: Time, quoted: Quoted) -> Iterator[Block | str]:
    label, (key, rounds) = transformed(shape.expr(time), time), _pair_for(shape, time)
    if shape.wave and not shape.power.is_Integer:
        text = "Write the wave as two complex exponentials, and use the pair {} on each:"
        yield say(text, pairs.LAPLACE["damped root"].forward)
        yield chain(label, _by_euler(shape, time), shape_transform(shape, time))
        return
    listed = shape.plain if rounds else shape
    if listed not in quoted:
        yield say("By {} again:" if key in quoted else "By the pair {}:", pairs.pairs_of(time)[key].forward)
        yield chain(transformed(listed.expr(time), time), shape_transform(listed, time))
    quoted.update((key, listed))
    if rounds:
        yield say(f"By the multiplication rule {{}}{_how_often(rounds)}:", pairs.rule("multiplication", time))
        yield _rounds_line(label, shape, time)


def _by_euler(shape: Shape, time: Time) -> Node:
    """The transform of a wave as that of its two exponentials."""
    unit = sp.S.One if shape.is_hyperbolic else sp.I
    if time.discrete:
        turned = (times(shape.rate, call("exp", side * unit * shape.speed), node(z) ** -1) for side in (1, -1))
        first, second = (over(1, node(1) - ratio) for ratio in turned)
    else:
        top = sp.gamma(shape.power + 1)
        poles = (minus(minus(s, shape.rate), side * unit * shape.speed) for side in (1, -1))
        first, second = (over(top, power(pole, shape.power + 1)) for pole in poles)
    return times(over(1, 2), first + second) if shape.is_even else times(over(1, 2 * unit), first - second)


def _euler_sentence(shape: Shape, time: Time) -> Prose:
    unit, angle = sp.S.One if shape.is_hyperbolic else sp.I, shape.speed * time.variable
    up, down = call("exp", unit * angle), call("exp", -unit * angle)
    halves = over(up + down, 2) if shape.is_even else over(up - down, 2 * unit)
    return say("Write {}.", equal(getattr(sp, shape.wave)(angle), halves))


def from_definition(shape: Shape, time: Time, quoted: Quoted) -> Iterator[Block | str]:
    return _series(shape, time, quoted) if time.discrete else _integral(shape, time)


def _integral(shape: Shape, time: Time) -> Iterator[Block | str]:
    n, value = shape.power, shape_transform(shape, time)
    label = defined(shape.expr(time), time, value)
    c = minus(s, shape.rate)
    decay = call("exp", -times(c, t))
    if shape.wave:
        letter = sp.Symbol("c")
        top = sp.gamma(n + 1)
        known = equal(_to_infinity(times(t**n, call("exp", -letter * t)), None), over(top, power(letter, n + 1)))
        yield _euler_sentence(shape, time)
        yield say("Each exponential then gives an integral {}:", known)
        yield chain(label, _by_euler(shape, time), value)
    elif n == 0:
        yield say("The antiderivative {} vanishes at infinity, so only the lower limit is left:", -over(decay, c))
        yield chain(label, _to_infinity(decay, value) if shape.rate != 0 else None, node(0) - -over(1, c), value)
    elif n.is_Integer:
        plain = _to_infinity(decay, 1 / (s - shape.rate))
        yield f"Integrate by parts{_how_often(int(n))}. The boundary terms vanish, and each round lowers the power:"
        yield chain(label, times(over(sp.factorial(n), power(c, n)), plain), value)
    else:
        x = sp.Symbol("xi")
        gamma = Alias(Integral(node(x**n) * call("exp", -x), x, node(0), node(sp.oo)), sp.gamma(n + 1))
        yield say(
            "Substitute {}, which leaves the integral that defines {}:",
            equal(x, times(c, t)),
            sp.gamma(n + 1, evaluate=False),
        )
        yield chain(label, times(over(1, power(c, n + 1)), gamma), value)


def _series(shape: Shape, time: Time, quoted: Quoted) -> Iterator[Block | str]:
    if shape.plain not in quoted:
        quoted.add(shape.plain)
        value = shape_transform(shape.plain, time)
        label = defined(shape.plain.expr(time), time, value)
        if shape.wave:
            yield _euler_sentence(shape, time)
            yield "Each exponential then gives a geometric series:"
            yield chain(label, _by_euler(shape, time), value)
        else:
            ratio = times(shape.rate, node(z) ** -1)
            yield say("A geometric series with the ratio {}:", ratio)
            yield chain(label, over(1, node(1) - ratio), value)
    if shape.power:
        often = _how_often(int(shape.power)).lstrip(",") or " once"
        text = "Differentiating the series and multiplying by {} brings down a factor {}."
        yield say(f"{text} Do that{often}:", -z, k)
        yield _rounds_line(defined(shape.expr(time), time, shape_transform(shape, time)), shape, time)


def division_working(terms: Terms, time: Time, quoted: Quoted) -> Iterator[Block | str]:
    """For terms with the factor 1/t."""
    for shape in terms:
        yield from from_table(shape.plain, time, quoted)
    numerator = total(c * shape.plain.expr(time) for shape, c in terms.items())
    shares = [c * shape_transform(shape.plain, time) for shape, c in terms.items()]
    sigma = free_symbol(("sigma", "xi", "eta", "nu"), sp.Tuple(*shares).free_symbols)
    integral = Integral(total(share.xreplace({s: sigma}) for share in shares), sigma, node(s), node(sp.oo))
    text = "{} vanishes at {}, so the division rule {} applies:"
    yield say(text, numerator, equal(t, 0), pairs.rule("division", time))
    value = divided_transform(terms)
    yield chain(transformed(over(numerator, t), time), Alias(integral, value), value)

"""The transform of one term of a signal: from the table, and worked from the definition."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import free_symbol, k, s, t, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.table import divided_transform, shape_transform
from symctrl.algebra.transforms.waves import Shape, Terms, steady
from symctrl.derivation.blocks import chain, say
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

_MOST_NESTED = 3


def transformed(signal: Any, time: Time) -> Node:
    return call("z_transform" if time.discrete else "laplace", signal)


def defined(signal: Any, time: Time, meaning: Any = None) -> Node:
    """The integral or the series that defines a transform."""
    if time.discrete:
        return Total(times(signal, node(z) ** -k), equal(k, 0), node(sp.oo), meaning)
    return _to_infinity(times(signal, call("exp", -s * t)), meaning)


def _to_infinity(body: Node, meaning: Any) -> Node:
    integral = Integral(body, t, node(0), node(sp.oo))
    return integral if meaning is None else Alias(integral, meaning)


@dataclass(frozen=True)
class Entry:
    """A term's transform: the table's `pair` gives `base`, and the multiplication rule is applied `rounds` times."""

    shape: Shape
    pair: str
    base: sp.Expr
    rounds: int
    value: sp.Expr


def look_up(shape: Shape, time: Time) -> Entry:
    key, rounds = _pair_for(shape, time)
    value = shape_transform(shape, time)
    base = shape_transform(replace(shape, power=sp.S.Zero), time) if rounds else value
    return Entry(shape, key, base, rounds, value)


def _pair_for(shape: Shape, time: Time) -> tuple[str, int]:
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


def _multiplied(base: Any, rounds: int, time: Time) -> Node:
    if not time.discrete:
        return times((-1) ** rounds, Derivative(node(base), s, rounds))
    shown = node(base)
    for _ in range(rounds):
        shown = -(node(z) * Derivative(shown, z))
    return shown


def _rounds_line(label: Node, entry: Entry, time: Time) -> Any:
    short = entry.rounds <= _MOST_NESTED or not time.discrete
    return chain(label, _multiplied(entry.base, entry.rounds, time) if short else None, entry.value)


def _how_often(count: int) -> str:
    return {1: "", 2: ", twice"}.get(count, f", {count} times")


def from_table(entry: Entry, time: Time, quoted: set[str]) -> Iterator[Any]:
    """`quoted` collects the pairs and the terms that have been shown, so that no term is looked up twice."""
    shape = entry.shape
    label = transformed(shape.expr(time), time)
    if shape.wave and not shape.power.is_Integer:
        yield say(
            "Write the wave as two complex exponentials, and use the pair {} on each:",
            pairs.LAPLACE["damped root"].forward,
        )
        yield chain(label, _by_euler(shape, time), entry.value)
        return
    plain = replace(shape, power=sp.S.Zero) if entry.rounds else shape
    if str(plain) not in quoted:
        again = "By {} again:" if entry.pair in quoted else "By the pair {}:"
        yield say(again, pairs.pairs_of(time)[entry.pair].forward)
        yield chain(transformed(plain.expr(time), time), entry.base)
    quoted.update((entry.pair, str(plain)))
    if not entry.rounds:
        return
    yield say(f"By the multiplication rule {{}}{_how_often(entry.rounds)}:", pairs.rule("multiplication", time))
    yield _rounds_line(label, entry, time)


def _by_euler(shape: Shape, time: Time) -> Node:
    """The transform of a wave as that of its two exponentials."""
    unit = sp.S.One if shape.is_hyperbolic else sp.I
    if time.discrete:
        turned = (times(shape.rate, call("exp", side * unit * shape.speed), node(z) ** -1) for side in (1, -1))
        first, second = (over(1, node(1) - ratio) for ratio in turned)
    else:
        top = sp.factorial(shape.power) if shape.power.is_Integer else sp.gamma(shape.power + 1)
        poles = (minus(minus(s, shape.rate), side * unit * shape.speed) for side in (1, -1))
        first, second = (over(top, power(pole, shape.power + 1)) for pole in poles)
    return times(over(1, 2), first + second) if shape.is_even else times(over(1, 2 * unit), first - second)


def _euler_sentence(shape: Shape, time: Time) -> Any:
    unit, angle = sp.S.One if shape.is_hyperbolic else sp.I, shape.speed * time.variable
    up, down = call("exp", unit * angle), call("exp", -unit * angle)
    halves = over(up + down, 2) if shape.is_even else over(up - down, 2 * unit)
    return say("Write {}.", equal(getattr(sp, shape.wave)(angle), halves))


def from_definition(entry: Entry, time: Time, quoted: set[str]) -> Iterator[Any]:
    yield from _series(entry, time, quoted) if time.discrete else _integral(entry, time)


def _integral(entry: Entry, time: Time) -> Iterator[Any]:
    shape, n = entry.shape, entry.shape.power
    label = defined(shape.expr(time), time, entry.value)
    c = minus(s, shape.rate)
    decay = call("exp", -times(c, t))
    if shape.wave:
        letter = sp.Symbol("c")
        top = sp.factorial(n) if n.is_Integer else sp.gamma(n + 1)
        known = equal(_to_infinity(times(t**n, call("exp", -letter * t)), None), over(top, power(letter, n + 1)))
        yield _euler_sentence(shape, time)
        yield say("Each exponential then gives an integral {}:", known)
        yield chain(label, _by_euler(shape, time), entry.value)
    elif n == 0:
        yield say("The antiderivative {} vanishes at infinity, so only the lower limit is left:", -over(decay, c))
        yield chain(
            label, _to_infinity(decay, entry.value) if shape.rate != 0 else None, node(0) - -over(1, c), entry.value
        )
    elif n.is_Integer:
        plain = _to_infinity(decay, 1 / (s - shape.rate))
        yield f"Integrate by parts{_how_often(int(n))}. The boundary terms vanish, and each round lowers the power:"
        yield chain(label, times(over(sp.factorial(n), power(c, n)), plain), entry.value)
    else:
        x = sp.Symbol("xi")
        gamma = Alias(Integral(node(x**n) * call("exp", -x), x, node(0), node(sp.oo)), sp.gamma(n + 1))
        yield say(
            "Substitute {}, which leaves the integral that defines {}:",
            equal(x, times(c, t)),
            sp.gamma(n + 1, evaluate=False),
        )
        yield chain(label, times(over(1, power(c, n + 1)), gamma), entry.value)


def _series(entry: Entry, time: Time, quoted: set[str]) -> Iterator[Any]:
    shape = replace(entry.shape, power=sp.S.Zero)
    plain = look_up(shape, time)
    label = defined(shape.expr(time), time, plain.value)
    fresh = str(shape) not in quoted
    quoted.add(str(shape))
    if fresh and shape.wave:
        yield _euler_sentence(shape, time)
        yield "Each exponential then gives a geometric series:"
        yield chain(label, _by_euler(shape, time), plain.value)
    elif fresh:
        ratio = times(shape.rate, node(z) ** -1)
        yield say("A geometric series with the ratio {}:", ratio)
        yield chain(label, over(1, node(1) - ratio), plain.value)
    if rounds := int(entry.shape.power):
        yield say(
            f"Differentiating the series and multiplying by {{}} brings down a factor {{}}. Do "
            f"that{_how_often(rounds)[1:] or ' once'}:",
            -z,
            k,
        )
        whole = defined(entry.shape.expr(time), time, entry.value)
        yield _rounds_line(whole, replace(entry, base=plain.value, rounds=rounds), time)


def division_working(terms: Terms, time: Time, quoted: set[str]) -> Iterator[Any]:
    entries = {look_up(replace(shape, power=sp.S.Zero), time): c for shape, c in terms.items()}
    numerator = total(c * entry.shape.expr(time) for entry, c in entries.items())
    for entry in entries:
        yield from from_table(entry, time, quoted)
    taken = {symbol.name for entry, c in entries.items() for symbol in (c * entry.value).free_symbols}
    sigma = free_symbol(("sigma", "xi", "eta", "nu"), taken)
    integrand = total(c * entry.value.xreplace({s: sigma}) for entry, c in entries.items())
    yield say(
        "{} vanishes at {}, so the division rule {} applies:", numerator, equal(t, 0), pairs.rule("division", time)
    )
    value = divided_transform(terms)
    yield chain(
        transformed(over(numerator, t), time), Alias(Integral(integrand, sigma, node(s), node(sp.oo)), value), value
    )

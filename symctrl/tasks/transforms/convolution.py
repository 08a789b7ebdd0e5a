"""The working of a convolution integral, or sum, of exponentials."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.identity import is_zero
from symctrl.algebra.symbols import free_symbol, k, t
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.algebra.transforms.signals import normal_form
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import (
    Group,
    Integral,
    Node,
    Put,
    Total,
    call,
    equal,
    name,
    node,
    over,
    power,
    signal_name,
    times,
    total,
)


def convolution_working(
    label: Node, f: sp.Expr, g: sp.Expr, result: sp.Expr, facts: Facts, names: tuple[str, str] = ("f_1", "f_2")
) -> Iterator[Block]:
    tau = free_symbol(("tau", "xi", "eta", "nu"), sp.Tuple(f, g).free_symbols)

    def integral(body: Node) -> Node:
        return Integral(body, tau, node(0), node(t))

    yield chain(
        label,
        integral(name(names[0], None, tau) * name(names[1], None, node(t) - tau)),
        integral(times(Put(f, t, node(tau)), Put(g, t, node(t) - tau))),
    )
    terms = _separated(f, g, CONTINUOUS, facts)
    by_parts = " Integrate by parts where a power multiplies an exponential." * any(n and a != 0 for n, a in terms)
    yield say(f"Take what does not depend on {{}} out of the integral.{_about_waves(f, g)}{by_parts}", tau)
    inner = {
        key: integral(times(tau ** key[0], call("exp", times(key[1], tau)) if key[1] != 0 else 1)) for key in terms
    }
    values = {key: _integrated(*key) for key in terms}
    yield chain(
        label,
        total(times(outside, inner[key]) for key, outside in terms.items()),
        total(times(outside, Group(values[key]) if len(terms) > 1 else values[key]) for key, outside in terms.items()),
        result,
    )


def _about_waves(f: sp.Expr, g: sp.Expr) -> str:
    return " Sines and cosines become complex exponentials first." if (f * g).has(sp.sin, sp.cos) else ""


def _separated(f: sp.Expr, g: sp.Expr, time: Time, facts: Facts) -> dict[tuple[int, sp.Expr], sp.Expr]:
    """f(tau) g(t - tau) as a sum of functions of t times tau^n e^(r tau), keyed by (n, r).

    In discrete time, f[m] g[k - m] as a sum of functions of k times m^n r^m.
    """
    first, second = (normal_form(signal, time, facts).pieces[sp.S.Zero] for signal in (f, g))
    terms: dict[tuple[int, sp.Expr], sp.Expr] = {}
    for (m, p), a in first.items():
        for (n, q), b in second.items():
            if time.discrete:
                rate, mode = sp.S.One if is_zero(p - q, facts) else sp.expand(sp.radsimp(p / q)), q**k
            else:
                rate, mode = sp.expand(p - q), sp.exp(q * t)
            for taken in range(n + 1):
                key, share = (int(m) + taken, rate), sp.expand(a * b) * sp.binomial(n, taken) * (-1) ** taken
                terms[key] = terms.get(key, sp.S.Zero) + share * time.variable ** (n - taken) * mode
    return {key: outside for key, outside in terms.items() if outside != 0}


def _integrated(order: int, rate: sp.Expr) -> Node:
    """The integral of tau^order e^(rate tau) from 0 to t, by parts."""
    if rate == 0:
        return node(t ** (order + 1) / (order + 1))
    growth = call("exp", times(rate, t))
    if order == 0:
        return over(growth - 1, rate)
    shares = [(-1) ** n * sp.ff(order, n) for n in range(order + 1)]
    terms = [share * t ** (order - n) / rate ** (n + 1) for n, share in enumerate(shares)]
    return total([times(growth, total(terms)), -terms[-1]])


def summation_index(*signals: sp.Expr) -> sp.Symbol:
    return free_symbol(("m", "l", "nu", "mu"), sp.Tuple(*signals).free_symbols)


def summation_working(
    label: Node, f: sp.Expr, g: sp.Expr, result: sp.Expr, facts: Facts, names: tuple[str, str]
) -> Iterator[Block]:
    m = summation_index(f, g)

    def series(body: Node, meaning: Any = None) -> Node:
        return Total(body, equal(m, 0), node(k), meaning)

    general = signal_name(names[0], None, m, True) * signal_name(names[1], None, node(k) - m, True)
    yield chain(label, series(general), series(times(Put(f, k, node(m)), Put(g, k, node(k) - m))))
    yield say(f"Take what does not depend on {{}} out of the sum.{_about_waves(f, g)}", m)
    terms = _separated(f, g, DISCRETE, facts)
    values = {key: _summed(*key) for key in terms}
    inner = {(n, q): series(times(m**n, power(q, m) if q != 1 else 1), values[n, q].value()) for n, q in terms}
    yield chain(label, total(times(outside, inner[key]) for key, outside in terms.items()))
    orders = [n for n, ratio in terms if ratio != 1]
    if orders:
        q = sp.Symbol("q")
        formula = equal(series(node(q**m)), _summed(0, q))
        further = "A geometric sum is {}. For each factor {}, differentiate it by {} and multiply by {}."
        yield say(further, formula, m, q, q) if any(orders) else say("A geometric sum is {}.", formula)
    yield chain(label, total(times(outside, values[key]) for key, outside in terms.items()), result)


def _summed(order: int, ratio: sp.Expr) -> Node:
    """The sum of m^order ratio^m for m from 0 to k."""
    if ratio == 1:
        return node(sp.factor((sp.bernoulli(order + 1, k + 1) - sp.bernoulli(order + 1, 0)) / (order + 1)))
    if order == 0:
        return over(node(1) - power(ratio, k + 1), node(1) - ratio)
    # The sum is P(k + 1) ratio^(k + 1) - P(0), for the polynomial with ratio P(k + 1) - P(k) = k^order.
    c: dict[int, sp.Expr] = {}
    for n in reversed(range(order + 1)):
        carried = sp.Add(*(ratio * sp.binomial(higher, n) * value for higher, value in c.items()))
        c[n] = (int(n == order) - carried) / (ratio - 1)
    polynomial = sp.Add(*(value * sp.expand((k + 1) ** n) for n, value in c.items()))
    return total([times(polynomial, power(ratio, k + 1)), -c[0]])

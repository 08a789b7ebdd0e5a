"""The working of a convolution integral of exponentials."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.signals import normal_form
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Integral, Node, Put, call, name, node, over, times, total


def convolution_working(label: Node, f: sp.Expr, g: sp.Expr, result: sp.Expr, facts: Facts) -> Iterator[Any]:
    taken = {symbol.name for symbol in (f * g).free_symbols}
    tau = sp.Symbol(next(letter for letter in ("tau", "xi", "eta", "nu") if letter not in taken))

    def integral(body: Node) -> Node:
        return Integral(body, tau, node(0), node(t))

    yield chain(
        label,
        integral(name("f_1", None, tau) * name("f_2", None, node(t) - tau)),
        integral(times(Put(f, t, node(tau)), Put(g, t, node(t) - tau))),
    )
    waves = " Sines and cosines become complex exponentials first." * (f * g).has(sp.sin, sp.cos)
    yield say(f"Take what does not depend on {{}} out of the integral.{waves}", tau)
    terms = _separated(f, g, facts)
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


def _separated(f: sp.Expr, g: sp.Expr, facts: Facts) -> dict[tuple[int, sp.Expr], sp.Expr]:
    """f(tau) g(t - tau) as a sum of functions of t times tau^n e^(a tau), keyed by (n, a)."""
    first, second = (normal_form(signal, CONTINUOUS, facts).pieces[sp.S.Zero] for signal in (f, g))
    terms: dict[tuple[int, sp.Expr], sp.Expr] = {}
    for (m, p), a in first.items():
        for (n, q), b in second.items():
            for taken in range(n + 1):
                key = int(m) + taken, sp.expand(p - q)
                share = sp.expand(a * b) * sp.binomial(n, taken) * (-1) ** taken
                terms[key] = terms.get(key, sp.S.Zero) + share * t ** (n - taken) * sp.exp(q * t)
    return {key: outside for key, outside in terms.items() if outside != 0}


def _integrated(order: int, rate: sp.Expr) -> Node:
    """The integral of tau^order e^(rate tau) from 0 to t, by parts."""
    if rate == 0:
        return node(t ** (order + 1) / (order + 1))
    growth = call("exp", times(rate, t))
    if order == 0:
        return over(growth - 1, rate)
    shares = [(-1) ** n * sp.ff(order, n) for n in range(order + 1)]
    polynomial = total(
        over(share * t ** (order - n), node(rate) ** (n + 1) if n else rate) for n, share in enumerate(shares)
    )
    return times(growth, polynomial) - over(shares[-1], node(rate) ** (order + 1))

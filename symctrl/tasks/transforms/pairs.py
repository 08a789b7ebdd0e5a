"""The table of transform pairs, as data."""

from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.symbols import k, s, t, z
from symctrl.derivation.display import Node, call, joined, name, node, over, power

a, p, r, n, omega, beta, theta = sp.symbols("a p r n omega beta theta")


@dataclass(frozen=True)
class Pair:
    transform: Node
    signal: Node

    @property
    def shown(self) -> Node:
        return joined("↔", self.transform, self.signal)


_DECAY = sp.exp(-a * t)
_CIRCLE = power(s + a, 2) + power(omega, 2)
_HYPERBOLA = power(s + a, 2) - power(beta, 2)
_RING = node(z**2) - node(2) * r * z * sp.cos(theta) + r**2

LAPLACE = {
    "impulse": Pair(node(1), node(sp.DiracDelta(t))),
    "step": Pair(over(1, s), node(1)),
    "power": Pair(over(1, node(s) ** (n + 1)), over(t**n, call("factorial", n))),
    "exponential": Pair(over(1, s + a), node(_DECAY)),
    "repeated": Pair(over(1, node(s + a) ** (n + 1)), over(t**n, call("factorial", n)) * _DECAY),
    "fractional": Pair(over(1, node(s + a) ** n), over(t ** (n - 1), name("Gamma", sp.gamma(n), n)) * _DECAY),
    "cosine": Pair(over(s + a, _CIRCLE), node(_DECAY * sp.cos(omega * t))),
    "sine": Pair(over(omega, _CIRCLE), node(_DECAY * sp.sin(omega * t))),
    "cosh": Pair(over(s + a, _HYPERBOLA), node(_DECAY * sp.cosh(beta * t))),
    "sinh": Pair(over(beta, _HYPERBOLA), node(_DECAY * sp.sinh(beta * t))),
    "growing sine": Pair(over(s + a, _CIRCLE**2), over(t, 2 * omega) * _DECAY * sp.sin(omega * t)),
    "growing cosine": Pair(
        over(1, _CIRCLE**2), over(_DECAY, 2 * omega**3) * (node(sp.sin(omega * t)) - omega * t * sp.cos(omega * t))
    ),
}
Z = {
    "impulse": Pair(over(1, z**n), node(sp.KroneckerDelta(k, n))),
    "exponential": Pair(over(z, z - p), node(p**k)),
    "double": Pair(over(z, power(z - p, 2)), node(k * p ** (k - 1))),
    "repeated": Pair(over(z, node(z - p) ** (n + 1)), call("binomial", k, n) * p ** (k - n)),
    "cosine": Pair(over(node(z) * (node(z) - r * sp.cos(theta)), _RING), node(r**k * sp.cos(theta * k))),
    "sine": Pair(over(node(r) * z * sp.sin(theta), _RING), node(r**k * sp.sin(theta * k))),
}

"""The tables of transform pairs and rules, as data. Both directions quote them, and `symctrl table` prints them."""

from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.symbols import k, s, t, z
from symctrl.algebra.time import Time
from symctrl.derivation.display import (
    DOTS,
    Derivative,
    Integral,
    Name,
    Node,
    Total,
    call,
    equal,
    joined,
    name,
    node,
    over,
    power,
    signal_name,
)

a, p, r, n, omega, beta, theta = sp.symbols("a p r n omega beta theta")


@dataclass(frozen=True)
class Pair:
    transform: Node
    signal: Node

    @property
    def shown(self) -> Node:
        return joined("↔", self.transform, self.signal)

    @property
    def forward(self) -> Node:
        return joined("↔", self.signal, self.transform)


_DECAY = sp.exp(-a * t)
_CIRCLE = power(s + a, 2) + power(omega, 2)
_HYPERBOLA = power(s + a, 2) - power(beta, 2)
_RING = node(z**2) - node(2) * r * z * sp.cos(theta) + r**2
_UNIT_RING = node(z**2) - node(2) * z * sp.cos(theta) + 1

LAPLACE = {
    "impulse": Pair(node(1), node(sp.DiracDelta(t))),
    "step": Pair(over(1, s), node(1)),
    "ramp": Pair(over(1, s**2), node(t)),
    "monomial": Pair(over(call("factorial", n), node(s) ** (n + 1)), node(t**n)),
    "power": Pair(over(1, node(s) ** (n + 1)), over(t**n, call("factorial", n))),
    "exponential": Pair(over(1, s + a), node(_DECAY)),
    "damped monomial": Pair(over(call("factorial", n), node(s + a) ** (n + 1)), node(t**n) * _DECAY),
    "repeated": Pair(over(1, node(s + a) ** (n + 1)), over(t**n, call("factorial", n)) * _DECAY),
    "fractional": Pair(over(1, node(s + a) ** n), over(t ** (n - 1), name("Gamma", sp.gamma(n), n)) * _DECAY),
    "root": Pair(over(sp.gamma(n + 1), node(s) ** (n + 1)), node(t**n)),
    "damped root": Pair(over(sp.gamma(n + 1), node(s + a) ** (n + 1)), node(t**n) * _DECAY),
    "steady cosine": Pair(over(s, power(s, 2) + power(omega, 2)), node(sp.cos(omega * t))),
    "steady sine": Pair(over(omega, power(s, 2) + power(omega, 2)), node(sp.sin(omega * t))),
    "steady cosh": Pair(over(s, power(s, 2) - power(beta, 2)), node(sp.cosh(beta * t))),
    "steady sinh": Pair(over(beta, power(s, 2) - power(beta, 2)), node(sp.sinh(beta * t))),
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
    "step": Pair(over(z, z - 1), node(1)),
    "ramp": Pair(over(z, power(z - 1, 2)), node(k)),
    "exponential": Pair(over(z, z - p), node(p**k)),
    "damped ramp": Pair(over(p * z, power(z - p, 2)), node(k * p**k)),
    "double": Pair(over(z, power(z - p, 2)), node(k * p ** (k - 1))),
    "repeated": Pair(over(z, node(z - p) ** (n + 1)), call("binomial", k, n) * p ** (k - n)),
    "steady cosine": Pair(over(node(z) * (node(z) - sp.cos(theta)), _UNIT_RING), node(sp.cos(theta * k))),
    "steady sine": Pair(over(node(z) * sp.sin(theta), _UNIT_RING), node(sp.sin(theta * k))),
    "cosine": Pair(over(node(z) * (node(z) - r * sp.cos(theta)), _RING), node(r**k * sp.cos(theta * k))),
    "sine": Pair(over(node(r) * z * sp.sin(theta), _RING), node(r**k * sp.sin(theta * k))),
}


def _f(argument: sp.Expr | int, primes: int = 0) -> Node:
    return Name("f", None, (node(argument),), primes)


def _sample(index: sp.Expr | int, letter: str = "f") -> Node:
    return signal_name(letter, None, index, True)


_tau, _sigma, _T, _N, _m = sp.symbols("tau sigma T N m")
_Fs, _Fz = name("F", None, s), name("F", None, z)

LAPLACE_RULES = {
    "linearity": Pair(node(a) * _Fs + name("b") * name("G", None, s), node(a) * _f(t) + name("b") * name("g", None, t)),
    "damping": Pair(name("F", None, s + a), node(_DECAY) * _f(t)),
    "delay": Pair(call("exp", -a * s) * _Fs, _f(t - a) * sp.Heaviside(t - a)),
    "scaling": Pair(over(1, a) * name("F", None, over(s, a)), _f(a * t)),
    "derivative": Pair(node(s) * _Fs - _f(0), _f(t, 1)),
    "second derivative": Pair(node(s**2) * _Fs - node(s) * _f(0) - _f(0, 1), _f(t, 2)),
    "integral": Pair(over(_Fs, s), Integral(_f(_tau), _tau, node(0), node(t))),
    "multiplication": Pair(-Derivative(_Fs, s), node(t) * _f(t)),
    "division": Pair(Integral(name("F", None, _sigma), _sigma, node(s), node(sp.oo)), over(_f(t), t)),
    "convolution": Pair(
        _Fs * name("G", None, s), Integral(_f(_tau) * name("g", None, node(t) - _tau), _tau, node(0), node(t))
    ),
    "period": Pair(over(name("F_1", None, s), node(1) - call("exp", -_T * s)), equal(_f(t), _f(node(t) + _T))),
}
Z_RULES = {
    "linearity": Pair(
        node(a) * _Fz + name("b") * name("G", None, z), node(a) * _sample(k) + name("b") * _sample(k, "g")
    ),
    "damping": Pair(name("F", None, over(z, p)), node(p**k) * _sample(k)),
    "delay": Pair(node(z) ** -n * _Fz, _sample(k - n) * sp.Heaviside(k - n)),
    "backward shift": Pair(node(z) ** -1 * _Fz + _sample(-1), _sample(k - 1)),
    "forward shift": Pair(node(z) * _Fz - node(z) * _sample(0), _sample(k + 1)),
    "second forward shift": Pair(node(z**2) * _Fz - node(z**2) * _sample(0) - node(z) * _sample(1), _sample(k + 2)),
    "sum": Pair(over(z, z - 1) * _Fz, _sample(0) + DOTS + _sample(k)),
    "multiplication": Pair(-(node(z) * Derivative(_Fz, z)), node(k) * _sample(k)),
    "convolution": Pair(_Fz * name("G", None, z), Total(_sample(_m) * _sample(k - _m, "g"), equal(_m, 0), node(k))),
    "period": Pair(over(name("F_1", None, z), node(1) - node(z) ** -_N), equal(_sample(k), _sample(node(k) + _N))),
}


def pairs_of(time: Time) -> dict[str, Pair]:
    return Z if time.discrete else LAPLACE


def rule(key: str, time: Time) -> Node:
    """A property of the transform, from the signal to its transform."""
    return (Z_RULES if time.discrete else LAPLACE_RULES)[key].forward

"""Random plants of one input and one output, in the factors that exercises have."""

import control
import sympy as sp

from tests.campaign import typed
from tests.campaign.floats import fraction
from tests.campaign.typed import R, Typed, a, s, z

_STABLE = {
    s: [
        s + 1,
        s + 2,
        s + 5,
        2 * s + 1,
        s + R(1, 10),
        s + 20,
        s**2 + 2 * s + 5,
        s**2 + s + 1,
        s**2 + 3 * s + 1,
        s**2 + s / 10 + 4,
        s**3 + 4 * s**2 + 5 * s + 3,
        s + sp.sqrt(2),
        s + a,
    ],
    z: [z, 2 * z - 1, z - R(9, 10), 2 * z + 1, z - R(1, 5), z**2 - z + R(1, 2), 4 * z**2 + 1, 5 * z**3 - 2 * z + 1],
}
_OTHERS = {s: [s, s, s - 1, 1 - 2 * s, s**2 + 4, s**2 - s + 2], z: [z - 1, z - 1, z + 1, z - 2, z**2 + 1]}


def plant(rng, stable=0.7, discrete=0.25):
    """Mostly stable factors, as exercises have them."""
    x = z if rng.random() < discrete else s
    below = [rng.choice(_STABLE[x] if rng.random() < stable else _OTHERS[x]) for _ in range(rng.randint(1, 3))]
    above = [rng.choice(_STABLE[x][:8] + _OTHERS[x][2:]) for _ in range(rng.choice([0, 0, 1, 1, 2]))]
    while sp.degree(sp.Mul(*above), x) > sp.degree(sp.Mul(*below), x):
        above.pop()
    factor = rng.choice([1, 1, 2, 10, R(1, 2), R(1, 10), -1])
    top, bottom = (" ".join(f"({typed.written(sp.S(f))})" for f in side) for side in ([factor, *above], below))
    G = Typed(f"{top}/({bottom})", factor * sp.Mul(*above) / sp.Mul(*below))
    G.cancels = sp.gcd(sp.Mul(*above), sp.Mul(*below)).has(x)
    return G


def variable(givens):
    return z if givens["G"].value.has(z) or "z" in givens["G"] else s


def as_control(givens):
    return control.tf(*fraction(givens["G"].value, variable(givens)), variable(givens) == z)

"""A transfer function on the imaginary axis or the unit circle."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symctrl.algebra.field import Field, Polynomial
from symctrl.algebra.loops.real_roots import cosine_roots, positive_roots
from symctrl.algebra.loops.signs import positive_square_root
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio

omega = sp.Symbol("omega")


def on_boundary(first: Polynomial, second: Polynomial, discrete: bool) -> tuple[Polynomial, Polynomial]:
    """`(a, b)` such that `first` times the conjugate of `second` is a + j w b.

    On the axis a and b are polynomials in omega^2 and w is omega; on the circle they are polynomials in
    cos(omega) and w is sin(omega). They stay in the ring of the arguments, whose variable takes that meaning.
    """
    ring = first.ring
    x, real, imaginary = ring.gens[0], ring.zero, ring.zero
    if not discrete:
        mirrored = ring.from_dict({(n,): -c if n % 2 else c for (n,), c in second.items()})
        for (n,), c in (first * mirrored).items():
            term = ring.term_new((n // 2,), -c if n // 2 % 2 else c)
            real, imaginary = (real, imaginary + term) if n % 2 else (real + term, imaginary)
        return real, imaginary
    cosines, sines = [ring.one, x], [ring.zero, ring.one]  # cos(n omega) and sin(n omega)/sin(omega)
    for _ in range(max(first.degree(), second.degree(), 0)):
        for series in (cosines, sines):
            series.append(2 * x * series[-1] - series[-2])
    for (n,), a in first.items():
        for (m,), b in second.items():
            real += cosines[abs(n - m)].mul_ground(a * b)
            imaginary += sines[abs(n - m)].mul_ground(a * b if n >= m else -a * b)
    return real, imaginary


@dataclass(frozen=True, eq=False)
class Boundary:
    """G = (real + j `odd` imaginary)/bottom and |G|^2 = top/bottom, with polynomials in `even`."""

    field: Field
    real: Polynomial
    imaginary: Polynomial
    top: Polynomial
    bottom: Polynomial
    discrete: bool

    @classmethod
    def of(cls, G: Ratio, discrete: bool) -> "Boundary":
        """The polynomials keep the scale with which G was written."""
        above, below = G.top.mul_ground(G.lead), G.bottom.mul_ground(G.lead)
        squares = (on_boundary(poly, poly, discrete)[0] for poly in (above, below))
        return cls(G.field, *on_boundary(above, below, discrete), next(squares), next(squares), discrete)

    @cached_property
    def even(self) -> sp.Expr:
        return sp.cos(omega) if self.discrete else omega**2

    @cached_property
    def odd(self) -> sp.Expr:
        return sp.sin(omega) if self.discrete else omega

    @cached_property
    def place(self) -> sp.Expr:
        """The value of s or z at the frequency omega."""
        return sp.exp(sp.I * omega) if self.discrete else sp.I * omega

    def expr(self, poly: Polynomial) -> sp.Expr:
        """One of the polynomials as a function of omega."""
        return self.field.to_polynomial(poly, self.even)

    def roots(self, poly: Polynomial, premises: Premises, presuming: bool = False) -> list[Pole]:
        """The values of `even` at which a polynomial vanishes, by rising frequency, without 0 and pi."""
        if not self.discrete:
            return positive_roots(poly, self.field, premises, presuming)
        return cosine_roots(poly, self.field, premises)[::-1]

    def frequency(self, root: Pole, premises: Premises) -> sp.Expr:
        """The omega that belongs to one of `roots`."""
        return sp.acos(root.value) if self.discrete else positive_square_root(root.value, premises)

    @property
    def last(self) -> sp.Expr:
        """The highest frequency."""
        return sp.pi if self.discrete else sp.oo

    @property
    def is_all_pass(self) -> bool:
        """Whether the gain is 1 at every frequency."""
        return bool(self.top == self.bottom)

    @cached_property
    def slope(self) -> Polynomial:
        """What has the sign of the slope of |G| against the frequency."""
        x = self.top.ring.gens[0]
        change = self.top.diff(x) * self.bottom - self.top * self.bottom.diff(x)
        return -change if self.discrete else change

    def first_sign(self, poly: Polynomial, premises: Premises) -> int:
        """The sign of a polynomial just above the frequency 0."""
        x = poly.ring.gens[0]
        near = poly.compose(x, 1 - x) if self.discrete else poly
        return premises.sign(self.field.expr(near[min(near)])) if near else 0

"""A field with one root of an irreducible polynomial adjoined.

sympy's `FiniteExtension` divides by Euclid's algorithm, which swells badly with parameters.
"""

from collections.abc import Sequence
from typing import Any

from sympy.polys.domains.field import Field as SympyField
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Element


class Extension(SympyField):
    """`lower` gives root^n as a combination of 1, root, ..., root^(n-1)."""

    rep = "Extension"

    def __init__(self, ground: Any, lower: Sequence[Element]) -> None:
        self.ground, self.lower = ground, tuple(lower)
        self.zero, self.one = self.element([]), self.element([ground.one])
        self.root = self.element([ground.zero, ground.one])

    def element(self, coordinates: Sequence[Element]) -> "_Residue":
        return _Residue((*coordinates, *[self.ground.zero] * (len(self.lower) - len(coordinates))), self)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)


class _Residue:
    """A polynomial in the root, by its coefficients from the constant up."""

    __slots__ = ("coordinates", "domain")

    def __init__(self, coordinates: tuple[Element, ...], domain: Extension) -> None:
        self.coordinates, self.domain = coordinates, domain

    def __bool__(self) -> bool:
        return any(self.coordinates)

    def __neg__(self) -> "_Residue":
        return _Residue(tuple(-c for c in self.coordinates), self.domain)

    def __add__(self, other: "_Residue") -> "_Residue":
        return _Residue(tuple(a + b for a, b in zip(self.coordinates, other.coordinates, strict=True)), self.domain)

    def __radd__(self, zero: int) -> "_Residue":
        """For `sum`."""
        return self

    def __sub__(self, other: "_Residue") -> "_Residue":
        return self + -other

    def __mul__(self, other: "_Residue") -> "_Residue":
        lower, degree = self.domain.lower, len(self.coordinates)
        product = [self.domain.ground.zero] * (2 * degree - 1)
        for i, a in enumerate(self.coordinates):
            for j, b in enumerate(other.coordinates if a else ()):
                if b:
                    product[i + j] += a * b
        while len(product) > degree:
            top = product.pop()
            for j, c in enumerate(lower if top else (), len(product) - degree):
                if c:
                    product[j] += top * c
        return _Residue(tuple(product), self.domain)

    def __truediv__(self, other: "_Residue") -> "_Residue":
        return self * other.inverse()

    def __pow__(self, exponent: int) -> "_Residue":
        base = self if exponent >= 0 else self.inverse()
        result = base if exponent else self.domain.one
        for bit in f"{abs(exponent):b}"[1:]:
            result = result * result * base if bit == "1" else result * result
        return result

    def multiplication(self) -> DomainMatrix:
        """Multiplying by this element, as a matrix whose columns are its products with 1, root, root^2, ..."""
        columns = [self]
        while len(columns) < len(self.coordinates):
            columns.append(self.domain.root * columns[-1])
        return DomainMatrix([list(c.coordinates) for c in columns], (len(columns),) * 2, self.domain.ground).transpose()

    def inverse(self) -> "_Residue":
        ground, (constant, *others) = self.domain.ground, self.coordinates
        if not any(others):
            return self.domain.element([ground.one / constant])
        if len(others) == 1:
            (slope,), (product, total) = others, self.domain.lower
            conjugate = constant + slope * total
            norm = constant * conjugate - slope * slope * product
            return _Residue((conjugate / norm, -slope / norm), self.domain)
        unit = DomainMatrix([[c] for c in self.domain.one.coordinates], (len(self.coordinates), 1), ground)
        solved = self.multiplication().hstack(unit).rref()[0]
        return _Residue(tuple(row[-1] for row in solved.to_list()), self.domain)

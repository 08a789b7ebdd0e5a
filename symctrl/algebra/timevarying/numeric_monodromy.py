"""A monodromy matrix, its eigenvalues and its logarithm in numbers, where they have no closed form."""

from functools import cached_property
from itertools import combinations
from typing import Any

import sympy as sp

from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.timevarying import pieces
from symctrl.algebra.timevarying.monodromy import CLOSE
from symctrl.algebra.timevarying.stepping import stepped
from symctrl.errors import SymctrlError

DIGITS = 15
_KEPT_DIGITS = 20  # of the monodromy matrix, so that its eigenvalues have theirs
# Parts of a number that are smaller than this share of the largest are rounding noise.
_EXACT_NOISE, _INTEGRATED_NOISE = 1e-30, 1e-17
_CLEAR_OF_NOISE = 1e11  # how far above the noise an eigenvalue must be for its logarithm to have digits


def integrated(A: sp.ImmutableMatrix, T: sp.Expr, point: Point, digits: int, parts: int) -> Any:
    """Phi(T, 0) as an mpmath matrix, from about `parts` steps or more."""
    found, M = pieces.pieces(pieces.unrolled(A, t, T), CONTINUOUS, sp.S.Zero, Premises(), T), point.mp.eye(A.rows)
    for (begin, own), end in zip(found, pieces.ends(found, T), strict=True):
        try:
            M = stepped(own, t, begin, end, point, digits, max(parts // len(found), 2)) * M
        except NoValue:
            raise SymctrlError("A has no value at some time within the period.") from None
    return M


def numeric_monodromy(A: sp.ImmutableMatrix, T: sp.Expr) -> sp.ImmutableMatrix:
    return _decimals(integrated(A, T, Point({}, 30), _KEPT_DIGITS, parts=8), 10.0 ** (1 - _KEPT_DIGITS), _KEPT_DIGITS)


def _decimal(value: Any, noise: Any, digits: int = DIGITS) -> sp.Expr:
    real, imaginary = (sp.Float(str(part), digits) if abs(part) > noise else 0 for part in (value.real, value.imag))
    return real + sp.I * imaginary


def _decimals(matrix: Any, share: float = _INTEGRATED_NOISE, digits: int = DIGITS) -> sp.ImmutableMatrix:
    noise = max(map(abs, matrix)) * share
    return sp.ImmutableMatrix(matrix.rows, matrix.cols, [_decimal(entry, noise, digits) for entry in matrix])


class Eigensystem:
    """The eigenvalues and the eigenvectors of the monodromy matrix M of a period T."""

    def __init__(self, M: sp.ImmutableMatrix, T: sp.Expr) -> None:
        if M.free_symbols:
            raise SymctrlError(
                "The multipliers are the roots of a polynomial of degree 3 or more, or of a complex one, and I find "
                'those only for numbers. Give the parameters values, as in assume="a = 1".'
            )
        self.M, self.T, self.is_exact, self._point = M, T, not M.has(sp.Float), Point({}, 80)
        mp = self._point.mp
        values, self._vectors = mp.eig(self._point(M)) if M.rows > 1 else ([self._point(M[0])], mp.eye(1))
        self.radius = max(map(abs, values))
        self._noise = self.radius * (_EXACT_NOISE if self.is_exact else _INTEGRATED_NOISE)
        self._values = [mp.mpc(value.real, value.imag if abs(value.imag) > self._noise else 0) for value in values]
        self._are_apart = all(abs(a - b) > CLOSE * max(abs(a), abs(b)) for a, b in combinations(self._values, 2))

    @property
    def roots(self) -> tuple[sp.Expr, ...]:
        """By falling real part, then by falling imaginary part."""
        steps = self._noise or 1
        ordered = sorted(self._values, key=lambda value: (-self._point.mp.nint(value.real / steps), -value.imag))
        return tuple(_decimal(value, self._noise) for value in ordered)

    @property
    def doubt(self) -> Any:
        """How far the size of a multiplier may be off. Those that nearly coincide have half the digits."""
        if self.is_exact:
            return 1e-18
        return max(map(abs, self._point(self.M))) * (1e-15 if self._are_apart else 1e-8)

    @property
    def has_logarithm(self) -> bool:
        """Whether the digits are enough for it."""
        return self._are_apart and min(map(abs, self._values)) >= self._noise * _CLEAR_OF_NOISE

    @cached_property
    def _exponents(self) -> list[Any]:
        return [self._point.mp.log(value) / self._point(self.T) for value in self._values]

    @cached_property
    def _inverse(self) -> Any:
        return self._vectors**-1

    def _with_eigenvalues(self, values: list[Any]) -> Any:
        return self._vectors * self._point.mp.diag(values) * self._inverse

    def logarithm(self) -> sp.ImmutableMatrix:
        """R = ln(M)/T."""
        return _decimals(self._with_eigenvalues(self._exponents))

    def times_root(self, left: sp.MatrixBase, count: int) -> sp.ImmutableMatrix:
        """A matrix times a power of the principal root M^(1/T)."""
        powers = [self._point.mp.exp(exponent * count) for exponent in self._exponents]
        return _decimals(self._point(left) * self._with_eigenvalues(powers))

    def unwinding(self) -> sp.ImmutableMatrix:
        """e^(-Rt), in waves where R is real. Its product with Phi cancels as many digits as the multipliers spread."""
        mp, is_real, result = self._point.mp, not self.logarithm().has(sp.I), sp.ImmutableMatrix.zeros(*self.M.shape)
        digits = DIGITS + int(mp.log10(self.radius / min(map(abs, self._values))))
        for n, exponent in enumerate(self._exponents):
            Z = self._vectors[:, n] * self._inverse[n, :]
            rate, speed = (_decimal(part, _EXACT_NOISE, digits) for part in (exponent.real, exponent.imag))
            if is_real:
                even, odd = (_decimals(Z.apply(part), _EXACT_NOISE, digits) for part in (mp.re, mp.im))
                result += sp.exp(-rate * t) * (even * sp.cos(speed * t) + odd * sp.sin(speed * t))
            else:
                result += _decimals(Z, _EXACT_NOISE, digits) * sp.exp(-(rate + sp.I * speed) * t)
        return result

"""The digits of a polynomial's roots, to any precision."""

import cmath
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import mpmath
from sympy import ZZ
from sympy.polys.rootisolation import dup_isolate_real_roots_sqf

from symctrl.errors import SymctrlError

_ORDERING_DIGITS = 60


@cache
def context(digits: int) -> Any:
    """An mpmath context of our own, so that the user's `mp.dps` is neither read nor changed."""
    result = mpmath.mp.clone()
    result.dps = digits
    return result


def numeric_roots(coefficients: Sequence[Any], digits: int) -> list[Any]:
    """All roots of a polynomial without repeated roots, in no particular order."""
    return list(_numeric_roots(tuple(coefficients), digits))


@lru_cache(maxsize=1024)
def _numeric_roots(coefficients: tuple[Any, ...], digits: int) -> list[Any]:
    """Each root of a polynomial with parameters or surds asks again, at every point."""
    mp = context(digits)
    if len(coefficients) > 1 and not coefficients[-1]:
        return [mp.zero, *numeric_roots(coefficients[:-1], digits)]
    start = _rough_roots([mp.mpc(c) / coefficients[0] for c in coefficients])
    for effort in (1, 4, 16):
        try:
            extra = effort * (4 * digits + 8 * len(coefficients))
            roots = mp.polyroots(coefficients, 100 * effort, cleanup=False, extraprec=extra, roots_init=start)
        except mp.NoConvergence:
            continue
        # Noise in the imaginary part of a negative root would pick either side of a branch cut.
        noise = 0 if any(mp.mpc(c).imag for c in coefficients) else mp.mpf(10) ** -digits
        return [mp.mpc(root.real) if abs(root.imag) < noise * abs(root) else root for root in roots]
    raise SymctrlError("Some roots lie too close together to be told apart numerically.")


def _rough_roots(monic: list[Any]) -> list[complex] | None:
    """Aberth's iteration in machine floats: a start that saves mpmath most of its slow steps."""
    degree = len(monic) - 1
    if degree < 2:
        return None
    radius = float(abs(monic[-1]) ** (1 / degree))
    if not 1e-100 < radius < 1e100:
        return None
    scaled = [complex(c / mpmath.mpf(radius) ** i) for i, c in enumerate(monic)]
    roots = [cmath.rect(1.1, 0.4 + 2 * cmath.pi * i / degree) for i in range(degree)]
    try:
        for _ in range(80):
            largest = 0.0
            for i, root in enumerate(roots):
                value = slope = 0j
                for coefficient in scaled:
                    value, slope = value * root + coefficient, slope * root + value
                repulsion = sum(1 / (root - other) for j, other in enumerate(roots) if j != i)
                change = value / (slope - value * repulsion)
                roots[i] -= change
                largest = max(largest, abs(change / root))
            if largest < 1e-13:
                break
    except (ZeroDivisionError, OverflowError):
        return None
    return [radius * root for root in roots] if all(map(cmath.isfinite, roots)) else None


@lru_cache(maxsize=512)
def count_real_roots(coefficients: tuple[int, ...]) -> int:
    """Exactly how many roots of a square-free polynomial are real."""
    return len(dup_isolate_real_roots_sqf([ZZ(c) for c in coefficients], ZZ))


@lru_cache(maxsize=512)
def _ordered_roots(coefficients: tuple[int, ...]) -> tuple[int, tuple[Any, ...]]:
    """The roots in the order of `CRootOf`, and the number of digits that tell them apart."""
    real_count = count_real_roots(coefficients)
    digits = _ORDERING_DIGITS
    while True:
        mp = context(digits)
        roots = sorted(numeric_roots(coefficients, digits), key=lambda root: abs(root.imag))
        gap = mp.mpf(10) ** (-digits // 2)
        if all(abs(a - b) > gap * max(1, abs(a)) for i, a in enumerate(roots) for b in roots[:i]):
            break
        digits *= 2
    real = sorted(root.real for root in roots[:real_count])
    upper = [root for root in roots[real_count:] if root.imag > 0]
    upper.sort(key=lambda root: (mp.nint(root.real / gap), root.imag))
    return digits, (*real, *(one for root in upper for one in (root.conjugate(), root)))


@lru_cache(maxsize=4096)
def root_digits(coefficients: tuple[int, ...], index: int, digits: int) -> Any:
    """One root of an irreducible polynomial: real roots rising, then pairs by rising real part."""
    known, roots = _ordered_roots(coefficients)
    mp = context(digits + known)
    root = mp.convert(roots[index])
    # Only an even polynomial can be irreducible and have roots on the imaginary axis.
    imaginary = not any(coefficients[1::2]) and abs(root.real) < mp.mpf(10) ** (-known // 2) * abs(root)
    for _ in range((2 * digits // known).bit_length() + 1):
        value, slope = mp.polyval(list(coefficients), root, derivative=True)
        root -= value / slope
    return context(digits).convert(mp.mpc(0, root.imag) if imaginary else root)

"""Matrices and polynomials as a person would type them. sympy's printer may change, and a seed's text must not."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp


def matrix(value: sp.Matrix) -> str:
    return "[" + "; ".join(" ".join(map(str, row)) for row in value.tolist()) + "]"


def total(terms: Iterable[tuple[Any, str]]) -> str:
    """A sum of numbers times names, without its zeros and ones."""
    text = "".join((" - " if number < 0 else " + ") + _term(abs(number), name) for number, name in terms if number)
    return ("-" * text.startswith(" -") + text[3:]) or "0"


def _term(size: Any, name: str) -> str:
    if not name or size == 1:
        return name or str(size)
    factor = str(size) if sp.S(size).is_Integer else f"({size})"
    return f"{factor} {name}" if name.startswith("e") else factor + name


def power(base: str, exponent: int) -> str:
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{exponent}"


def polynomial(value: sp.Expr, x: sp.Symbol) -> str:
    coefficients = sp.Poly(value, x).all_coeffs()
    return total((c, power(x.name, len(coefficients) - 1 - i)) for i, c in enumerate(coefficients))


def _product(factors: Sequence[sp.Expr], x: sp.Symbol) -> str:
    """The factors side by side, with a bare power of the variable first."""
    counts = Counter(sorted((sp.expand(factor) for factor in factors), key=lambda factor: factor != x))
    return "".join(power(x.name if f == x else f"({polynomial(f, x)})", n) for f, n in counts.items())


def fraction(top: sp.Expr, factors: Sequence[sp.Expr], x: sp.Symbol) -> str:
    """Over the product of `factors`, which stay apart."""
    above, below = polynomial(top, x), _product(factors, x)
    above = f"({above})" if " " in above or "/" in above else above
    return f"{above}/{below}" if len({sp.expand(factor) for factor in factors}) == 1 else f"{above}/({below})"


def roots(values: Sequence[sp.Expr]) -> str:
    """In ASCII, which any console can pass on to a file."""
    parts = [sp.S(value).as_real_imag() for value in values]
    return ", ".join(total([(real, ""), (imaginary, "j")]) for real, imaginary in parts)


def exponential(rate: Any) -> str:
    return f"e^({total([(rate, 't')])})" if rate else ""

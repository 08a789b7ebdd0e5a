"""Sums and products over a range of whole numbers, in closed form."""

import sympy as sp
from sympy.concrete.gosper import gosper_term

from symctrl.algebra.field import coefficients_in, factored, tidy
from symctrl.algebra.premises import Premises
from symctrl.algebra.timevarying.arguments import moving_powers, slope_of
from symctrl.algebra.timevarying.elementary import (
    WAVES,
    Powers,
    flat,
    is_plain,
    linearized,
    monomial,
    simplified,
    terms_of,
)
from symctrl.algebra.timevarying.phasors import complex_product, with_wave

_HIGHEST_DEGREE, _MOST_SYMBOLS = 6, 3  # beyond these, Gosper's algorithm is slow
_LONGEST_SHIFT = 12  # between two factors that are tried against each other


def antidifference(f: sp.Expr, j: sp.Symbol, premises: Premises) -> sp.Expr | None:
    """F with F(j + 1) - F(j) = f(j), or None."""
    found, left = [], []
    for powers, c in linearized(terms_of(f), lambda wave: wave.has(j)).items():
        F = _geometric(powers, c, j, premises)
        if F is None:
            left.append(c * monomial(powers))
        else:
            found.append(F)
    while left:
        first, *others = left
        alike = [first, *(term for term in others if is_plain(_cancelled(term / first)))]
        F = _telescoped(tidy(sp.Add(*(_cancelled(term / first) for term in alike))) * first, j)
        if F is None:
            return None
        found.append(F)
        left = [term for term in others if term not in alike]
    return sp.Add(*found)


def _geometric(powers: Powers, c: sp.Expr, j: sp.Symbol, premises: Premises) -> sp.Expr | None:
    """A polynomial times r^j, perhaps times a wave."""
    moving = moving_powers(powers, j)
    waves = [base for base, e in moving if isinstance(base, WAVES) and e == 1]
    slopes = {base: slope for base, e in moving if not base.has(j) and (slope := slope_of(e, j))}
    wave, c = waves[0] if waves else None, flat(c)
    speed = slope_of(wave.args[0], j) if wave else sp.S.Zero
    if len(waves) > 1 or len(waves) + len(slopes) < len(moving) or speed is None or not coefficients_in(c, j):
        return None
    radius, envelope = sp.Mul(*(base**slope for base, slope in slopes.items())), monomial(powers - {(wave, sp.S.One)})
    differences = []
    while c != 0:
        differences.append(c)
        c = flat(c.xreplace({j: j + 1}) - c)
    ratio = radius * sp.cos(speed), radius * sp.sin(speed)
    size = simplified(radius**2 - 2 * ratio[0] + 1 if wave else radius - 1)
    if size == 0:
        counts = (sp.Mul(*((j - m) / (m + 1) for m in range(n + 1))) for n in range(len(differences)))
        steady = envelope * (wave or 1)
        return steady * sp.Add(*(d.xreplace({j: sp.S.Zero}) * n for d, n in zip(differences, counts, strict=True)))
    premises.nonzero(size)
    inverse = ((ratio[0] - 1) / size, -ratio[1] / size) if wave else (1 / size, sp.S.Zero)
    weight, parts = inverse, []
    for difference in differences:
        parts.append(difference * with_wave(weight, wave))
        weight = complex_product(complex_product(weight, inverse), (-ratio[0], -ratio[1]))
    return sp.Add(*parts) * envelope


def _cancelled(expr: sp.Expr) -> sp.Expr:
    """With quotients of factorials worked out."""
    return simplified(lowest_factorials(expr))


def _telescoped(f: sp.Expr, j: sp.Symbol) -> sp.Expr | None:
    """By Gosper's algorithm, for a small term whose successive values have a rational quotient."""
    quotient = _cancelled(f.xreplace({j: j + 1}) / f)
    if not is_plain(quotient) or len(quotient.free_symbols) > _MOST_SYMBOLS:
        return None
    if any(len(coefficients_in(flat(part), j)) > _HIGHEST_DEGREE + 1 for part in sp.fraction(tidy(quotient))):
        return None
    multiplier = gosper_term(f, j)
    return None if multiplier is None else tidy(multiplier * f)


def antiquotient(f: sp.Expr, j: sp.Symbol, low: sp.Expr, high: sp.Expr, premises: Premises) -> sp.Expr | None:
    """The product of f(j) for low <= j < high. None without a formula, and nan if a factor is zero or infinite."""
    terms = terms_of(f)
    if not f.has(j):
        return f ** (high - low)
    if len(terms) != 1:
        return None
    ((powers, c),) = terms.items()
    number, factors = factored(c)
    steady, result, curved = [number], [], {}
    for base, e in [*powers, *((factor, sp.Integer(count)) for factor, count in factors.items())]:
        if not base.has(j) and not e.has(j):
            steady.append(base**e)
        elif not base.has(j) and (F := antidifference(e, j, premises)) is not None:
            result.append(base ** flat(F.xreplace({j: high}) - F.xreplace({j: low})))
        elif not e.has(j) and (slope := slope_of(base, j)):
            steady.append(slope**e)
            result.append(_rising(base.xreplace({j: sp.S.Zero}) / slope, low, high) ** e)
        elif is_plain(base) and e.is_Integer:
            curved[base] = e
        else:
            return None
    while curved:  # q(j + m)/q(j) telescopes
        base, e = curved.popitem()
        shifts = {flat(base.xreplace({j: j + m})): m for m in range(-_LONGEST_SHIFT, _LONGEST_SHIFT + 1)}
        other = next((other for other in curved if flat(other) in shifts and curved[other] == -e), None)
        if other is None:
            return None
        del curved[other]
        m = shifts[flat(other)]
        for n in range(min(m, 0), max(m, 0)):
            result.append((base.xreplace({j: low + n}) / base.xreplace({j: high + n})) ** (e if m > 0 else -e))
    return lowest_factorials(sp.Mul(*result)) * sp.Mul(*steady) ** (high - low)


def _rising(offset: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The product of j + offset; nan where one of the factors is zero, since the quotient then does not hold."""
    if (low + offset).is_Integer and low + offset <= 0:
        return sp.nan
    if offset.is_Integer:
        return sp.factorial(high + offset - 1) / sp.factorial(low + offset - 1)
    return sp.gamma(high + offset) / sp.gamma(low + offset)


def lowest_factorials(expr: sp.Expr) -> sp.Expr:
    """Factorials whose arguments differ by whole numbers, in terms of the lowest: (k + 1)!/k! is k + 1."""
    families: dict[tuple[object, ...], list[sp.Expr]] = {}
    for atom in expr.atoms(sp.factorial, sp.gamma):
        constant, rest = flat(atom.args[0]).as_coeff_Add()
        families.setdefault((atom.func, rest, constant % 1), []).append(atom)
    changes = {}
    for members in families.values():
        lowest = min(members, key=lambda atom: flat(atom.args[0]).as_coeff_Add()[0])
        first = lowest.args[0] + int(isinstance(lowest, sp.factorial))
        for atom in members:
            gap = flat(atom.args[0] - lowest.args[0])
            if 0 < gap <= _LONGEST_SHIFT:
                changes[atom] = lowest * sp.Mul(*(first + n for n in range(gap)))
    return expr.xreplace(changes)

"""The order in which books write terms and factors."""

from dataclasses import dataclass
from functools import lru_cache
from math import exp, log, prod
from typing import Any

import sympy as sp

from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import bound, s, z
from symctrl.derivation.letters import GREEK

POLYNOMIAL_VARIABLES = (bound, s, z)
_WAVES = (sp.cos, sp.cosh, sp.sin, sp.sinh)
_SWITCHES = (sp.Heaviside, sp.DiracDelta, sp.KroneckerDelta)
_LARGEST_EXPONENT = 700
_GREEK_RANK = {name: rank for rank, name in enumerate(GREEK)}


@lru_cache(maxsize=8192)
def _symbols(expr: sp.Basic) -> frozenset[sp.Symbol]:
    if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.Function):
        return frozenset().union(*map(_symbols, expr.args))
    return frozenset(expr.free_symbols)


def mentions(expr: sp.Basic, *symbols: sp.Symbol) -> bool:
    return not _symbols(expr).isdisjoint(symbols)


def _typical(expr: sp.Expr, fixed: tuple[sp.Symbol, int] | None = None) -> float:
    """A stand-in value, with each parameter a little larger than the one before it in the alphabet."""
    try:
        return float(f"{_stand_in(expr, fixed).real:.12g}")  # rounding noise must not break a tie
    except ArithmeticError:
        return 0.0


@lru_cache(maxsize=4096)
def _stand_in(expr: sp.Expr, fixed: tuple[sp.Symbol, int] | None) -> complex:
    if expr.is_Number:
        return float(expr)
    if expr.is_Symbol:
        if fixed and expr == fixed[0]:
            return fixed[1]
        return 1 + sum(ord(c) / 200**i for i, c in enumerate(expr.name[:4], 1))
    if expr.is_Add or expr.is_Mul:
        values = [_stand_in(argument, fixed) for argument in expr.args]
        return sum(values) if expr.is_Add else prod(values)
    if expr.is_Pow:
        return _stand_in(expr.base, fixed) ** _stand_in(expr.exp, fixed)
    return 1j if expr is sp.I else complex(Point({x: _stand_in(x, fixed) for x in expr.free_symbols}, 15)(expr))


@dataclass(slots=True)
class _LastResort:
    """sympy's own order, which is slow, and is worked out only where all else is equal."""

    expr: sp.Basic

    def __lt__(self, other: "_LastResort") -> bool:
        return bool(self.expr.sort_key() < other.expr.sort_key())


@lru_cache(maxsize=4096)
def _name_key(symbol: sp.Symbol) -> tuple[Any, ...]:
    stem = symbol.name.rstrip("0123456789").split("_")[0]
    return _GREEK_RANK.get(stem, -1), symbol.name.lower(), symbol.name


@lru_cache(maxsize=4096)
def is_signal(factor: sp.Expr, time: sp.Symbol) -> bool:
    """Whether a factor is a function of time other than a power of it."""
    base, exponent = factor.as_base_exp()
    if base.is_Add and exponent.is_number:
        return any(is_signal(part, time) for term in base.args for part in sp.Mul.make_args(term))
    return (base.is_Function or not exponent.is_number) and mentions(factor, time)


def sorted_terms(expr: sp.Add, time: sp.Symbol) -> list[sp.Expr]:
    symbols = _symbols(expr)
    variable = next((x for x in POLYNOMIAL_VARIABLES if x in symbols), None)
    if variable is not None and time not in symbols:
        return sorted(expr.args, key=lambda term: (_transform_key(term, variable), _plain_key(term)))
    if time in symbols:
        rising = any(is_signal(factor, time) for term in expr.args for factor in sp.Mul.make_args(term))
        terms = sorted(expr.args, key=lambda term: (_time_key(term, time, rising), _plain_key(term)))
        if rising:
            return terms
    else:
        terms = sorted(expr.args, key=_plain_key)
    positive = next((term for term in terms if not term.as_coeff_Mul()[0].is_extended_negative), None)
    is_long_polynomial = len(terms) > 2 and time in symbols  # 1 - t, but not t² - t³ - t + 1
    if positive is not None and not is_long_polynomial and not any(_plain_key(positive)[:2]):
        terms.remove(positive)
        terms.insert(0, positive)
    return terms


@lru_cache(maxsize=4096)
def _plain_key(term: sp.Expr) -> tuple[Any, ...]:
    """Imaginary parts and roots go last; otherwise by falling degree, then by the alphabet."""
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(term)]
    powers = sorted(
        (_name_key(base), -float(exponent)) for base, exponent in factors if base.is_Symbol and exponent.is_Number
    )
    rooted = any(exponent.is_Rational and not exponent.is_Integer for _, exponent in factors)
    degree = sum(min(power, 0) for _, power in powers) - sum(bool(_symbols(b)) for b, _ in factors if not b.is_Symbol)
    return sp.I in sp.Mul.make_args(term), rooted, degree, powers, term.is_Number is False, _LastResort(term)


@lru_cache(maxsize=4096)
def _transform_key(term: sp.Expr, variable: sp.Symbol) -> tuple[Any, ...]:
    """Falling powers; then partial fractions by their poles; delays last."""
    delay, degree, pole = 0.0, 0.0, (0.0, 0.0, 0.0)
    below = False
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if isinstance(factor, sp.exp):
            delay -= _typical(factor.exp.coeff(variable))
        elif mentions(base, variable) and exponent.is_Number:
            if exponent < 0:
                below, pole = True, (*_pole_key(base, variable), -float(exponent))
            else:
                degree += float(exponent)
    return delay, below, pole, -degree


@lru_cache(maxsize=4096)
def _pole_key(base: sp.Expr, variable: sp.Symbol) -> tuple[float, float]:
    """Minus the mean of the roots, and the degree."""
    coefficients: dict[sp.Expr, float] = {}
    for term in sp.Add.make_args(base):
        coefficient, exponent = term.as_coeff_exponent(variable)
        if mentions(coefficient, variable) or not exponent.is_Rational:
            inner = next((p.base for p in term.atoms(sp.Pow) if p.base.is_Add and mentions(p.base, variable)), None)
            return (_pole_key(inner, variable)[0], 2) if inner is not None else (0.0, 2)
        coefficients[exponent] = coefficients.get(exponent, 0.0) + _typical(coefficient)
    degree = max(coefficients)
    lead = coefficients[degree] * float(degree)
    return (coefficients.get(degree - 1, 0.0) / lead if lead else 0.0), float(degree)


@lru_cache(maxsize=4096)
def _time_key(term: sp.Expr, time: sp.Symbol, rising: bool) -> tuple[Any, ...]:
    """Impulses, then the slowest modes first; what starts later comes later."""
    start = rate = frequency = power = 0.0
    impulse, wave = 1, 0
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if not mentions(factor, time):
            continue
        if isinstance(factor, _SWITCHES):
            argument = factor.args[0] - factor.args[1] if isinstance(factor, sp.KroneckerDelta) else factor.args[0]
            instant = abs(_typical(argument, (time, 0)))
            impulse, start, rate = (1, instant, 0) if isinstance(factor, sp.Heaviside) else (0, 0, instant)
        elif isinstance(factor, _WAVES):
            frequency, wave = abs(_typical(factor.args[0], (time, 1))), _WAVES.index(factor.func)
        elif mentions(exponent, time):
            slope = _slope(exponent, time)
            rate -= slope if base is sp.E else _growth(_typical(base), slope)
        elif exponent.is_Number and not is_signal(factor, time):
            power += float(exponent)
        else:
            frequency += 1
    return start, impulse, rate, frequency, power if rising else -power, wave


def _slope(exponent: sp.Expr, time: sp.Symbol) -> float:
    """Only the terms in time count, so that e^(-2t) and e^(1 - 2t) tie exactly."""
    moving = (term for term in sp.Add.make_args(exponent) if mentions(term, time))
    return sum(_typical(term, (time, 1)) - _typical(term, (time, 0)) for term in moving)


def _growth(base: float, slope: float) -> float:
    """Of base^(slope k), from one step to the next. Beyond the floats, all that counts is that it is large."""
    return (exp(min(slope * log(base), _LARGEST_EXPONENT)) if base > 0 else base) - 1


@lru_cache(maxsize=4096)
def factor_key(factor: sp.Expr, time: sp.Symbol) -> tuple[Any, ...]:
    """Numbers, parameters, the variable, brackets, exponentials, waves, steps."""
    base, exponent = factor.as_base_exp()
    if factor is sp.I:
        return (1,)
    if factor.is_number:
        return 0, _LastResort(factor)
    if isinstance(factor, _SWITCHES):
        return (9,)
    variable = next((x for x in (*POLYNOMIAL_VARIABLES, time) if mentions(factor, x)), None)
    if variable is None:
        if base.is_Symbol and exponent.is_Integer:
            return 2, _name_key(base)
        return 3, not base.is_Add or not exponent.is_Integer, _LastResort(factor)
    if mentions(exponent, variable):
        return 7, _LastResort(factor)
    if base.is_Function or is_signal(factor, time):
        return 8, _LastResort(factor)
    return (4, _name_key(base)) if base.is_Symbol else (5, _pole_key(base, variable)[::-1], _LastResort(factor))

"""Elementary functions in a normal form: sums of rational coefficients times powers of exponentials, waves and so on.

Symbols are real. An exponent of -1, as in (-1)^k, is a whole number.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache, reduce
from itertools import product
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.field import DIVIDES_BY_ZERO, factored, tidy
from symctrl.algebra.trigonometry import neat
from symctrl.errors import SymctrlError

Powers: TypeAlias = frozenset[tuple[sp.Expr, sp.Expr]]  # bases with their exponents; that of exp is E
Terms: TypeAlias = dict[Powers, sp.Expr]

_UNIT: Powers = frozenset()
WAVES = (sp.sin, sp.cos)
_MOST_TERMS = 1500
_MOST_OPERATIONS, _MOST_FRACTIONS = 200, 24  # in a sum that is tried over a common denominator
_MOST_FACTORED = 7  # terms of a coefficient that is tried in factors
_LARGEST_BASE = 10**12  # that is split into primes, so that 6^k and 2^k 3^k are seen to be one
_QUOTIENTS: dict[Any, Callable[[sp.Expr], sp.Expr]] = {
    sp.tan: lambda x: sp.sin(x) / sp.cos(x),
    sp.cot: lambda x: sp.cos(x) / sp.sin(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.tanh: lambda x: sp.sinh(x) / sp.cosh(x),
    sp.cosh: lambda x: (sp.exp(x) + sp.exp(-x)) / 2,
    sp.sinh: lambda x: (sp.exp(x) - sp.exp(-x)) / 2,
}


class NoClosedForm(SymctrlError):
    """None of the rules gives a formula."""


@lru_cache(maxsize=8192)
def is_plain(expr: sp.Expr) -> bool:
    """Whether it is a rational function of its symbols."""
    if expr.is_Add or expr.is_Mul:
        return all(map(is_plain, expr.args))
    if expr.is_Pow:
        return bool(expr.exp.is_Integer or (expr.exp.is_Rational and expr.base.is_number)) and is_plain(expr.base)
    if isinstance(expr, sp.log):
        return bool(expr.args[0].is_Integer)
    return bool(expr.is_Symbol or expr.is_Rational or expr in (sp.pi, sp.I))


def terms_of(expr: sp.Expr) -> Terms:
    """An expression multiplied out. Terms that cancel are left out."""
    return dict(_terms(expr))


@lru_cache(maxsize=8192)
def _terms(expr: sp.Expr) -> Terms:
    if is_plain(expr):
        return _collected([(_UNIT, expr)])
    if expr.is_Add:
        return _collected(item for term in expr.args for item in _terms(term).items())
    if expr.is_Mul:
        return reduce(_multiplied, map(_terms, expr.args))
    if isinstance(expr, sp.exp) or expr is sp.E:
        return _exponential(expr.as_base_exp()[1])
    if expr.is_Pow:
        return _power(expr.base, flat(expr.exp))
    if expr.func in _QUOTIENTS:
        return _terms(_QUOTIENTS[expr.func](expr.args[0]))
    if isinstance(expr, sp.log) and isinstance(expr.args[0], sp.exp):
        return _terms(expr.args[0].exp)
    if isinstance(expr, (*WAVES, sp.log, sp.atan, sp.erf, sp.erfi, sp.factorial, sp.gamma)):
        argument = _flat_argument(expr.args[0])
        if argument != expr.args[0] and (again := expr.func(argument)) != expr:
            return _terms(again)
    return _collected([(frozenset({(expr, sp.S.One)}), sp.S.One)])


def _flat_argument(argument: sp.Expr) -> sp.Expr:
    """Its terms may cancel over a common denominator, as in a/(a + 1) + 1/(a + 1)."""
    argument = flat(argument)
    if is_plain(argument) and (cancelled := flat(_coefficient(argument))) != argument:
        return min(argument, cancelled, key=sp.count_ops)
    return argument


def _exponential(exponent: sp.Expr) -> Terms:
    """e^(c ln u) is u^c."""
    powers, rest = [], []
    for term in sp.Add.make_args(flat(exponent)):
        logs = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
        if len(logs) == 1 and is_plain(term / logs[0]):
            powers.append(_power(logs[0].args[0], term / logs[0]))
        else:
            rest.append(term)
    return reduce(_multiplied, powers, _single({sp.E: sp.Add(*rest)}))


def _power(base: sp.Expr, exponent: sp.Expr) -> Terms:
    if exponent.is_Integer and exponent >= 0:
        return reduce(_multiplied, [_terms(base)] * int(exponent), {_UNIT: sp.S.One})
    if base.is_Rational and base != 0 and max(abs(base.p), base.q) < _LARGEST_BASE:
        return _single({sp.Integer(prime): count * exponent for prime, count in sp.factorrat(base).items()})
    inner = _terms(base)
    if len(inner) == 1:
        ((powers, c),) = inner.items()
        if exponent.is_Integer:
            return _single({b: flat(e * exponent) for b, e in powers}, c**exponent)
        if powers and all(b is sp.E for b, _ in powers) and c.is_positive:
            return _multiplied(_exponential(dict(powers)[sp.E] * exponent), _terms(c**exponent))
    if exponent.is_Integer and not inner:
        raise SymctrlError(DIVIDES_BY_ZERO)
    return _single({base if isinstance(base, (sp.cosh, sp.sinh)) else flat(base): exponent})


def _single(powers: dict[sp.Expr, sp.Expr], coefficient: sp.Expr = sp.S.One) -> Terms:
    return _collected([_normal(powers, coefficient)])


def _normal(powers: dict[sp.Expr, sp.Expr], coefficient: sp.Expr) -> tuple[Powers, sp.Expr]:
    """Whole powers of rational functions belong to the coefficient."""
    kept = []
    for base, exponent in powers.items():
        if base == -1:
            exponent = _parity(exponent)
        if is_plain(base):
            constant = exponent.as_coeff_Add()[0]
            whole = constant if base.is_number and base != -1 else sp.floor(constant)
            coefficient, exponent = coefficient * base**whole, exponent - whole
        if exponent != 0:
            kept.append((base, exponent))
    return frozenset(kept), coefficient


def _parity(exponent: sp.Expr) -> sp.Expr:
    """An exponent of -1 without its even terms. Of two symbols the second is subtracted, as in (-1)^(k - k0)."""
    parts = [term.as_coeff_Mul() for term in sp.Add.make_args(exponent)]
    odd = sorted((rest for c, rest in parts if c.is_odd and rest != 1), key=str)
    others = (c % 2 if rest == 1 else c * rest for c, rest in parts if rest == 1 or not c.is_Integer)
    return sp.Add(*odd[:1], *(-rest for rest in odd[1:]), *others)


def _multiplied(left: Terms, right: Terms) -> Terms:
    if len(left) * len(right) > _MOST_TERMS:
        raise NoClosedForm("The formulas grow too long to be of use.")

    def both(first: Powers, second: Powers, coefficient: sp.Expr) -> tuple[Powers, sp.Expr]:
        if not first or not second:
            return first or second, coefficient
        powers = dict(first)
        for base, exponent in second:
            powers[base] = powers.get(base, sp.S.Zero) + exponent
        return _normal(powers, coefficient)

    return _collected(both(f, g, a * b) for f, a in left.items() for g, b in right.items())


def _collected(terms: Iterable[tuple[Powers, sp.Expr]]) -> Terms:
    found = defaultdict(list)
    for powers, coefficient in terms:
        found[powers].append(coefficient)
    sums = ((powers, _coefficient(sp.Add(*parts))) for powers, parts in found.items())
    return {powers: c for powers, c in sums if c != 0}


@lru_cache(maxsize=8192)
def _coefficient(c: sp.Expr) -> sp.Expr:
    if not c.has(sp.Add):
        return c
    return tidy(c) if any(p.exp < 0 and p.base.is_Add for p in c.atoms(sp.Pow)) else sp.Add(*_summands(c))


def _summands(expr: sp.Expr) -> list[sp.Expr]:
    """The terms when brackets above the line are multiplied out."""
    if expr.is_Add:
        return [part for term in expr.args for part in _summands(term)]
    if expr.is_Mul:
        return [sp.Mul(*parts) for parts in product(*map(_summands, expr.args))]
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and expr.exp > 1:
        return _summands(sp.expand_multinomial(expr, deep=False))
    return [expr]


@lru_cache(maxsize=8192)
def flat(expr: sp.Expr) -> sp.Expr:
    """As a sum without brackets."""
    if is_plain(expr):
        return sp.Add(*_summands(expr))
    return sp.Add(*(part * monomial(powers) for powers, c in _terms(expr).items() for part in _summands(c)))


@lru_cache(maxsize=8192)
def monomial(powers: Powers) -> sp.Expr:
    """The product of the powers; 3^k 2^-k becomes (3/2)^k."""
    factors, shared = [], defaultdict(list)
    for base, exponent in powers:
        if base.is_Integer:
            scale, core = exponent.as_content_primitive()
            sign = -1 if core.could_extract_minus_sign() else 1
            shared[sign * core / scale.q].append(base ** (sign * scale.p))
        else:
            factors.append(sp.exp(_gathered(exponent)) if base is sp.E else base**exponent)
    return sp.Mul(*factors, *(sp.Mul(*bases) ** exponent for exponent, bases in shared.items()))


def _gathered(expr: sp.Expr) -> sp.Expr:
    """a (t - t0) rather than a t - a t0."""
    if not expr.is_Add or not set.intersection(*(term.free_symbols for term in expr.args)):
        return expr
    if len(expr.free_symbols) < 2 or not is_plain(expr):
        return expr
    return gathered if sp.count_ops(gathered := _in_factors(expr)) <= sp.count_ops(expr) else expr


def _in_factors(c: sp.Expr) -> sp.Expr:
    """Surds count as names here: factoring over them takes seconds in several variables."""
    masks = {root: sp.Dummy() for root in c.atoms(sp.Pow) if not root.exp.is_Integer}
    number, factors = factored(c.xreplace(masks))
    surds = {mask: root for root, mask in masks.items()}
    return sp.Mul(number, *(factor.xreplace(surds) ** count for factor, count in factors.items()))


def written(terms: Terms) -> sp.Expr:
    return sp.Add(*(_short(c) * monomial(powers) for powers, c in terms.items()))


def _short(c: sp.Expr) -> sp.Expr:
    """(t - t0)^2 stays in factors."""
    small = c.is_Add and 2 < len(c.args) <= _MOST_FACTORED and len(c.free_symbols) > 1
    return min(c, _in_factors(c), key=sp.count_ops) if small else c


def is_wave(base: sp.Expr, exponent: sp.Expr) -> bool:
    return isinstance(base, WAVES) and bool(exponent.is_Integer and exponent > 0)


def linearized(terms: Terms, wanted: Callable[[sp.Expr], bool] = lambda wave: True) -> Terms:
    """With products of the `wanted` sines and cosines turned into sums."""
    found: list[tuple[Powers, sp.Expr]] = []
    for powers, c in terms.items():
        own = sorted((pair for pair in powers if is_wave(*pair) and wanted(pair[0])), key=sp.default_sort_key)
        waves = tuple(base for base, count in own for _ in range(count))
        found += _multiplied({powers - set(own): c}, _as_sum(waves)).items() if len(waves) > 1 else [(powers, c)]
    return _collected(found)


@lru_cache(maxsize=4096)
def _as_sum(waves: tuple[sp.Expr, ...]) -> Terms:
    if len(waves) < 2:
        return _terms(sp.Mul(*waves))
    first, second, *others = waves
    a, b = first.args[0], second.args[0]
    if first.func is second.func:
        pair = (sp.cos(a - b) + (1 if first.func is sp.cos else -1) * sp.cos(a + b)) / 2
    else:
        pair = (sp.sin(a + b) + (1 if first.func is sp.sin else -1) * sp.sin(a - b)) / 2
    found: list[tuple[Powers, sp.Expr]] = []
    for powers, c in _terms(pair).items():
        own = {item for item in powers if is_wave(*item)}
        found += _multiplied({powers - own: c}, _as_sum((*(base for base, _ in own), *others))).items()
    return _collected(found)


def simplified(value: Any) -> Any:
    """An expression or a matrix multiplied out, with like terms gathered and waves in their shorter form."""
    if isinstance(value, sp.MatrixBase):
        return sp.ImmutableMatrix(value.applyfunc(_simplified))
    return _simplified(value)


@lru_cache(maxsize=4096)
def _simplified(expr: sp.Expr) -> sp.Expr:
    if expr.is_Atom or expr.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.RootSum):
        return expr
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((_simplified(value), condition) for value, condition in expr.args), evaluate=False)
    terms = _terms(expr)
    groups: dict[Powers, Terms] = defaultdict(dict)
    for powers, c in terms.items():
        waves = frozenset(pair for pair in powers if is_wave(*pair))
        groups[powers - waves][waves] = c
    parts = []
    for rest, waves_in in groups.items():
        as_sum = linearized(waves_in)
        rivals = [written(as_sum)] if as_sum == waves_in else [written(as_sum), written(waves_in)]
        parts.append(_absorbed(min(rivals, key=sp.count_ops), rest))
    rivals = [sp.Add(*parts)]
    below = any(base is not sp.E and e.is_Integer and e < 0 for powers in terms for base, e in powers)
    if below and 1 < len(terms) <= _MOST_FRACTIONS and sp.count_ops(rivals[0]) < _MOST_OPERATIONS:
        rivals.append(neat(rivals[0]))
    if expr.has(*_QUOTIENTS):
        rivals.append(expr)
    return min(rivals, key=sp.count_ops)


def _absorbed(c: sp.Expr, powers: Powers) -> sp.Expr:
    """The product, with t t^a as t^(a + 1)."""
    exponents = dict(powers)
    for base, e in powers:
        if base.free_symbols and is_plain(base) and is_plain(c) and c != 0 and (count := factored(c)[1].get(base)):
            c, exponents[base] = _coefficient(tidy(c / base**count)), e + count
    return c * monomial(frozenset(exponents.items()))


def on_whole_numbers(value: Any, *symbols: sp.Symbol) -> Any:
    """With what follows from the symbols' being whole: cos(pi k) is (-1)^k, and sin(pi k) is 0."""
    if not value.has(*WAVES):
        return value
    whole = {symbol: sp.Dummy(integer=True) for symbol in symbols}
    return value.xreplace(whole).xreplace({new: old for old, new in whole.items()})

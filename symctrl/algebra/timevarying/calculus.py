"""Definite integrals, finite sums and finite products of the functions that time-varying systems hold.

Each takes a scalar or, entry by entry, a matrix, and raises `NoClosedForm` where its rules find nothing.
What a formula relies on, such as a != b, is recorded in the premises.
"""

from collections.abc import Callable
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored
from symctrl.algebra.premises import Premises
from symctrl.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO
from symctrl.algebra.time import Time, with_closed_steps
from symctrl.algebra.timevarying.antiderivatives import antiderivative
from symctrl.algebra.timevarying.arguments import zero_of
from symctrl.algebra.timevarying.elementary import NoClosedForm, flat, on_whole_numbers, simplified
from symctrl.algebra.timevarying.limits import limit_at_infinity
from symctrl.algebra.timevarying.singular import singular_times, whole_zeros
from symctrl.algebra.timevarying.summation import antidifference, antiquotient, lowest_factorials
from symctrl.algebra.transforms.signals import NotASignal, switched
from symctrl.algebra.transforms.waves import with_steps
from symctrl.errors import SymctrlError

_MOST_WRITTEN_OUT = 60  # terms or factors; a longer range needs a closed form


def _entrywise(function: Callable[[sp.Expr], sp.Expr], value: Any) -> Any:
    return sp.ImmutableMatrix(value.applyfunc(function)) if isinstance(value, sp.MatrixBase) else function(value)


def integral(f: Any, x: sp.Symbol, low: Any, high: Any, premises: Premises) -> Any:
    """The integral over x from `low` to `high`, which may be `oo`. Steps, cases and impulses are allowed.

    With a symbol as `high`, the formula holds from `low` up to the integrand's first singular point.

    >>> t, tau = sp.symbols("t tau")
    >>> integral(tau * sp.exp(-tau**2), tau, 0, t, Premises())
    1/2 - exp(-t**2)/2
    """
    low, high = sp.S(low), sp.S(high)

    def one(entry: sp.Expr) -> sp.Expr:
        parts = []
        for start, order, body in _switched(entry, Time(x, x, False), low, premises):
            gate = sp.S.One if start == low or high is sp.oo else _step(high - start, premises.facts, False)
            if order is not None:
                parts.append(gate * (-1) ** order * body.diff(x, order).xreplace({x: start}))
            elif gate != 0:
                parts.append(gate * _smooth_integral(body, x, start, high, premises))
        return simplified(sp.Add(*parts))

    return _entrywise(one, f)


def _switched(f: sp.Expr, time: Time, low: sp.Expr, premises: Premises) -> list[tuple[sp.Expr, int | None, sp.Expr]]:
    """What is switched on at each time from `low` on (order None), and what multiplies each impulse."""
    x = time.variable
    if not f.has(sp.Piecewise, sp.Abs, sp.Max, sp.Min, sp.Heaviside, sp.DiracDelta, sp.KroneckerDelta):
        return [(low, None, f)]
    try:
        found = switched(with_steps(f.xreplace({x: x + low}), time), time, premises.facts)
    except NotASignal:
        raise NoClosedForm(f"I cannot tell at which times {f} switches, or in which order.") from None
    for start, _ in found:
        if not premises.facts.signs(start) <= NONNEGATIVE:
            premises.positive(start)
    return [(start + low, order, body.xreplace({x: x - low})) for (start, order), body in found.items()]


def _step(argument: sp.Expr, facts: Facts, discrete: bool) -> sp.Expr:
    signs = facts.signs(argument)
    if signs <= NONNEGATIVE or signs == NEGATIVE:
        return sp.Integer(int(signs <= NONNEGATIVE))
    return sp.Heaviside(argument, 1) if discrete else sp.Heaviside(argument)


def _smooth_integral(f: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, premises: Premises) -> sp.Expr:
    facts = premises.facts
    for time in singular_times(f, x, low, facts):
        if facts.signs(time - low) == POSITIVE and (high is sp.oo or facts.signs(high - time) <= NONNEGATIVE):
            raise SymctrlError(f"{f} is singular at {x} = {time}, so it has no integral from {low} to {high}.")
    F = primitive(f, x, low, premises)
    ends = F.xreplace({x: low}), limit_at_infinity(F, x, premises) if high is sp.oo else F.xreplace({x: high})
    if any(end.has(sp.zoo, sp.nan, sp.oo, -sp.oo) for end in ends):
        raise SymctrlError(f"The integral of {simplified(f)} from {low} to {high} has no finite value that I can find.")
    return ends[1] - ends[0]


def primitive(f: sp.Expr, x: sp.Symbol, near: sp.Expr, premises: Premises) -> sp.Expr:
    """An antiderivative of a smooth function, whose logarithms are real `near` a point."""
    F = antiderivative(f, x, premises)
    if F is None:
        raise NoClosedForm(f"I found no closed form for the integral of {simplified(f)}.")
    return simplified(
        F.xreplace({log: _real_logarithm(log, x, near, premises) for log in F.atoms(sp.log) if log.has(x)})
    )


def _real_logarithm(log: sp.log, x: sp.Symbol, low: sp.Expr, premises: Premises) -> sp.Expr:
    """ln|u|, with the sign that u has at the start."""
    start = log.args[0].xreplace({x: low})
    if start.has(sp.zoo, sp.nan, sp.I) or premises.facts.signs(start) == ZERO:
        return log
    if premises.facts.signs(start) <= NONPOSITIVE:
        return sp.log(-log.args[0])
    premises.positive(start)
    return log


def sampled(value: Any, k: sp.Symbol) -> Any:
    """`simplified` for sequences: k is whole, and an impulse picks out one sample of what it multiplies."""

    def one(entry: sp.Expr) -> sp.Expr:
        entry = lowest_factorials(on_whole_numbers(entry, k))
        if not entry.has(sp.KroneckerDelta):
            return simplified(on_whole_numbers(simplified(entry), k))
        terms = []
        for term in sp.Add.make_args(flat(entry)):
            impulse = next((f for f in sp.Mul.make_args(term) if isinstance(f, sp.KroneckerDelta) and f.has(k)), None)
            if impulse is not None and (instant := zero_of(impulse.args[0] - impulse.args[1], k)) is not None:
                term = (term / impulse).xreplace({k: instant}) * sp.KroneckerDelta(k, instant)
            terms.append(term)
        return simplified(sp.Add(*terms))

    return _entrywise(one, value)


def finite_sum(f: Any, j: sp.Symbol, low: Any, high: Any, premises: Premises) -> Any:
    """The sum over `low` <= j <= `high`, for high >= low - 1; `high` may be `oo`.

    >>> j, k = sp.symbols("j k")
    >>> finite_sum(j * 2**j, j, 0, k - 1, Premises())
    2**k*(k - 2) + 2
    """
    low, high = sp.S(low), sp.S(high)

    def one(entry: sp.Expr) -> sp.Expr:
        entry = with_closed_steps(entry)
        if (high - low).is_Integer and high - low < _MOST_WRITTEN_OUT:
            return simplified(_defined(sp.Add(*(entry.xreplace({j: low + n}) for n in range(high - low + 1))), entry))
        parts = []
        for start, order, body in _switched(on_whole_numbers(entry, j), Time(j, j, True), low, premises):
            always = high is sp.oo or (start == low and order is None)
            gate = sp.S.One if always else _step(high - start, premises.facts, True)
            if order is not None:
                parts.append(gate * body.xreplace({j: start}))
                continue
            F = antidifference(body, j, premises)
            if F is None:
                raise NoClosedForm(f"I found no closed form for the sum of {simplified(body)}.")
            end = limit_at_infinity(F, j, premises) if high is sp.oo else F.xreplace({j: high + 1})
            parts.append(gate * (end - F.xreplace({j: start})))
        return simplified(lowest_factorials(_defined(sp.Add(*parts), entry)))

    return _entrywise(one, f)


def _defined(result: sp.Expr, f: sp.Expr) -> sp.Expr:
    if result.has(sp.zoo, sp.nan):
        raise SymctrlError(f"{f} divides by zero at one of the samples.")
    return result


def finite_product(f: sp.Expr, j: sp.Symbol, low: Any, high: Any, premises: Premises) -> sp.Expr:
    """The product of a scalar over `low` <= j <= `high`, for high >= low - 1.

    >>> j, k = sp.symbols("j k")
    >>> finite_product((j + 2) / (j + 1), j, 0, k - 1, Premises())
    k + 1
    """
    low, high, f = sp.S(low), sp.S(high), simplified(on_whole_numbers(f, j))

    def first(count: int) -> sp.Expr:
        return _defined(sp.Mul(*(f.xreplace({j: low + n}) for n in range(count))), f)

    if (high - low).is_Integer and high - low < _MOST_WRITTEN_OUT:
        return simplified(first(high - low + 1))
    if f == 0:
        return sp.KroneckerDelta(high + 1, low)
    for zero, count in sorted(whole_zeros(factored(f)[1], j).items()):
        if not low.is_number:
            premises.positive(low - zero)
        elif zero >= low and count < 0:
            raise SymctrlError(f"{f} divides by zero at {j} = {zero}.")
        elif low <= zero < low + _MOST_WRITTEN_OUT:
            return simplified(sp.Add(*(first(n) * sp.KroneckerDelta(high + 1, low + n) for n in range(zero - low + 1))))
    product = antiquotient(f, j, low, high + 1, premises)
    if product is None or product.has(sp.zoo, sp.nan):
        raise NoClosedForm(f"I found no closed form for the product of {f}.")
    return simplified(product)

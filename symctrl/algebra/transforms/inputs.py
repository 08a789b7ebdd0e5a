"""Input signals: the standard ones, their shift to time 0, and their transforms in real form."""

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficient_field, is_rational_in
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.signals import NotASignal, Signal, delay_factor, normal_form
from symctrl.algebra.trigonometry import neat
from symctrl.errors import SymctrlError


def from_start(signal: sp.Expr | str, time: Time, start: sp.Expr) -> sp.Expr:
    """A signal in the time since `start`, which is when a standard one begins."""
    x = time.variable
    if isinstance(signal, str):
        impulse = sp.KroneckerDelta(x, 0) if time.discrete else sp.DiracDelta(x)
        return {"step": sp.S.One, "ramp": x, "impulse": impulse}[signal]
    signal = signal.replace(lambda e: isinstance(e, sp.Piecewise), lambda e: _with_steps(e, time))
    return signal.xreplace({x: x + start}) if start != 0 else signal


def _with_steps(cases: sp.Piecewise, time: Time) -> sp.Expr:
    """A signal in pieces as a sum of steps. It is 0 where no case applies."""
    x, bounds = time.variable, set()
    for condition in cases.atoms(sp.Rel):
        gap = condition.lhs - condition.rhs
        if gap.free_symbols != {x} or not gap.diff(x).is_number:
            raise SymctrlError(
                f"The pieces of u must change at numbers, as in {x} < 2. Otherwise use steps u({x} - a)."
            )
        bounds.add(-gap.subs(x, 0) / gap.diff(x))
    if time.discrete:
        bounds = {sp.floor(bound) + n for bound in bounds for n in (0, 1)}
    starts = [sp.S.Zero, *sorted(bound for bound in bounds if bound > 0)]
    inside = (
        starts if time.discrete else [(a + b) / 2 for a, b in zip(starts, [*starts[1:], starts[-1] + 1], strict=True)]
    )
    values = [next((v for v, when in cases.args if when.subs(x, point)), sp.S.Zero) for point in inside]
    jumps = zip(starts[1:], values, values[1:], strict=False)
    return values[0] + sp.Add(*((new - old) * sp.Heaviside(x - start) for start, old, new in jumps))


def real_transform(signal: sp.Expr, time: Time, facts: Facts) -> sp.Expr:
    """The transform, with the terms of conjugate poles added up."""
    try:
        form = normal_form(signal, time, facts)
        terms = [Signal(time, impulses=form.impulses).transform()]
        for start, piece in form.pieces.items():
            if any(not power.is_Rational or power <= -1 for power, _ in piece):
                raise NotASignal
            waves = {key: value for key, value in piece.items() if key[1].has(sp.I) and not signal.has(sp.I)}
            plain = {key: value for key, value in piece.items() if key not in waves}
            real = _real_sum(Signal(time, {sp.S.Zero: waves}).transform(), time.frequency)
            terms.append(delay_factor(start, time) * (Signal(time, {sp.S.Zero: plain}).transform() + real))
    except NotASignal:
        raise SymctrlError(
            f"I cannot transform the input {signal}. I know sums and products of powers of {time.variable}, "
            "exponentials, sines and cosines, steps and impulses."
        ) from None
    return sp.Add(*terms)


def _real_sum(F: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """A sum of terms c/(x - p)^n that is real, as the sum of their real parts."""
    if not is_rational_in(F, x):
        raise NotASignal
    tops: dict[sp.Expr, sp.Expr] = {}
    for term in _single_poles(F, x) if F != 0 else ():
        (pole,) = (f for f in sp.Mul.make_args(term) if f.is_Pow and f.exp < 0 and f.has(x))
        mirrored = pole.base.xreplace({sp.I: -sp.I})
        bottom = sp.Pow(_by_powers(sp.expand(pole.base * mirrored), x), -pole.exp)
        top = sp.expand(term / pole * mirrored**-pole.exp)
        tops[bottom] = tops.get(bottom, sp.S.Zero) + top.xreplace({sp.I: sp.S.Zero})
    return sp.Add(*(_by_powers(top, x) / bottom for bottom, top in tops.items()))


def _single_poles(F: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The terms of a sum, with constants multiplied into the sums that they stand ahead of."""
    split = (term.as_independent(x, as_Add=False) for term in sp.Add.make_args(F))
    return [constant * part for constant, rest in split for part in sp.Add.make_args(rest)]


def _by_powers(poly: sp.Expr, x: sp.Symbol) -> sp.Expr:
    field = coefficient_field([poly], x)
    return sp.Add(*(neat(field.expr(c)) * x**n for (n,), c in field.polynomial(poly, x).items()))


def signal_form(f: sp.Expr, time: Time, facts: Facts) -> Signal:
    """A signal in complex exponentials, which checks use because the steps do not."""
    return normal_form(waves.with_steps(f, time), time, facts)


def transform_or_none(f: sp.Expr, time: Time, facts: Facts) -> sp.Expr | None:
    try:
        return signal_form(f, time, facts).transform()
    except NotASignal:
        return None

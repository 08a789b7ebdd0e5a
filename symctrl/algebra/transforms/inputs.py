"""Signals as problems give them: the standard ones, their shift to time 0, and their transforms without steps."""

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.signals import NotASignal, Signal, delay_factor, normal_form, switched
from symctrl.algebra.transforms.table import impulse_transform, term_transforms
from symctrl.errors import SymctrlError


def from_start(signal: sp.Expr | str, time: Time, start: sp.Expr) -> sp.Expr:
    """A signal in the time since `start`, which is when a standard one begins."""
    x = time.variable
    if isinstance(signal, str):
        impulse = sp.KroneckerDelta(x, 0) if time.discrete else sp.DiracDelta(x)
        return {"step": sp.S.One, "ramp": x, "impulse": impulse}[signal]
    signal = signal.xreplace({x: x + start})
    return _as_steps(signal, time) if signal.has(sp.Piecewise) else signal


def _as_steps(signal: sp.Expr, time: Time) -> sp.Expr:
    """A signal with cases as a sum, each of whose terms has a single step or impulse."""
    try:
        terms = switched(waves.with_steps(signal, time), time, Facts())
    except NotASignal:
        x = time.variable
        raise SymctrlError(
            f"The pieces of u must change at numbers, as in {x} < 2. Otherwise use steps u({x} - a)."
        ) from None
    return sp.Add(
        *(
            body * (waves.step_at(start, time) if order is None else waves.Impulse(start, order, body).unit(time))
            for (start, order), body in terms.items()
        )
    )


def real_transform(signal: sp.Expr, time: Time, facts: Facts) -> sp.Expr:
    """The transform of an input, term by term from the table."""
    try:
        impulses, pieces = waves.taken_apart(waves.with_steps(signal, time), time, facts)
        if not all(_is_plain(shape, time) for piece in pieces for shape in piece.terms):
            raise NotASignal
    except NotASignal:
        raise SymctrlError(
            f"I cannot transform the input {signal}. I know sums and products of powers of {time.variable}, "
            "exponentials, sines and cosines, steps and impulses."
        ) from None
    terms = [impulse.weight * impulse_transform(impulse, time) for impulse in impulses]
    terms += [delay_factor(piece.start, time) * sp.Add(*term_transforms(piece.terms, time)) for piece in pieces]
    return sp.Add(*terms)


def _is_plain(shape: waves.Shape, time: Time) -> bool:
    """Whether its transform is a rational function, or a power of s + a."""
    allowed = shape.power.is_Integer if time.discrete or shape.wave else shape.power.is_Rational
    return bool(allowed and shape.power > -1)


def signal_form(f: sp.Expr, time: Time, facts: Facts) -> Signal:
    """A signal in complex exponentials, which checks use because the steps do not."""
    return normal_form(waves.with_steps(f, time), time, facts)


def transform_or_none(f: sp.Expr, time: Time, facts: Facts) -> sp.Expr | None:
    try:
        return signal_form(f, time, facts).transform()
    except NotASignal:
        return None

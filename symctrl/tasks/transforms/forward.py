"""The Laplace or Z transform of a signal, for its own tasks and for those that nest it."""

import sympy as sp

from symctrl import limits
from symctrl.algebra.facts import Facts
from symctrl.algebra.identity import is_zero
from symctrl.algebra.signs import NEGATIVE, NONNEGATIVE
from symctrl.algebra.symbols import t
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.signals import NotASignal, delay_factor
from symctrl.algebra.transforms.table import impulse_transform, term_transforms
from symctrl.algebra.transforms.waves import Terms
from symctrl.derivation.display import Node, name, times, total
from symctrl.errors import SymctrlError
from symctrl.tasks.transforms import forward_steps
from symctrl.tasks.transforms.forward_steps import Parts
from symctrl.tasks.work import Work


def parts_of(work: Work, f: sp.Expr, time: Time, label: str = "f") -> Parts:
    """Take a signal apart, or say why it has no transform in the table."""
    try:
        stepped = waves.with_steps(f, time)
        for start in waves.instants(stepped, time):
            signs = work.granted.signs(start)
            if signs != NEGATIVE and not signs <= NONNEGATIVE:
                is_written_early = all(term.as_coeff_Mul()[0] < 0 for term in sp.Add.make_args(start))  # as u(t + a)
                work.positive(-start if 1 not in signs or is_written_early else start)
            if time.discrete and start.free_symbols:
                work.notes.append(f"{start} is taken to be a whole number.")
        facts = work.granted
        impulses, pieces = waves.taken_apart(stepped, time, facts)
    except NotASignal:
        x = time.variable
        raise SymctrlError(
            f"I cannot transform {label}. I know sums and products of powers of {x}, exponentials, sines and "
            f"cosines of {x}, steps and impulses; where steps multiply each other, assume must settle which comes "
            "first."
        ) from None
    for piece in pieces:
        _require_integrable(work, piece.terms, time, label)
    return Parts(time, impulses, pieces, facts)


def _require_integrable(work: Work, terms: Terms, time: Time, label: str) -> None:
    for n in {shape.power for shape in terms}:
        if time.discrete and not (n.is_Integer and n >= 0):
            raise SymctrlError(f"I cannot transform {label}: the power of k must be a whole number from 0 up, not {n}.")
        if n.is_number and abs(n) > limits.DEGREE:
            raise SymctrlError(f"The power {n} in {label} is over the limit of {limits.DEGREE}.")
        if n != -1 and (n.has(sp.I) or 1 not in work.facts.signs(n + 1)):
            raise SymctrlError(
                f"I cannot transform {label}: the integral of a term with t^({n}) diverges at t = 0 by itself. "
                "I know powers above -1, and f(t)/t where f(0) = 0."
            )
        if n.free_symbols:
            work.positive(n + 1)
    at_zero = sp.Add(*(c for shape, c in terms.items() if shape.power == -1 and shape.wave != "sin"))
    if not is_zero(at_zero, work.facts):
        raise SymctrlError(
            f"{label} has no Laplace transform: it grows like 1/t where it starts, so the integral diverges."
        )


def transform_of(work: Work, parts: Parts, f: sp.Expr, letter: str = "f", method: str = "table") -> sp.Expr:
    """The transform of the signal `f`, which is called `letter` in the steps."""
    time = parts.time
    terms: list[sp.Expr | Node] = [one.weight * impulse_transform(one, time) for one in parts.impulses]
    value = sp.Add(*terms)
    for piece in parts.pieces:
        delay, shares = delay_factor(piece.start, time), term_transforms(piece.terms, time)
        value += delay * sp.Add(*shares)
        terms.append(delay * shares[0] if len(shares) == 1 else times(delay, total(shares)))
    work.show(forward_steps.preparing_steps, parts, f, letter, method)
    work.show(forward_steps.working_steps, parts, name(letter.upper(), value, time.frequency), total(terms), method)
    return value


def show_transform(work: Work, f: sp.Expr, letter: str, description: str | None = None) -> sp.Expr:
    """By the table, for a task that nests the steps. A refusal calls the signal by its `description`."""
    return transform_of(work, parts_of(work, f, work.time, description or letter), f, letter)


def region_key(time: Time) -> str:
    return "radius" if time.discrete else "abscissa"


def first_period(f: sp.Expr, period: sp.Expr | None, time: Time, facts: Facts) -> tuple[sp.Expr, sp.Expr | None]:
    """The signal up to the end of its first period, and that period. A rectified sine has one by itself."""
    scale, rest = f.as_independent(t, as_Add=False)
    if period is None and isinstance(rest, sp.Abs) and isinstance(wave := rest.args[0], (sp.sin, sp.cos)):
        speed = wave.args[0] / t
        if not speed.has(t):
            if facts.signs(speed) != {1}:
                raise SymctrlError(f"The period of {rest} depends on the sign of {speed}. Assume {speed} > 0.")
            period = sp.pi / speed
            f = scale * wave * (1 if isinstance(wave, sp.sin) else 1 - 2 * waves.step_at(period / 2, time))
    return (f if period is None else f * (1 - waves.step_at(period, time))), period

"""What the checks of inverse transforms share: transforming back, and typical slips."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.time import Time
from symctrl.algebra.transforms.signals import NotASignal, normal_form
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms.labels import signal_label


def comparison_points(time: Time) -> list[dict[sp.Symbol, sp.Expr]]:
    """Where checks compare two transforms."""
    return [{time.frequency: sp.Rational(n, 97)} for n in (331, 1013)]


def transforms_back(probe: Probe, f: sp.Expr, F: sp.Expr, time: Time) -> Claim:
    try:
        back = normal_form(f, time, probe.facts).transform()
        holds = probe.same(back, F, comparison_points(time))
    except NotASignal:
        holds = False
    label = signal_label("f", time)
    return Claim(say("Transforming {} back, term by term, gives {}.", label, name("F", None, time.frequency)), holds)


def signal_mistakes(key: str, time: Time) -> Iterator[Mistake]:
    """Slips in reading the table. Each spoils the signal that follows from the writer's own transform."""
    x = time.variable

    def spoiling(change: Callable[[sp.Expr], sp.Expr]) -> Callable[[Seen], Any]:
        def value(seen: Seen) -> Any:
            right = seen[key]
            return right.applyfunc(change) if isinstance(right, sp.MatrixBase) else change(right)

        return value

    def each_factor(change: Callable[[sp.Expr], sp.Expr]) -> Callable[[Seen], Any]:
        def walk(expr: sp.Expr) -> sp.Expr:
            return expr.func(*map(walk, expr.args)) if expr.is_Add or expr.is_Mul else change(expr)

        return spoiling(walk)

    def is_power(factor: sp.Expr) -> bool:
        return bool(factor.as_base_exp()[0] == x and factor.as_base_exp()[1].is_Integer)

    yield Mistake(
        f"A repeated pole needs a factor {x}, which is missing.", each_factor(lambda f: sp.S.One if is_power(f) else f)
    )
    if time.discrete:
        yield Mistake(
            "The index is one step late: z/(z - p) belongs to p^k.", spoiling(lambda f: f.xreplace({x: x - 1}))
        )
        yield Mistake(
            "The impulses that a pole at z = 0 gives are missing.",
            each_factor(lambda f: sp.S.Zero if isinstance(f, sp.KroneckerDelta) else f),
        )
        return
    yield Mistake(
        "A pole of order n + 1 gives t^n/n!, and the 1/n! is missing.",
        each_factor(lambda f: f * sp.factorial(f.as_base_exp()[1]) if is_power(f) else f),
    )
    yield Mistake(
        "The pair of the sine has ω in its numerator, so the coefficient must be divided by ω.",
        each_factor(lambda f: f * f.args[0].diff(x) if isinstance(f, sp.sin) else f),
    )
    yield Mistake(
        "The sign of the exponent is reversed: 1/(s + a) belongs to e^(-at).",
        each_factor(lambda f: 1 / f if isinstance(f, sp.exp) else f),
    )
    yield Mistake(
        "A delayed term needs its step u(t - a), which is missing.",
        each_factor(lambda f: sp.S.One if isinstance(f, sp.Heaviside) else f),
    )
    yield Mistake(
        "The impulse that the polynomial part gives is missing.",
        each_factor(lambda f: sp.S.Zero if isinstance(f, sp.DiracDelta) else f),
    )

"""What the checks of inverse transforms share: transforming back, and typical slips."""

from collections.abc import Callable, Iterator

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

    def slip(description: str, applies: Callable[[sp.Expr], bool], change: Callable[[sp.Expr], sp.Expr]) -> Mistake:
        def walk(expr: sp.Expr) -> sp.Expr:
            if expr.is_Add or expr.is_Mul:
                return expr.func(*map(walk, expr.args))
            return change(expr) if applies(expr) else expr

        def value(seen: Seen) -> sp.Expr | sp.MatrixBase:
            right = seen[key]
            return right.applyfunc(walk) if isinstance(right, sp.MatrixBase) else walk(right)

        return Mistake(description, value)

    def is_power(factor: sp.Expr) -> bool:
        return bool(factor.as_base_exp()[0] == x and factor.as_base_exp()[1].is_Integer)

    def is_a(function: type) -> Callable[[sp.Expr], bool]:
        return lambda factor: isinstance(factor, function)

    yield slip(f"A repeated pole needs a factor {x}, which is missing.", is_power, lambda _: sp.S.One)
    if time.discrete:
        late = "The index is one step late: z/(z - p) belongs to p^k."
        yield Mistake(late, lambda seen: seen[key].xreplace({x: x - 1}))
        yield slip("The impulses that a pole at z = 0 gives are missing.", is_a(sp.KroneckerDelta), lambda _: sp.S.Zero)
        return
    unscaled = "A pole of order n + 1 gives t^n/n!, and the 1/n! is missing."
    yield slip(unscaled, is_power, lambda power: power * sp.factorial(power.as_base_exp()[1]))
    undivided = "The pair of the sine has ω in its numerator, so the coefficient must be divided by ω."
    yield slip(undivided, is_a(sp.sin), lambda sine: sine * sine.args[0].diff(x))
    yield slip("The sign of the exponent is reversed: 1/(s + a) belongs to e^(-at).", is_a(sp.exp), lambda e: 1 / e)
    yield slip("A delayed term needs its step u(t - a), which is missing.", is_a(sp.Heaviside), lambda _: sp.S.One)
    yield slip("The impulse that the polynomial part gives is missing.", is_a(sp.DiracDelta), lambda _: sp.S.Zero)

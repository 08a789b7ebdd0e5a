"""The check and the checkpoints of a Laplace or Z transform, with its typical slips."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.facts import Facts
from symctrl.algebra.signs import NEGATIVE, NONNEGATIVE
from symctrl.algebra.symbols import k, s, t
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import behaviour, waves
from symctrl.algebra.transforms.inputs import signal_form, transform_or_none
from symctrl.algebra.transforms.signals import Signal, delay_factor, normal_form
from symctrl.algebra.transforms.table import shape_transform
from symctrl.algebra.transforms.waves import Piece, Shape
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms import forward
from symctrl.tasks.transforms.forward import first_period, region_key
from symctrl.tasks.transforms.forward_steps import Parts
from symctrl.tasks.transforms.inversion_checks import comparison_points
from symctrl.tasks.transforms.labels import spellings
from symctrl.tasks.work import Work

_OTHER_WAVE = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh", "": ""}


def verify(time: Time, probe: Probe, results: Results, f: sp.Expr, period: sp.Expr | None) -> Iterator[Claim]:
    F, region, x = results["F"], results[region_key(time)], time.frequency
    if f.has(AppliedUndef):
        holds = _holds_for_an_example(probe, f, F, time)
        yield Claim(say("With a formula in place of each unnamed signal, both sides agree."), holds)
        return
    first, period = first_period(f, period, time, probe.facts)
    signal = signal_form(first, time, probe.facts)
    inside = [{x: sp.Max(region, 0) + sp.Rational(n, 97)} for n in (131, 313)]
    once = F if period is None else F * (1 - delay_factor(period, time))
    statement = say(
        "Written in complex exponentials and transformed term by term, the signal gives the same {}.",
        name("F", None, x),
    )
    yield Claim(statement, probe.same(_with_logarithms(signal), once, inside))
    factor = region if time.discrete else sp.exp(region)
    expected = partial(behaviour.growth_factor, signal) if period is None or F == 0 else sp.S.One
    yield Claim(
        say(f"The {region_key(time)} is the growth of the signal in the long run."),
        not factor.has(sp.oo) and probe.equal(factor, expected),
    )


def _holds_for_an_example(probe: Probe, f: sp.Expr, F: sp.Expr, time: Time) -> bool:
    """Whether the result is right when each unnamed signal is given a formula."""
    x = time.variable
    delayed = {
        call: call * waves.step_at(x - call.args[0], time)
        for call in f.atoms(AppliedUndef)
        if not (offset := call.args[0] - x).has(x) and call.has(x) and -1 in probe.facts.signs(offset)
    }
    f = f.xreplace(delayed)
    for n, letter in enumerate(sorted({call.name for call in f.atoms(AppliedUndef)}), 2):
        example = (k + n) * sp.Rational(1, n) ** k if time.discrete else (t + n) * sp.exp(-n * t)
        transform = normal_form(example, time, probe.facts).transform()
        f, F = (side.replace(sp.Function(letter), sp.Lambda(x, example)) for side in (f, F))
        F = F.replace(sp.Function(letter.upper()), sp.Lambda(time.frequency, transform))
    expected = normal_form(f.doit(), time, probe.facts).transform()
    return probe.same(F.doit(), expected, comparison_points(time))


def _with_logarithms(signal: Signal) -> sp.Expr:
    """The transform where terms e^(pt)/t occur: they diverge alike at 0, and what differs is -ln(s - p)."""
    whole, logarithms = Signal(signal.time, impulses=signal.impulses), []
    for start, piece in signal.pieces.items():
        whole.pieces[start] = {key: c for key, c in piece.items() if key[0] != -1}
        logarithms += [-c * sp.log(s - p) * sp.exp(-start * s) for (power, p), c in piece.items() if power == -1]
    return sp.Add(whole.transform(), *logarithms)


def checkpoints(time: Time, results: Results, facts: Facts, f: sp.Expr, period: sp.Expr | None) -> Iterator[Checkpoint]:
    if f.has(AppliedUndef):
        raise SymctrlError("I cannot check work on an unnamed signal. Give the signal a formula.")
    x, key = time.frequency, region_key(time)
    period = first_period(f, period, time, facts)[1]
    function = Checkpoint(
        "F",
        (f"F({x})", "F"),
        results["F"],
        borrowed=tuple(f"{letter}({x})" for letter in "YXGHVU"),
        advice="Transform each term by itself, and name the pair that you use.",
    )
    if period is None:
        if waves.with_steps(f, time) == f:
            yield Checkpoint("f", spellings("f", time), f, advice="Put a simple time into both sides.")
        mistakes = tuple(_mistakes(forward.parts_of(Work(facts), f, time), f))
        yield replace(function, rules=(lambda seen: transform_or_none(seen["f"], time, facts),), mistakes=mistakes)
    else:
        below = 1 - delay_factor(period, time)
        once, advice = results["F"] * below, "Transform the first period, with the steps that cut it out."
        yield Checkpoint("F1", (f"F_1({x})",), once, advice=advice)
        alone = Mistake("This is the transform of the first period alone.", lambda seen: once)
        yield replace(function, rules=(lambda seen: seen["F1"] / below,), mistakes=(alone,))
    yield Checkpoint(key, (key, f"{key} of convergence"), results[key], advice="Look at the term that grows fastest.")
    yield Checkpoint("bound", ("bound",), None, needs=lambda bound, seen: _within(bound, results[key], facts))


def _within(bound: sp.Expr, region: sp.Expr, facts: Facts) -> Iterator[Need]:
    """A condition such as s > 0 beside a transform is right if the transform converges all over it."""
    gaps = [
        facts.signs(bound - end)
        for end in (region.args if isinstance(region, sp.Max) else [region])
        if end.is_finite is not False
    ]
    converges = all(signs <= NONNEGATIVE for signs in gaps)
    if not converges and NEGATIVE not in gaps:
        raise ValueError("The assumptions leave it open.")
    yield Need(int(converges), 1, "The transform does not converge everywhere in this region.")


def _in_each_term(parts: Parts, wrong: Callable[[Shape, Piece], sp.Expr]) -> Callable[[Seen], sp.Expr]:
    """The transform that results if `wrong` is taken for that of each term."""

    def value(seen: Seen) -> sp.Expr:
        errors = (
            c * (wrong(shape, piece) - shape_transform(shape, parts.time)) * delay_factor(piece.start, parts.time)
            for piece in parts.pieces
            for shape, c in piece.terms.items()
            if shape.power != -1
        )
        return seen.truth("F") + sp.Add(*errors)

    return value


def _mistakes(parts: Parts, f: sp.Expr) -> Iterator[Mistake]:
    time, right = parts.time, partial(shape_transform, time=parts.time)

    def slip(description: str, wrong: Callable[[Shape], sp.Expr]) -> Mistake:
        return Mistake(description, _in_each_term(parts, lambda shape, _: wrong(shape)))

    pair = "p^k belongs to z/(z - p)" if time.discrete else "e^(-at) belongs to 1/(s + a)"
    yield slip(
        f"The sign is reversed: {pair}.",
        lambda shape: right(shape if shape.rate == waves.steady(time) else replace(shape, rate=-shape.rate)),
    )
    yield slip(
        "The pairs of the sine and the cosine are swapped.",
        lambda shape: right(replace(shape, wave=_OTHER_WAVE[shape.wave])),
    )
    rule = "k f belongs to -z dF/dz" if time.discrete else "t f belongs to -dF/ds"
    yield slip(
        f"The multiplication rule has a minus sign: {rule}.",
        lambda shape: right(shape) * (-1) ** shape.power if shape.wave or time.discrete else right(shape),
    )
    yield from _rule_mistakes(parts, f)
    yield slip(
        "A constant is a step, and its transform is not the constant itself.",
        lambda shape: sp.S.One if shape.expr(time) == 1 else right(shape),
    )
    if time.discrete:
        yield slip("The factor z in the numerator is missing.", lambda shape: right(shape) / time.frequency)
        return
    yield slip(
        "t^n belongs to n!/s^(n+1), and the n! is missing.",
        lambda shape: right(shape) if shape.wave else right(shape) / sp.factorial(shape.power),
    )
    yield slip(
        "The pair of the sine has ω in its numerator.",
        lambda shape: right(shape) / shape.speed if shape.wave == "sin" else right(shape),
    )


def _rule_mistakes(parts: Parts, f: sp.Expr) -> Iterator[Mistake]:
    """Those with delays and products."""
    time = parts.time

    def transform(signal: sp.Expr) -> sp.Expr:
        return signal_form(signal, time, parts.facts).transform()

    def unshifted(seen: Seen) -> sp.Expr:
        bodies = (transform(piece.body) * delay_factor(piece.start, time) for piece in parts.pieces)
        return sp.Add(*bodies, *(transform(one.weight * one.unit(time)) for one in parts.impulses))

    def undelayed(shape: Shape, piece: Piece) -> sp.Expr:
        return shape_transform(shape, time) / delay_factor(piece.start, time)

    def as_product(seen: Seen) -> sp.Expr:
        scale, rest = f.as_independent(time.variable, as_Add=False)
        return scale * sp.Mul(*map(transform, sp.Mul.make_args(rest)))

    not_rewritten = "The delay rule needs the signal in the time since its start, and this one was not rewritten."
    yield Mistake(not_rewritten, unshifted)
    yield Mistake("The factor of the delay is missing.", _in_each_term(parts, undelayed))
    yield Mistake("The transform of a product is not the product of the transforms.", as_product)

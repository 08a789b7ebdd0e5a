"""The check and the checkpoints of a convolution."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import k
from symctrl.algebra.time import DISCRETE, Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.inputs import signal_form, transform_or_none
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms import forward
from symctrl.tasks.transforms.convolve_steps import Signals
from symctrl.tasks.transforms.inversion_checks import comparison_points, signal_mistakes
from symctrl.tasks.transforms.labels import signal_label, spellings
from symctrl.tasks.transforms.nesting import inverse_transform
from symctrl.tasks.work import Work

_SAMPLES = 8


def verify(probe: Probe, results: Results, signals: Signals) -> Iterator[Claim]:
    time, h = signals.time, results["h"]
    F, G, H = (signal_form(signal, time, probe.facts).transform() for signal in (signals.f, signals.g, h))
    places = comparison_points(time)
    yield Claim(
        say("The transform of {} is the product of the two transforms.", signal_label("h", time)),
        probe.same(H, F * G, places),
    )
    if time.discrete:
        f, g = (
            [waves.sample(waves.with_steps(one, time), n, time) for n in range(_SAMPLES)]
            for one in (signals.f, signals.g)
        )
        sums = (sp.Add(*(f[m] * g[n - m] for m in range(n + 1))) for n in range(_SAMPLES))
        holds = all(probe.same(h, value, [{k: n}]) for n, value in enumerate(sums))
        yield Claim(say(f"Its first {_SAMPLES} samples are the sums that define it."), holds)


def checkpoints(results: Results, facts: Facts, signals: Signals) -> Iterator[Checkpoint]:
    time, (f, g) = signals.time, (signals.f, signals.g)
    x, work = time.frequency, Work(facts)
    work.time = time
    F, G = (forward.show_transform(work, signal, "f") for signal in (f, g))
    for key, signal in (("f", f), ("g", g)):
        yield Checkpoint(key, spellings(key, time), waves.with_steps(signal, time))
    for key, value in (("F", F), ("G", G)):
        rule = partial(_transform_of, key.lower(), time, facts)
        yield Checkpoint(key, (f"{key}({x})", key), value, rules=(rule,), advice="Look each term up in the table.")
    yield Checkpoint(
        "H",
        (f"H({x})", "H"),
        F * G,
        borrowed=(f"Y({x})",),
        rules=(lambda seen: seen["F"] * seen["G"],),
        mistakes=(Mistake("The transforms must be multiplied, not added.", lambda seen: seen["F"] + seen["G"]),),
    )
    yield Checkpoint(
        "h",
        (*spellings("h", time), "h", *spellings("(f*g)", time), "f*g"),
        results["h"],
        borrowed=(*spellings("y", time), "y"),
        rules=(lambda seen: inverse_transform(seen["H"], time, facts),),
        mistakes=(
            Mistake("This is the product of the signals, not their convolution.", lambda seen: f * g),
            *(_short_sums(f, g, results["h"]) if time.discrete else ()),
            *signal_mistakes("h", time),
        ),
        advice="Transform it, and compare with the product of the two transforms.",
    )


def _transform_of(key: str, time: Time, facts: Facts, seen: Seen) -> sp.Expr | None:
    return transform_or_none(seen[key], time, facts)


def _short_sums(f: sp.Expr, g: sp.Expr, h: sp.Expr) -> Iterator[Mistake]:
    text = "The sum runs from 0 to k, and its {} term was left out."
    yield Mistake(text.format("first"), lambda seen: h - waves.sample(f, 0, DISCRETE) * g)
    yield Mistake(text.format("last"), lambda seen: h - waves.sample(g, 0, DISCRETE) * f)

"""The check and the checkpoints of an inverse Z transform."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import k, z
from symctrl.algebra.time import DISCRETE
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import listed
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms.inverse_z_steps import SAMPLES
from symctrl.tasks.transforms.inversion_checks import signal_mistakes, transforms_back
from symctrl.tasks.transforms.nesting import inverse_transform
from symctrl.tasks.transforms.partial_fractions_checks import function_checkpoints


def verify(probe: Probe, results: Results, F: sp.Expr) -> Iterator[Claim]:
    f, samples = results["f"], results["samples"]
    yield transforms_back(probe, f, F, DISCRETE)
    agree = len(samples) == SAMPLES and all(probe.same(f, sample, [{k: index}]) for index, sample in enumerate(samples))
    yield Claim(say("The formula gives the samples that long division gives: {}.", listed(samples)), agree)


def checkpoints(results: Results, facts: Facts, F: sp.Expr) -> Iterator[Checkpoint]:
    function, *others = function_checkpoints(F, z, facts)
    yield replace(function, rules=(lambda seen: seen["F/z"] * z,))
    yield from others
    yield Checkpoint(
        "F/z",
        ("F(z)/z", "F/z"),
        F / z,
        borrowed=tuple(f"{letter}(z)/z" for letter in "YXGHVU"),
        rules=(lambda seen: seen["F"] / z,),
        mistakes=(Mistake("This is the expansion of F(z) itself, not of F(z)/z.", lambda seen: seen["F"]),),
        advice="Put a simple value of z into both sides.",
    )
    yield Checkpoint(
        "f",
        ("f[k]", "f", "f[n]"),
        results["f"],
        borrowed=tuple(f"{letter}[{index}]" for letter in "yxghv" for index in "kn"),
        rules=(lambda seen: inverse_transform(seen["F"], DISCRETE, facts),),
        mistakes=(
            Mistake(
                "F(z) was expanded in place of F(z)/z, and c/(z - p) was then taken for c p^k.",
                lambda seen: seen["f"].xreplace({k: k + 1}),
            ),
            *signal_mistakes("f", DISCRETE),
        ),
        advice="Compare its first samples with those of long division.",
    )
    yield Checkpoint(
        "samples",
        ("samples",),
        results["samples"],
        rules=(lambda seen: tuple(seen["f"].subs(k, index) for index in range(SAMPLES)),),
        advice="Divide the numerator by the denominator, in falling powers of z.",
    )

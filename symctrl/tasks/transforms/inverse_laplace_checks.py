"""The check and the checkpoints of an inverse Laplace transform."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import s
from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms.inversion_checks import signal_mistakes, transforms_back
from symctrl.tasks.transforms.nesting import inverse_transform
from symctrl.tasks.transforms.partial_fractions_checks import function_checkpoints


def verify(probe: Probe, results: Results, F: sp.Expr) -> Iterator[Claim]:
    yield transforms_back(probe, results["f"], F, CONTINUOUS)


def checkpoints(results: Results, facts: Facts, F: sp.Expr) -> Iterator[Checkpoint]:
    yield from function_checkpoints(F, s, facts)
    yield Checkpoint(
        "f",
        ("f(t)", "f"),
        results["f"],
        borrowed=tuple(f"{letter}(t)" for letter in "yxghvi"),
        rules=(lambda seen: inverse_transform(seen["F"], CONTINUOUS, facts),),
        mistakes=tuple(signal_mistakes("f", CONTINUOUS)),
        advice="Transform each term back, and compare with the partial fractions.",
    )

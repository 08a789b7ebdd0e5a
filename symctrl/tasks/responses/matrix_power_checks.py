"""The check and the checkpoints of a matrix power: A^k, or one given power."""

from collections.abc import Iterator

import sympy as sp

from symctrl import limits
from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import z
from symctrl.algebra.time import DISCRETE
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import exponential_checkpoints, exponential_checks


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, n: sp.Integer | None) -> Iterator[Claim]:
    if n is None:
        yield from exponential_checks.verify(DISCRETE, probe, results, A)
    else:
        yield Claim(
            say("Multiplying {} out in numbers gives the same.", name("A") ** n),
            probe.equal(results["Phi"], lambda at: at(A) ** int(n)),
        )


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix, n: sp.Integer | None) -> Iterator[Checkpoint]:
    if n is None:
        yield from exponential_checkpoints.checkpoints(DISCRETE, results, facts, A)
        return
    yield from characteristic_checkpoints(A, z, facts)
    yield Checkpoint(
        "Phi",
        (f"A^{n}", "Phi", "A^n"),
        results["Phi"],
        mistakes=(
            Mistake(
                "The power was taken entry by entry.",
                lambda seen: A.applyfunc(lambda a: a**n) if abs(n) <= limits.EXPONENT else None,
            ),
        ),
        advice="Its determinant must be that power of det A.",
    )

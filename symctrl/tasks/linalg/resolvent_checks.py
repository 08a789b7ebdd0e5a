"""The check and the checkpoints of a resolvent."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Group, equal, name, node
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, discrete: bool) -> Iterator[Claim]:
    x = (DISCRETE if discrete else CONTINUOUS).frequency
    shifted = Group(node(x) * name("I") - name("A"))
    holds = probe.same(lambda at: at(x * sp.eye(A.rows) - A) * at(results["resolvent"]), sp.eye(A.rows))
    yield Claim(say("Multiplying back gives {}.", equal(shifted * shifted**-1, name("I"))), holds)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix, discrete: bool) -> Iterator[Checkpoint]:
    return characteristic_checkpoints(A, (DISCRETE if discrete else CONTINUOUS).frequency, facts)

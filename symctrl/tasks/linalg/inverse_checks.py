"""The check and the checkpoints of an inverse."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.numerical import numeric_adjugate
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg import det_checks
from symctrl.tasks.linalg.characteristic_checks import adjugate_mistakes, inverse_mistakes
from symctrl.tasks.linalg.claims import product_is
from symctrl.tasks.linalg.notation import ADJUGATE, DETERMINANT, INVERSE
from symctrl.tasks.probe import Probe


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    inverse, adjugate, value = results["inverse"], results["adjugate"], results["det"]
    if inverse is None:
        yield Claim(say("The columns of {} are dependent.", name("A")), probe.rank(A) < A.rows)
        holds = probe.equal(adjugate, lambda at: numeric_adjugate(at(A), at))
    else:
        yield Claim(say("{}.", equal(name("A") * INVERSE, name("I"))), product_is(probe, sp.eye(A.rows), A, inverse))
        holds = probe.equal(adjugate, lambda at: at(value) * at(inverse))
    yield det_checks.determinant_claim(probe, value, A)
    yield Claim(say("{}.", equal(name("A") * ADJUGATE, DETERMINANT * name("I"))), holds)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    def adjugate(seen: Seen) -> sp.MatrixBase:
        return seen["adjugate"]

    yield from det_checks.checkpoints(results, facts, A)
    yield Checkpoint(
        "adjugate",
        ("adj(A)", "adjugate", "adjoint"),
        results["adjugate"],
        rules=(lambda seen: seen["cofactors"].T, lambda seen: exact.adjugate(seen["A"])),
        mistakes=adjugate_mistakes(adjugate),
        advice="Multiply it by A: that must give the determinant times I.",
    )
    entrywise = Mistake("Each entry was inverted by itself.", lambda seen: A.applyfunc(lambda a: 1 / a if a else a))
    yield Checkpoint(
        "inverse",
        ("A^-1", "inverse", "inv(A)"),
        results["inverse"],
        rules=(lambda seen: seen["adjugate"] / seen["det"] if seen["det"] != 0 else None,),
        mistakes=() if results["inverse"] is None else (*inverse_mistakes(adjugate, "det"), entrywise),
        advice="Multiply it by A: that must give I.",
    )

"""What makes the gain on the reference right, and what a person writes down of it."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.linalg.needs import sized
from symctrl.tasks.probe import Probe


def _static_gain(model: StateSpace, K: Any, at: Point) -> Any:
    A, B, C, D = (at(matrix) for matrix in model.matrices.values())
    gap = at.mp.eye(A.rows) * int(model.discrete) - A + B * at(K)
    return (C - D * at(K)) * at.mp.inverse(gap) * B + D


def reference_claims(probe: Probe, model: StateSpace, K: Any, N: Any) -> Iterator[Claim]:
    if N is not None:
        matrix = as_matrix(N)
        holds = probe.equal(lambda at: _static_gain(model, K, at) * at(matrix), sp.eye(matrix.cols))
        yield Claim(say("The static gain from {} to {} is one.", name("r"), name("y")), holds)


def reference_checkpoints(model: StateSpace, N: Any) -> Iterator[Checkpoint]:
    """For one input and one output, N is the same in all states, and with any gain that gives the poles."""
    if N is None:
        return
    A, B, C, D = model.matrices.values()

    def static(K: Any, discrete: bool = model.discrete) -> Any:
        gap = sp.eye(A.rows) * int(discrete) - A + B * as_matrix(K)
        return exact.matrix_product(C - D * as_matrix(K), exact.inverted(gap), B) + D

    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        if seen.accepted("K") is None:
            raise CannotTell("With several inputs N depends on K, so give your K first.")
        yield sized(value, as_matrix(N).shape)
        yield Need(static(seen.accepted("K")) * value, sp.ImmutableMatrix.eye(C.rows), "The static gain is not one.")

    slips = [
        Mistake("The sign is reversed.", undo=lambda value: -value),
        Mistake(
            "This is the static gain itself, and N is its inverse.", lambda seen: scalar_if_single(static(seen["K"]))
        ),
    ]
    if model.discrete:
        slips.append(
            Mistake(
                "In discrete time the static gain is taken at z = 1, not at 0.",
                lambda seen: scalar_if_single(exact.inverted(static(seen["K"], False))),
            )
        )
    yield Checkpoint(
        "N",
        ("N", "k_r", "K_r", "l_0", "l_r", "Nbar"),
        N,
        rules=(lambda seen: scalar_if_single(exact.inverted(static(seen["K"]))),),
        needs=needs if B.cols > 1 else None,
        mistakes=tuple(slips),
        advice="Work out the static gain of the closed loop with it.",
    )

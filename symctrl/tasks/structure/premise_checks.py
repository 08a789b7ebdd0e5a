"""What a person writes down in a rank test that is only a step of another task."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.checkpoint import Checkpoint, Need, Seen
from symctrl.tasks.structure import verdict_phrases
from symctrl.tasks.structure.rank_test_checks import matrix_names, matrix_needs, matrix_spellings
from symctrl.tasks.structure.side import Side


def premise_checkpoints(model: StateSpace, side: Side, facts: Facts, verdict: bool = False) -> Iterator[Checkpoint]:
    """The test matrix and its rank. With `verdict`, also the words, where they can only mean the whole system."""
    found, names = Reachable.of(*side.pair(model), model.time.frequency, facts), matrix_names(side)
    key, matrix = names[1], side.turned(found.field.to_matrix(found.matrix))

    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        if min(value.shape) < model.A.rows:
            raise LookupError("the same letters serve for a basis of a subspace")
        yield from matrix_needs(side, model, matrix, True, value, seen)

    yield Checkpoint(
        key,
        names,
        matrix,
        needs=needs,
        borrowed=(f"W_{side.index}", "O" if side.observing else "W_r"),
        spellings=matrix_spellings(model, side),
    )
    yield Checkpoint(
        f"{side.noun} rank",
        tuple(f"rank({spelling})" for spelling in names if " " not in spelling),
        sp.Integer(found.rank),
        rules=(lambda seen: sp.Integer(exact.rank(seen[key])),),
    )
    if verdict and matrix.is_square and found.is_controllable:
        yield Checkpoint("premise", ("premise",), True, phrases=verdict_phrases.denial(side.adjective))

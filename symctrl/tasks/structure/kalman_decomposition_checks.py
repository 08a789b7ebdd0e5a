"""What makes a Kalman decomposition right: the sizes of its parts, and its zero blocks."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.linear import similar
from symctrl.algebra.models.transfer import with_outputs
from symctrl.algebra.statespace.decomposition import PARTS, must_vanish
from symctrl.algebra.systems import StateSpace, System, expressions
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import new_model
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import state_change_checks
from symctrl.tasks.structure.dual_checks import realization_claims
from symctrl.tasks.structure.numeric_checks import part_sizes
from symctrl.tasks.structure.premise_checks import premise_checkpoints
from symctrl.tasks.structure.side import CONTROL, OBSERVE

MARKS = ("_z", "_new", "bar", "hat", "tilde", "'")


def _parts(sizes: tuple[int, ...], order: tuple[int, ...] = (0, 1, 2, 3)) -> list[tuple[bool, bool]]:
    return [PARTS[index] for index in order for _ in range(sizes[index])]


def _zeros(matrices: dict[str, Any], parts: list[tuple[bool, bool]]) -> list[sp.Expr]:
    return [entry for letter, m in matrices.items() if letter != "D" for entry in must_vanish(letter, m, parts)]


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    old, new, T, sizes = (results[key] for key in ("model", "system", "T", "sizes"))
    yield from realization_claims(probe, old, system)
    holds = new_model.is_consistent(results) and probe.rank(T) == T.rows
    yield state_change_checks.change_claim(probe.equal, old, new, T, holds)
    holds = tuple(sizes) == part_sizes(probe, with_outputs(old))
    yield Claim(say("The ranks of the two test matrices and of their product give the same sizes."), holds)
    zeros = _zeros(new.matrices, _parts(sizes)) if holds else [sp.S.One]
    yield Claim(
        say("The blocks that must be zero are zero."), all(probe.equal(entry, 0) for entry in zeros if entry != 0)
    )


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    old, new, sizes = results["model"], results["system"], results["sizes"]
    layouts = list({tuple(_parts(sizes, order)) for order in permutations(range(4))})

    def has_form(matrices: dict[str, Any], seen: Seen, failure: str) -> Iterator[Need]:
        """Books put the parts in different orders."""
        rivals = tuple(sp.ImmutableMatrix([0, *_zeros(matrices, list(layout))]) for layout in layouts)
        if seen.is_rounded or any(rival.has(sp.Function) for rival in rivals):
            yield Need(0 * rivals[0], rivals, failure, among=True)
        else:
            yield Need(int(any(all(e == 0 or tidy(e) == 0 for e in rival) for rival in rivals)), 1, failure)

    def alone(letter: str, matrix: Any, seen: Seen) -> Iterator[Need]:
        yield from has_form({letter: matrix}, seen, "It lacks the zero blocks of the decomposition.")
        yield from state_change_checks.same_eigenvalues(matrix, old.A) if letter == "A" else ()

    def together(model: StateSpace, seen: Seen) -> Iterator[Need]:
        yield from has_form(
            model.matrices, seen, "The zero blocks of A, B and C do not belong to one order of the parts."
        )
        if seen.is_rounded:
            yield from state_change_checks.same_function(old, model)
            return
        family = similar.solutions(old, model, Field(expressions([old, model])))
        yield Need(
            int(family is not None and family.invertible() is not None), 1, "No change of state leads to this model."
        )

    def change(T: Any, seen: Seen) -> Iterator[Need]:
        inverse = exact.inverted(T)
        factors = {"A": (inverse, old.A, T), "B": (inverse, old.B), "C": (old.C, T)}
        moved = {letter: exact.matrix_product(*factors[letter]) for letter in "ABC" if letter in old.matrices}
        yield from has_form(moved, seen, "x = T z does not give the zero blocks of the decomposition.")

    is_given = isinstance(system, StateSpace)
    for side in (CONTROL, OBSERVE):
        yield from premise_checkpoints(old, side, facts) if is_given and side.letter in old.matrices else ()
    swapped = Mistake(
        "The second and third sizes are swapped: controllable only comes before observable only.",
        lambda seen: tuple(sp.Integer(sizes[n]) for n in (0, 2, 1, 3)),
    )
    yield Checkpoint("sizes", ("sizes",), tuple(map(sp.Integer, sizes)), mistakes=(swapped,))
    rows = Mistake("The basis vectors stand in the rows, but they must be the columns of T.", undo=sp.transpose)
    wanted = state_change_checks.Wanted(
        old, new, MARKS, alone, together, is_given, results["T"], change, {"T": (rows,)}
    )
    yield from wanted.checkpoints()

"""The reduction of any system to a minimal realization, for minimal and for balance."""

from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.matrices import multiply
from symctrl.algebra.models import canonical
from symctrl.algebra.models.transfer import RatioMatrix
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import Equations, StateSpace, System, Transfer, dual
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import name, over, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.models.realize_function import matrix_lines, realize_function
from symctrl.tasks.models.transfer import monic_fractions, show_transfer_matrix
from symctrl.tasks.showing import polynomial
from symctrl.tasks.structure import hidden_modes
from symctrl.tasks.structure.rank_test import assured_reach, show_rank_test
from symctrl.tasks.structure.side import CONTROL, OBSERVE, Side
from symctrl.tasks.structure.state_models import state_model
from symctrl.tasks.work import Work


def minimal_model(work: Work, system: System) -> StateSpace:
    """A controllable and observable model. That of a constant gain has no states."""
    work.time = system.time
    if not isinstance(system, StateSpace):
        return _from_function(work, system)
    model = state_model(work, system)
    if missing := [letter for letter in "BC" if letter not in model.matrices]:
        raise SymctrlError(
            f"{missing[0]} is missing: a minimal realization keeps what leads from the inputs to the outputs."
        )
    return _without_hidden(work, _without_hidden(work, model, CONTROL), OBSERVE)


def _static(D: sp.ImmutableMatrix, discrete: bool) -> StateSpace:
    zeros = sp.ImmutableMatrix.zeros
    return StateSpace(zeros(0, 0), zeros(0, D.cols), zeros(D.rows, 0), D, discrete)


def _from_function(work: Work, system: Transfer | Equations) -> StateSpace:
    given = show_transfer_matrix(work, system)
    G = RatioMatrix(tuple(entry.cancelled for entry in given.entries), given.shape)
    work.show(_cancellation_step, given, G)
    if G.common.bottom.degree() < 1 and all(entry.top.degree() < 1 for entry in G.entries):
        return _static(canonical.feedthrough(G), system.discrete)
    factors, (outputs, inputs) = G.common.factors, G.shape
    if min(G.shape) > 1 and all(factor.degree == factor.multiplicity == 1 for factor in factors):
        with work.under(
            "The poles are simple, so Gilbert's realization is minimal: the rank of a residue counts its states."
        ):
            model = realize_function(work, G, "diagonal", "last")
        for side in (CONTROL, OBSERVE) if G.field.generators else ():
            assured_reach(work, model, side)
        return model
    side = CONTROL if inputs <= outputs else OBSERVE
    with work.under(f"Realize it in the {side.adjective} canonical form, which leaves only {side.other.noun} open."):
        model = realize_function(work, G, side.adjective, "first" if side.observing else "last")
    return _without_hidden(work, model, side.other)


def _cancellation_step(given: RatioMatrix, G: RatioMatrix) -> Step | None:
    if all(old is new for old, new in zip(given.entries, G.entries, strict=True)):
        return None
    label = name("G", None, G.common.variable)
    if not G.is_scalar:
        return step(
            "Cancel what the numerator and the denominator of an entry share.", chain(label, monic_fractions(G))
        )
    (old,), (new,) = given.entries, G.entries
    common = polynomial(old.common_factor, G.field)
    parts: list[Any] = [polynomial(part, G.field) for part in (new.top, new.bottom)]
    return step(
        say("The numerator and the denominator share the factor {}. Cancel it.", common),
        chain(
            label, monic_fractions(given), over(times(common, parts[0]), times(common, parts[1])), monic_fractions(G)
        ),
    )


def _without_hidden(work: Work, model: StateSpace, side: Side) -> StateSpace:
    if not model.A.rows:
        return model
    found = show_rank_test(work, model, side, first=False)
    if found.is_controllable:
        return model
    if not side.observing:
        work.show(hidden_modes.subspace_step, found, side)
    work.show(hidden_modes.split_step, model, found, side, True)
    kept = _kept_part(model, found, side)
    heading = (
        "The other states never reach the output. Drop them, and keep the upper left blocks."
        if side.observing
        else "From rest, the other states stay at zero. Drop them, and keep the upper left blocks."
    )
    work.show(step, heading if found.rank else "No state is left.", matrix_lines(kept) if found.rank else None)
    return kept


def _kept_part(model: StateSpace, found: Reachable, side: Side) -> StateSpace:
    if not found.rank:
        return replace(_static(model.matrices["D"], model.discrete), sample_time=model.sample_time)
    seen, field, rank = dual(model) if side.observing else model, found.field, found.rank
    C = multiply(field.matrix(seen.matrices["C"]), found.basis)
    kept = replace(
        seen,
        A=field.to_matrix(found.new_A[:rank, :rank]),
        B=field.to_matrix(found.new_B[:rank, :]),
        C=field.to_matrix(C),
    )
    return dual(kept) if side.observing else kept

"""What is left over where the rank falls short: a subspace, and the hidden modes."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.poles import Pole, all_values, locate
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import call, equal, identity, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.declaration import Results
from symctrl.tasks.showing import MEDIUM, in_factors, polynomial, regions, roots_step
from symctrl.tasks.structure.matrix_display import CHANGE_OF_STATE, ruled
from symctrl.tasks.structure.rank_drops import can_vanish, stabilizable_anywhere
from symctrl.tasks.structure.side import Side
from symctrl.tasks.work import Work


def show(work: Work, model: StateSpace, found: Reachable, side: Side) -> Results:
    basis = _subspace(found, side)
    poles: list[Pole] = []
    if found.hidden is not None:
        work.show(subspace_step, found, side)
        work.show(split_step, model, found, side)
        work.show(_polynomial_step, found, side)
        poles = locate(found.hidden_factors, work)
        work.show(roots_step, poles, "lambda", "hidden modes")
    decay = found.stabilizable(model.discrete)
    work.show(_decay_step, poles, decay, model.discrete, side)
    if any(factor in work.taken for factor in can_vanish(found.minor.doubtful, model)):
        anywhere = stabilizable_anywhere(work, found, model)
        if anywhere is not None and anywhere != decay:
            decay = anywhere
            work.show(_special_values_step, decay, side)
    modes = all_values(poles)
    return {"subspace": basis, "hidden_modes": modes, side.weaker: decay}


def _subspace(found: Reachable, side: Side) -> sp.ImmutableMatrix:
    """The controllable subspace, or the unobservable one."""
    return found.field.to_matrix(found.annihilator if side.observing else found.basis)


def subspace_step(found: Reachable, side: Side) -> Step | None:
    basis, M = _subspace(found, side), side.matrix_name()
    if not found.rank:
        return step(f"No state can be {'seen' if side.observing else 'reached'}, so all modes are hidden.")
    if side.observing:
        heading = say(
            "The states that give no output solve {}. A basis of this unobservable subspace:", equal(M * name("x"), 0)
        )
    else:
        heading = say("The states that can be reached are the combinations of the columns of {}. A simple basis:", M)
    return step(heading, chain(side.subspace, basis) if found.order <= MEDIUM else None)


def split_step(model: StateSpace, found: Reachable, side: Side, whole: bool = False) -> Step | None:
    """The change of state that parts the hidden states from the others; with `whole`, for both B and C."""
    if not found.rank:
        return None
    rank, turned = found.rank, side.turned
    change, new_A, new_B = (turned(found.field.to_matrix(m)) for m in (found.change, found.new_A, found.new_B))
    T = name("T", found.field.to_matrix(found.change_back).T if side.observing else change)
    first = "the first state" if rank == 1 else f"the first {rank} states"
    if side.observing:
        start = say("Take a basis of the rows of {}, and add unit rows until it is square.", side.matrix_name())
    else:
        start = say("Add unit vectors to this basis until it is square.")
    heading = say(
        f"{start.text} With {{}}, the {side.signal} {'sees' if side.observing else 'reaches'} only {first} of {{}}.",
        *start.slots,
        CHANGE_OF_STATE,
        name("z"),
    )
    if found.order > MEDIUM:
        return step(heading)
    A, B = name("A", model.A), name(side.letter, model.matrices[side.letter])
    along, across = ((0, rank), (rank, 0)) if side.observing else ((rank, 0), (0, rank))
    rest = None
    if whole:
        other = name(side.other.letter, model.matrices[side.other.letter])
        moved = turned(exact.matrix_product(turned(other.value()), turned(change)))
        rest = chain(T**-1 * other if side.observing else other * T, ruled(moved, *along[::-1]))
    return step(
        heading,
        chain(T**-1 if side.observing else T, ruled(change, *across)),
        chain(T if side.observing else T**-1, turned(found.field.to_matrix(found.change_back))),
        chain(T**-1 * A * T, ruled(new_A, rank, rank)),
        chain(B * T if side.observing else T**-1 * B, ruled(new_B, *along)),
        rest,
    )


def _polynomial_step(found: Reachable, side: Side) -> Step:
    assert found.hidden is not None
    block = side.turned(found.hidden.given)
    label = name("A_22" if found.rank else "A", block)
    determinant = call("det", node(found.A.variable) * identity(block.rows) - label)
    ends = polynomial(found.hidden_polynomial, found.field), in_factors(found.hidden_factors)
    heading = say("The other states move by the lower right block, {}.", label)
    return step(heading if found.rank else "Find the characteristic polynomial.", chain(determinant, *ends))


def _decay_step(poles: Sequence[Pole], decay: bool | sp.Basic, discrete: bool, side: Side) -> Iterator[Any]:
    region = regions(discrete).stable
    if not poles:
        yield step(f"No mode is hidden, so the system is {side.weaker} as well.")
    elif decay is True:
        yield step(f"Every hidden mode lies {region} and dies out by itself, so the system is {side.weaker}.")
    elif decay is False:
        yield step(f"A hidden mode does not lie {region}, so it does not die out, and the system is not {side.weaker}.")
    else:
        yield step(say(f"The system is {side.weaker} if every hidden mode lies {region}, that is for {{}}.", decay))


def _special_values_step(condition: bool | sp.Basic, side: Side) -> Step:
    heading = "At special values of the parameters more modes are hidden. Each mode must decay or pass the PBH test"
    return step(say(f"{heading}, so the system is {side.weaker} exactly if {{}}.", sp.S(condition)))

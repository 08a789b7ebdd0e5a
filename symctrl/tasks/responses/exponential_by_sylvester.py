"""e^(At) by Sylvester's formula."""

from collections.abc import Iterator
from typing import Any

from symctrl.algebra.linear import components as calculation
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import ModalSum
from symctrl.algebra.modes import Modes
from symctrl.algebra.poles import Pole
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Total, call, equal, identity, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks import showing
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.eigenvectors import shifted_by
from symctrl.tasks.linalg.minimal_polynomial import minimal_step
from symctrl.tasks.responses import exponential
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.work import Work

_LABEL = exponential.label(CONTINUOUS)


def by_sylvester(work: Work, A: Square) -> ModalSum:
    modes = Modes(characteristic.show_eigenvalues(work, A), CONTINUOUS, work)
    if any(factor.multiplicity > 1 for factor in A.factors):
        work.show(minimal_step, A)
    found = ModalSum(calculation.by_sylvester(A), modes)
    work.show(_sylvester_steps, A, found)
    return found


def _sylvester_steps(A: Square, found: ModalSum) -> Iterator[Step]:
    modes, i, j = found.modes, name("lambda_i"), name("lambda_j")
    defective = max(A.indices.values()) > 1
    formula = Total(call("exp", i * t) * name("Z_i"), name("i"))
    factor = over(name("A") - j * name("I"), i - j)
    remark = say(
        "Where the minimal polynomial has a repeated root, the product is corrected by the first Taylor terms of "
        "its own reciprocal, and {} brings the further terms {} and so on.",
        equal(name("N"), name("A") - i * name("I")),
        node(t) * call("exp", i * t) * name("N") * name("Z_i"),
    )
    heading = say(
        "Sylvester's formula is {}, where {} is the product of {} over the other eigenvalues.",
        equal(_LABEL, formula),
        name("Z_i"),
        factor,
    )
    worked = [_covariant(A, pole, found) for pole in showing.leading(modes.poles)] if A.order <= MEDIUM else None
    pairs = (
        "A conjugate eigenvalue has the conjugate matrix."
        if any(p.is_complex and p.is_explicit for p in modes.poles)
        else None
    )
    yield step(heading, remark if defective else None, worked, pairs)
    if A.order <= MEDIUM:
        yield step(
            "Multiply each by its exponential, and add.",
            chain(_LABEL, exponential.sum_of_modes(found), found.matrix),
        )


def _covariant(A: Square, pole: Pole, found: ModalSum) -> Iterator[Any]:
    first, *further = found.components[pole.factor]
    own = name(f"Z_{pole.number}") if pole.is_explicit else name("Z", None, name("lambda"))
    others = [other for other in found.modes.poles if other is not pole]
    product = None
    if all(other.is_explicit for other in found.modes.poles) and others:
        shifted = Group(shifted_by(A, pole))
        top = times(*(power(Group(shifted_by(A, other)), A.indices[other.factor]) for other in others))
        gaps = times(
            *(power(Group(showing.minus(pole.value, other.value)), A.indices[other.factor]) for other in others)
        )
        corrections = calculation.sylvester_corrections(A, pole.factor)
        series = total(
            times(pole.of(c / corrections[0]), power(shifted, n) if n else identity(A.order))
            for n, c in enumerate(corrections)
        )
        product = times(over(top, gaps), series if further else 1)
    yield chain(own, product, showing.shown_at(pole, first, "lambda"))
    for order, matrix in enumerate(further, 1):
        yield chain(power(Group(shifted_by(A, pole)), order) * own, showing.shown_at(pole, matrix, "lambda"))

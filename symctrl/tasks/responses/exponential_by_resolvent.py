"""e^(At) and A^k as the inverse transform of the resolvent."""

from collections.abc import Sequence
from functools import cache, partial

from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.linear import components as calculation
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import ModalSum
from symctrl.algebra.modes import Modes
from symctrl.algebra.poles import locate
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import ANY_ROOT, Name, Node, call, equal, grid, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.tasks import showing
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.characteristic import show_resolvent, show_resolvent_by_leverrier
from symctrl.tasks.responses.exponential import label, own_name, sum_of_modes
from symctrl.tasks.showing import MEDIUM, SMALL, roots_step
from symctrl.tasks.transforms import lookup
from symctrl.tasks.transforms.expansion import Expansion, usual_method
from symctrl.tasks.transforms.rational_steps import cancellation_step
from symctrl.tasks.work import Work


def _result_name(A: Square, time: Time) -> Node:
    """Phi belongs to the system matrix alone."""
    return own_name(time) if A.letter == "A" else label(time, name(A.letter))


def by_transform(work: Work, A: Square) -> ModalSum:
    return _from_resolvent(work, A, show_resolvent(work, A))


def by_leverrier(work: Work, A: Square) -> ModalSum:
    return _from_resolvent(work, A, show_resolvent_by_leverrier(work, A))


def _from_resolvent(work: Work, A: Square, coefficients: Sequence[DomainMatrix]) -> ModalSum:
    entrywise = A.order <= SMALL and all(factor.degree <= 2 for factor in A.factors)
    entries = cache(partial(_entry_expansions, A, coefficients))
    if entrywise:
        work.show(lambda: _expansion_step(A, *entries(), work.time))
    poles = locate(A.factors, work)
    found = ModalSum(calculation.by_residues(A, coefficients), Modes(poles, work.time, work))
    if not entrywise or any(pole.factor.degree > 1 for pole in poles):
        work.show(roots_step, poles, "p", "poles")
    work.show(lambda: _lookup_step(A, *entries(), found) if entrywise else _residue_step(A, found))
    return found


def _entry_expansions(A: Square, coefficients: Sequence[DomainMatrix]) -> tuple[list[Expansion], int]:
    """Each entry's partial fractions, and the first entry that has as many as any."""
    expansions = [Expansion(A.over_charpoly(top), "residues") for top in A.adjugate(coefficients)]
    counts = [sum(bool(term.top) for term in expansion.terms) for expansion in expansions]
    return expansions, counts.index(max(counts))


def _expansion_step(A: Square, expansions: Sequence[Expansion], worked: int, time: Time) -> Step | None:
    inverse = characteristic.resolvent_name(A)
    relation = equal(
        *dict.fromkeys([_result_name(A, time), label(time, name(A.letter))]),
        call("inverse_z", times(time.frequency, inverse)) if time.discrete else call("inverse_laplace", inverse),
    )
    R = name("R", None, time.frequency)
    heading = say("{}, so expand each entry of {} in partial fractions.", relation, equal(R, inverse))
    if all(expansion.is_single_term for expansion in expansions):
        return step(say("{}, and each entry of {} is a single partial fraction already.", relation, inverse))
    if expansions[worked].is_single_term:
        worked = next(index for index, expansion in enumerate(expansions) if not expansion.is_single_term)
    ratio = expansions[worked].ratio
    entry = name(f"R_{worked // A.order + 1}{worked % A.order + 1}", ratio.expr, time.frequency)
    lowest = ratio.cancelled
    shown = Expansion(lowest, usual_method(ratio))
    whole = chain(name("R", inverse, time.frequency), grid((expansion.shown for expansion in expansions), A.order))
    return step(
        heading,
        say("Work {} in full.", entry),
        cancellation_step(ratio, entry),
        shown.steps(entry),
        step("The other entries go the same way.", whole) if A.order > 1 else None,
    )


def _lookup_step(A: Square, expansions: Sequence[Expansion], worked: int, found: ModalSum) -> Step:
    time = found.modes.time
    entry = f"For entry {showing.entry_label(divmod(worked, A.order))}:"
    heading = say(f"Look each term up in the table. {entry}")
    if time.discrete:
        heading = say(f"Multiply by {{}}, and look each term up in the table. {entry}", time.frequency)
    return step(
        heading,
        lookup.table_working(expansions[worked].terms, found.modes),
        "Doing the same in every entry:" if A.order > 1 else None,
        chain(_result_name(A, time), found.matrix),
    )


def _residue_step(A: Square, found: ModalSum) -> Step:
    time, p = found.modes.time, ANY_ROOT
    x = time.frequency
    residue = over(call("adj", p * name("I") - name(A.letter)), Name("chi", None, (p,), 1))
    repeated = any(factor.multiplicity > 1 for factor in A.factors)
    shown = A.order < SMALL or (A.order <= MEDIUM and all(factor.degree <= 2 for factor in A.factors))
    return step(
        "Expand the whole matrix in partial fractions at once, and invert each.",
        say(
            "With {}, cover-up gives a simple pole {} the matrix {}, and the term {}.",
            equal(name("chi", None, x), call("det", node(x) * name("I") - name(A.letter))),
            p,
            equal(name("Z"), residue),
            name("Z") * showing.mode(time, p, 0),
        ),
        say(
            "At a repeated pole, derivatives give a matrix for each further power, and these belong to {}, {} "
            "and so on.",
            showing.mode(time, p, 1),
            showing.mode(time, p, 2),
        )
        if repeated
        else None,
        chain(label(time, name(A.letter)), sum_of_modes(found))
        if shown
        else "The sum of these terms is the answer below.",
    )

"""The working of a minimal polynomial."""

from collections.abc import Iterator

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Polynomial
from symctrl.algebra.linear.components import minimal_polynomial
from symctrl.algebra.matrices import Square
from symctrl.derivation.blocks import Block, chain, say, table
from symctrl.derivation.display import Node, call, identity, name, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.showing import MEDIUM, in_factors, polynomial


def at_matrix(poly: Polynomial, A: Square) -> Node:
    """A polynomial with A written in place of its variable."""
    letter = characteristic.matrix_name(A)
    terms = sorted(poly.items(), reverse=True)
    return total(times(A.field.expr(c), power(letter, n) if n else identity(A.order)) for (n,), c in terms)


def minimal_step(A: Square) -> Step:
    label, expanded = name("m", None, A.variable), polynomial(minimal_polynomial(A), A.field)
    repeated = [factor for factor in A.factors if factor.multiplicity > 1]
    if not repeated:
        return step(
            "The minimal polynomial has every factor of the characteristic one. None is repeated, so the two are "
            "equal.",
            chain(label, expanded),
        )
    return step(
        "In the minimal polynomial, a repeated factor has the lowest power at which the rank of its value at A stops "
        "falling.",
        [_ranks_working(A, factor) for factor in repeated],
        "So:",
        chain(label, in_factors(A.factors, [A.indices[factor] for factor in A.factors]), expanded),
    )


def _ranks_working(A: Square, factor: Factor) -> Iterator[Block]:
    drop, shown, j = factor.degree * factor.multiplicity, at_matrix(factor.poly, A), name("j")
    text = f"For {{}}, the rank must fall to {A.order} - {drop} = {A.order - drop}."
    yield say(text, power(factor.expr, factor.multiplicity))
    if A.order <= MEDIUM:
        yield chain(shown, A.field.to_matrix(A.evaluate(factor.poly)))
    ranks = [A.order - factor.degree * nullity for nullity in A.nullities(factor)]
    yield table([[call("rank", shown**j), *ranks]], [j, *range(1, len(ranks) + 1)], stub=True)

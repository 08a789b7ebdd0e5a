"""The working of a minimal polynomial."""

from typing import Any

from symctrl.algebra.field import Polynomial
from symctrl.algebra.linear.components import minimal_polynomial
from symctrl.algebra.matrices import Square
from symctrl.derivation.blocks import chain, say, table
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
    minimal, label = minimal_polynomial(A), name("m", None, A.variable)
    ends = in_factors(A.factors, [A.indices[factor] for factor in A.factors]), polynomial(minimal, A.field)
    repeated = [factor for factor in A.factors if factor.multiplicity > 1]
    if not repeated:
        heading = (
            "The minimal polynomial has every factor of the characteristic one. None is repeated, so the two are equal."
        )
        return step(heading, chain(label, ends[1]))
    content: list[Any] = []
    for factor in repeated:
        final = A.order - factor.degree * factor.multiplicity
        ranks = [A.order - factor.degree * nullity for nullity in A.nullities(factor)]
        shown = at_matrix(factor.poly, A)
        content += [
            say(
                f"For {{}}, the rank must fall to {A.order} - {A.order - final} = {final}.",
                power(factor.expr, factor.multiplicity),
            ),
            chain(shown, A.field.to_matrix(A.evaluate(factor.poly))) if A.order <= MEDIUM else None,
            table([[call("rank", power(shown, name("j"))), *ranks]], [name("j"), *range(1, len(ranks) + 1)], stub=True),
        ]
    heading = (
        "In the minimal polynomial, a repeated factor has the lowest power at which the rank of its value at A stops "
        "falling."
    )
    return step(heading, content, "So:", chain(label, *ends))

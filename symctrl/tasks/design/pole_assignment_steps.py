"""The working of pole assignment: by Ackermann's formula, by coefficients, and what all methods share."""

from collections.abc import Iterator

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import identity, inverse, krylov_matrix
from symctrl.algebra.statespace.placement import coefficient_gaps
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import Grid, Name, Node, equal, grid, listed, name, node, over, power, times, total
from symctrl.derivation.display import identity as unit_name
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.gain_names import unknown_gains
from symctrl.tasks.design.pole_assignment_pair import Pair
from symctrl.tasks.design.wanted_poles import Target
from symctrl.tasks.showing import MEDIUM, SMALL, in_factors


def scalar_step(pair: Pair, pole: sp.Expr, K: DomainMatrix) -> Step:
    a, b, value = (pair.turned(matrix)[0] for matrix in (pair.A.matrix, pair.B, K))
    gain = name(pair.gain_letter, value)
    return step(
        say("With a single state, {} is the pole itself. Set it equal to the wanted one.", pair.closed_name(K)),
        chain(total([a, times(-b, gain)]), pole),
        chain(gain, over(total([a, -pole]), b) if a != 0 or b != 1 else None, value),
    )


def ackermann_steps(pair: Pair, wanted: Polynomial, row: DomainMatrix, K: DomainMatrix, letter: str) -> Iterator[Step]:
    side, order, field = pair.side, pair.order, pair.field
    reach, is_small = krylov_matrix(pair.A.matrix, pair.B), order <= MEDIUM
    M, q = side.matrix_name(pair.turned(reach)), pair.named("q", row)
    at_A = pair.A.evaluate(wanted) if is_small else None
    value = name(letter, None if at_A is None else pair.turned(at_A), pair.letters[0])
    last = pair.turned(identity(order, field.domain)[order - 1 :, :])
    yield step(
        say(
            f"Ackermann's formula is {{}}, where {{}} is the last {side.other.line} of the inverse {side.noun} matrix.",
            equal(pair.gain(K), side.product(q, value)),
            q,
        ),
        chain(M, pair.pattern, pair.shown(reach)) if pair.has_new_letters else None,
        chain(
            q,
            side.product(last, M**-1) if is_small else None,
            side.product(last, pair.turned(inverse(reach))) if 1 < order <= SMALL else None,
            pair.turned(row),
        ),
    )
    if at_A is not None:
        coefficients = field.coefficients(wanted)
        powers = [power(pair.a, n) if n else unit_name(order) for n in reversed(range(order + 1))]
        yield step(
            say("Put {} into the wanted polynomial.", pair.letters[0]),
            (chain(one, one.value()) for one in powers[-3::-1] if order <= 3 and not field.generators),
            chain(value, total(map(times, coefficients, powers)), pair.turned(at_A)),
        )
    written = side.product(pair.turned(row), value.meaning) if order <= 3 else None
    yield step("Multiply.", chain(pair.gain(K), side.product(q, value), written, pair.turned(K)))


def coefficient_steps(
    pair: Pair, wanted: Polynomial, slopes: DomainMatrix, K: DomainMatrix, label: Name
) -> Iterator[Step]:
    field, x, order = pair.field, pair.A.variable, pair.order
    unknowns, matrix = unknown_gains(pair.side, pair.written(K), field.generators), pair.written(slopes)
    vector = grid(unknowns, 1 if pair.side.observing else order)
    constants = [without_unit_circle(c) for c in field.coefficients(pair.A.charpoly)[1:]]
    coefficients = [total([*map(times, matrix[i, :], unknowns), constants[i]]) for i in range(order)]
    terms = [times(c, x ** (order - 1 - i)) for i, c in enumerate(coefficients)]
    yield step(
        "Give the gain unknown entries, and work out the characteristic polynomial.",
        chain(pair.gain(K), vector),
        chain(
            pair.determinant_name(K),
            _shifted_with_unknowns(pair, unknowns) if 1 < order <= SMALL else None,
            total([x**order, *terms]),
        ),
    )
    wanted_ones = field.coefficients(wanted)[1:]
    heading = say("Compare its coefficients with those of {}, from the highest power down.", label)
    equations, gain = list(map(chain, coefficients, wanted_ones)), chain(pair.gain(K), pair.turned(K))
    if all(coefficient in unknowns for coefficient in coefficients):
        yield step(heading, equations, gain)
        return
    yield step(heading, equations)
    yield step("Solve these linear equations.", _solved(pair, slopes, coefficient_gaps(pair.A, wanted), unknowns), gain)


def _shifted_with_unknowns(pair: Pair, unknowns: list[Name]) -> Grid:
    b, span = pair.written(pair.B), range(pair.order)

    def entry(i: int, j: int) -> Node:
        return total([pair.A.variable * int(i == j), times(b[i], unknowns[j]), -pair.A.given[i, j]])

    rows = tuple(tuple(entry(j, i) if pair.side.observing else entry(i, j) for j in span) for i in span)
    return Grid(rows, bars=True)


def _solved(pair: Pair, slopes: DomainMatrix, gaps: DomainMatrix, unknowns: list[Name]) -> list[Chain]:
    """One unknown after another where the equations allow it."""
    order, matrix, right = pair.order, pair.written(slopes), pair.written(gaps)
    lines, known = [], set[int]()
    while len(known) < order:
        left = [[j for j in range(order) if matrix[i, j] != 0 and j not in known] for i in range(order)]
        i = next((i for i in range(order) if len(left[i]) == 1), None)
        if i is None:
            written = node(matrix) ** -1 * right if order <= SMALL else None
            inverted = node(pair.written(inverse(slopes))) * right if order < SMALL else None
            return [chain(grid(unknowns, 1), written, inverted, sp.ImmutableMatrix([one.meaning for one in unknowns]))]
        (j,) = left[i]
        others = [times(-matrix[i, n], unknowns[n]) for n in sorted(known) if matrix[i, n] != 0]
        formula = over(total([right[i], *others]), matrix[i, j]) if others else None
        lines.append(chain(unknowns[j], formula, unknowns[j].meaning))
        known.add(j)
    if all(len(line.links) == 1 for line in lines) and not pair.field.generators and order <= SMALL:
        return [chain(listed(equal(unknown, unknown.meaning) for unknown in unknowns))]
    return lines


def one_input_step(pair: Pair, single: Pair, index: int, first: DomainMatrix) -> Step:
    side = pair.side
    start = f"With several {side.signal}s many gains give the same poles."
    column = chain(single.b, pair.turned(single.B))
    if first.is_zero_matrix:
        return step(
            f"{start} The system is {side.adjective} from {side.signal} {index + 1} alone, so use that.", column
        )
    gain = pair.named(f"{pair.gain_letter[0]}_0", first)
    return step(
        f"{start} No single {side.signal} is enough here, so a first gain links the modes, after which "
        f"{side.signal} {index + 1} is (Heymann's lemma).",
        chain(gain, pair.turned(first)),
        chain(single.a, pair.a - side.product(pair.b, gain), pair.shown(single.A.matrix)),
        column,
    )


def part_step(
    pair: Pair, part: Pair, found: Reachable, coordinates: tuple[DomainMatrix, DomainMatrix], wanted: Name
) -> Step:
    """`coordinates` are a basis of what the pair can reach, and the rows that pick out its states."""
    side, (basis, selection) = pair.side, coordinates
    V, E = pair.named("V", basis), pair.named("E", selection)
    heading = f"The roots of {{}} stay where they are, whatever the gain. Design for the {side.adjective} part."
    return step(
        say(heading, in_factors(found.hidden_factors)),
        say(
            f"The {side.line}s of {{}} span the {side.line}s of the {side.noun} matrix, and {{}} picks out {{}}, "
            "so that {}.",
            V,
            E,
            listed(name(f"x_{index + 1}") for index in found.minor.rows),
            equal(side.product(E, V), name("I")),
        ),
        chain(listed([equal(V, pair.turned(basis)), equal(E, pair.turned(selection))])),
        chain(part.a, side.product(E, pair.a, V), pair.shown(part.A.matrix)),
        chain(part.b, side.product(E, pair.b), pair.turned(part.B)),
        "This part must get the rest of the polynomial:",
        chain(wanted, wanted.meaning),
    )


def closed_step(pair: Pair, K: DomainMatrix, charpoly: sp.Expr, target: Target, fixed: sp.Expr) -> Step:
    what = "The estimation error" if pair.side.observing else "The closed loop"
    return step(
        f"{what} now has the wanted polynomial.",
        chain(pair.closed_name(K), pair.shown(pair.closed(K))) if pair.order <= MEDIUM else None,
        chain(pair.determinant_name(K), charpoly, times(target.in_factors, fixed)),
    )

"""The working of the three methods of pole assignment, on either side."""

from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import from_rows, identity, inverse
from symctrl.algebra.statespace.placement import Canonical, krylov_matrix
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import (
    Grid,
    Group,
    Name,
    Node,
    equal,
    grid,
    listed,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.derivation.display import identity as unit_name
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.pole_assignment_pair import Pair, unknown_gains
from symctrl.tasks.showing import MEDIUM, SMALL, polynomial


def ackermann_steps(pair: Pair, wanted: Polynomial, row: DomainMatrix, K: DomainMatrix, letter: str) -> Iterator[Step]:
    side, order, field = pair.side, pair.order, pair.field
    reach, is_small = krylov_matrix(pair.A.matrix, pair.B), order <= MEDIUM
    M, q = side.matrix_name(pair.turned(reach)), pair.named("q", row)
    at_A = pair.A.evaluate(wanted) if is_small else None
    value = name(letter, None if at_A is None else pair.turned(at_A), pair.letters[0])
    last = pair.turned(identity(order, field.domain)[order - 1 :, :])
    is_new = pair.letters != (name("A"), name(side.letter))
    yield step(
        say(
            f"Ackermann's formula is {{}}, where {{}} is the last {side.other.line} of the inverse {side.noun} matrix.",
            equal(pair.gain(K), side.product(q, value)),
            q,
        ),
        chain(M, pair.pattern, pair.shown(reach)) if is_new else None,
        chain(
            q,
            side.product(last, M**-1) if is_small else None,
            side.product(last, pair.turned(inverse(reach))) if 1 < order <= SMALL else None,
            pair.turned(row),
        ),
    )
    if at_A is not None:
        coefficients = [field.expr(c) for c in wanted.to_dense()]
        powers = [power(pair.a, n) if n else unit_name(order) for n in reversed(range(order + 1))]
        yield step(
            say("Put {} into the wanted polynomial.", pair.letters[0]),
            (chain(one, one.value()) for one in powers[-3::-1] if order <= 3 and not field.generators),
            chain(value, total(map(times, coefficients, powers)), pair.turned(at_A)),
        )
    written = side.product(pair.turned(row), value.meaning) if order <= 3 else None
    yield step("Multiply.", chain(pair.gain(K), side.product(q, value), written, pair.turned(K)))


def coefficient_steps(
    pair: Pair, wanted: Polynomial, slopes: DomainMatrix, gaps: DomainMatrix, K: DomainMatrix, label: Name
) -> Iterator[Step]:
    field, x, order = pair.field, pair.A.variable, pair.order
    unknowns, matrix = unknown_gains(pair.side, field.to_matrix(K), field.generators), field.to_matrix(slopes)
    vector = grid(unknowns, 1 if pair.side.observing else order)
    constants = [field.expr(c) for c in pair.A.charpoly.to_dense()[1:]]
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
    wanted_ones = [field.expr(c) for c in wanted.to_dense()[1:]]
    yield step(
        say("Compare its coefficients with those of {}, from the highest power down.", label),
        map(chain, coefficients, wanted_ones),
    )
    yield step(
        "Solve these linear equations.",
        _solved(matrix, field.to_matrix(gaps), unknowns, pair, slopes),
        chain(pair.gain(K), pair.turned(K)),
    )


def _shifted_with_unknowns(pair: Pair, unknowns: list[Name]) -> Grid:
    b, span = pair.field.to_matrix(pair.B), range(pair.order)

    def entry(i: int, j: int) -> Node:
        return total([pair.A.variable * int(i == j), times(b[i], unknowns[j]), -pair.A.given[i, j]])

    rows = tuple(tuple(entry(j, i) if pair.side.observing else entry(i, j) for j in span) for i in span)
    return Grid(rows, bars=True)


def _solved(
    matrix: sp.MatrixBase, right: sp.MatrixBase, unknowns: list[Name], pair: Pair, slopes: DomainMatrix
) -> Iterator[Any]:
    """One unknown after another where the equations allow it."""
    order, lines, known = pair.order, [], set[int]()
    while len(known) < order:
        options = ((i, [j for j in range(order) if matrix[i, j] != 0 and j not in known]) for i in range(order))
        i, (j,) = next(((i, left) for i, left in options if len(left) == 1), (-1, [0]))
        if i < 0:
            column = grid(unknowns, 1)
            written = node(matrix) ** -1 * right if order <= SMALL else None
            inverted = node(pair.field.to_matrix(inverse(slopes))) * right if order <= 3 else None
            yield chain(column, written, inverted, sp.ImmutableMatrix([unknown.meaning for unknown in unknowns]))
            return
        others = [times(-matrix[i, n], unknowns[n]) for n in sorted(known) if matrix[i, n] != 0]
        formula = over(total([right[i], *others]), matrix[i, j]) if others else None
        lines.append(chain(unknowns[j], formula, unknowns[j].meaning))
        known.add(j)
    if all(len(line.links) == 1 for line in lines) and not pair.field.generators and order <= SMALL:
        yield chain(listed(equal(unknown, unknown.meaning) for unknown in unknowns))
    else:
        yield lines


def canonical_steps(
    pair: Pair, form: Canonical, target: DomainMatrix, own: DomainMatrix, K: DomainMatrix, label: Name
) -> Iterator[Step]:
    """The transpose of the input side's T is the inverse of the output side's."""
    side = pair.side
    T = pair.named("T", form.inverse if side.observing else form.T)
    forward, back = (T**-1, T) if side.observing else (T, T**-1)
    new_A, new_B = pair.named(f"A_{side.index}", form.A), pair.named(f"{side.letter}_{side.index}", form.B)
    is_ready = (form.T - identity(pair.order, pair.field.domain)).is_zero_matrix
    gain = pair.gain(K) if is_ready else pair.named(f"{pair.gain_letter[0]}_{side.index}", own)
    change = equal(name("x"), T * name("w"))
    if pair.width == 1:
        yield step(
            "The open loop has the characteristic polynomial:",
            chain(pair.determinant_name(), polynomial(pair.A.charpoly, pair.field)),
        )
    if is_ready:
        new_A, new_B = pair.a, pair.b
    else:
        yield step(
            say(f"Change to the {side.adjective} canonical form, by {{}}.", change),
            _hankel_lines(pair, form, forward) if pair.width == 1 else _luenberger_lines(pair, form),
            chain(back, pair.shown(form.inverse)),
            chain(new_A, side.product(back, pair.a, forward), pair.shown(form.A)),
            chain(new_B, side.product(back, pair.b), pair.turned(form.B)),
        )
    where = f"The system is in {side.adjective} canonical form already. There" if is_ready else "In this form"
    if pair.width == 1:
        new, old = ([-pair.field.expr(c) for c in matrix.to_list()[-1]] for matrix in (target, form.A))
        differences = (
            node(a) - Group(node(b)) if b.could_extract_minus_sign() else node(a) - b
            for a, b in zip(new, old, strict=True)
        )
        yield step(
            say(
                f"{where} each gain is added to one coefficient, so subtract the open loop's from those of {{}}, "
                "starting with the constant term.",
                label,
            ),
            chain(gain, grid(differences, 1 if side.observing else pair.order), pair.turned(own)),
        )
    else:
        wanted = pair.named("A_d", target)
        yield step(
            say(
                f"{where} the gain can set the last {side.other.line} of each block at will. Choose a matrix of the "
                "same shape whose companion blocks have the polynomial {}; other choices give other gains.",
                label,
            ),
            chain(wanted, pair.shown(target)),
            say(f"Solve {{}} in those {side.other.line}s:", equal(side.product(new_B, gain), new_A - wanted)),
            chain(gain, pair.turned(own)),
        )
    if not is_ready:
        yield step("Return to the given states.", chain(pair.gain(K), side.product(gain, back), pair.turned(K)))


def _hankel_lines(pair: Pair, form: Canonical, forward: Node) -> Iterator[Any]:
    order, domain = pair.order, pair.field.domain
    rising = [*pair.A.charpoly.to_dense()[-2::-1], *[domain.zero] * order]
    hankel = from_rows([rising[i : i + order] for i in range(order)], domain)
    W, M = pair.named("W", hankel), pair.side.matrix_name(pair.turned(krylov_matrix(pair.A.matrix, pair.B)))
    if pair.letters != (name("A"), name(pair.side.letter)):
        yield chain(M, pair.pattern, pair.shown(krylov_matrix(pair.A.matrix, pair.B)))
    yield say(
        "The Hankel matrix {} holds the open loop's coefficients, from that of {} up to the 1.", W, pair.A.variable
    )
    yield chain(W, pair.shown(hankel))
    yield chain(forward, pair.side.product(M, W), pair.shown(form.T))


def _luenberger_lines(pair: Pair, form: Canonical) -> Iterator[Any]:
    side, lines = pair.side, pair.side.line
    kept = [
        side.product(power(pair.letters[0], n), name(f"{side.letter.lower()}_{index + 1}"))
        for index, size in zip(form.inputs, form.sizes, strict=True)
        for n in range(size)
    ]
    yield say(
        f"Keep each {lines} of the {side.noun} matrix that is independent of those before it, and sort them by "
        f"{side.signal}: {{}}. So the {side.noun} indices are {{}}.",
        listed(kept),
        listed(form.sizes),
    )
    yield say(
        f"In the inverse of the matrix of these {lines}s, take the {side.other.line} {{}} at the end of each chain. "
        f"Then {{}} and so on, as many as that chain is long, are the {side.other.line}s of:",
        name("q"),
        listed([name("q"), side.product(name("q"), pair.letters[0])]),
    )

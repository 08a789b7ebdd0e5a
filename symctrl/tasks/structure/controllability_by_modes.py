"""The tests that go through the eigenvalues one by one: Popov, Belevitch and Hautus's, and that in Jordan form."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor
from symctrl.algebra.linear.chains import Eigenspace
from symctrl.algebra.linear.elimination import eliminate
from symctrl.algebra.linear.jordan import jordan_matrices
from symctrl.algebra.linear.minors import Ranked, rows_of
from symctrl.algebra.matrices import from_columns, multiply, nullspace, reduced
from symctrl.algebra.poles import Pole, roots_of
from symctrl.algebra.premises import Premises, Undecided
from symctrl.algebra.statespace.reachable import Reachable, in_whole_numbers
from symctrl.algebra.symbols import bound
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import Node, Put, equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks import showing
from symctrl.tasks.linalg import characteristic, eigenvectors
from symctrl.tasks.linalg.jordan_steps import JordanForm, show_jordan_form
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure.matrix_display import CHANGE_OF_STATE, in_its_factors, numbered, ruled
from symctrl.tasks.structure.side import Side
from symctrl.tasks.work import Work

_LAMBDA = name("lambda")


def show_pbh(work: Work, model: StateSpace, found: Reachable, side: Side) -> None:
    with work.under("Find the eigenvalues."):
        characteristic.show_determinant(work, replace(found.A, given=model.A))
    work.show(_pbh_step, found, side)


def _pencil(side: Side) -> Node:
    return side.beside([_LAMBDA * name("I") - name("A"), name(side.letter)])


def _pbh_step(found: Reachable, side: Side) -> Step:
    heading = say(
        f"By the PBH test, an eigenvalue {{}} is hidden from the {side.signal} exactly if {{}} has a rank below "
        f"{found.order}.",
        _LAMBDA,
        _pencil(side),
    )
    return step(heading, [_pbh_at(found, factor, side) for factor in found.A.factors])


def _explicit_root(factor: Factor, found: Reachable) -> Pole | None:
    """One root stands for all of its factor. It is written out only if no sign must be known for that."""
    try:
        return roots_of(factor, Premises(found.A.facts))[0] if factor.degree <= 2 else None
    except Undecided:
        return None


def _pbh_at(found: Reachable, factor: Factor, side: Side) -> Step:
    pole, order = _explicit_root(factor, found), found.order
    lost = next((f for f in found.hidden_factors if f.poly == factor.poly), None)
    rank = order - (found.hidden.nullities(lost)[0] if found.hidden and lost else 0)
    if pole is None:
        heading = say("For {}, any root of {}:", _LAMBDA, factor.expr)
    else:
        twin = say(" The other root of {} behaves alike.", factor.expr) if factor.degree == 2 else Prose("")
        heading = say("For {}:" + twin.text, equal(_LAMBDA, pole.value), *twin.slots)
    outcome = f"is {'not ' * (rank < order)}{side.adjective}"
    generally = "In general the" if found.minor.doubtful else "The"
    ending = f"{generally} rank is {rank}, so this mode {outcome}."
    if order > MEDIUM or (pole is None and order > SMALL):
        return step(heading, ending)
    return step(heading, _pencil_lines(found, factor, pole, rank, side), ending)


def _pencil_lines(found: Reachable, factor: Factor, pole: Pole | None, rank: int, side: Side) -> Iterator[Any]:
    pencil, order = (-found.A.shifted(factor)).hstack(factor.lift(found.B)), found.order

    def written(matrix: DomainMatrix) -> sp.ImmutableMatrix:
        value = pole.of if pole else lambda entry: showing.in_root(factor, entry)
        return side.turned(sp.ImmutableMatrix(*matrix.shape, [value(entry) for entry in matrix.to_list_flat()]))

    def shown(value: Any) -> Node:
        return Put(value, bound, _LAMBDA) if pole is None else node(value)

    rules = (order, 0) if side.observing else (0, order)
    yield chain(_pencil(side), ruled(written(pencil), *rules) if pole else shown(written(pencil)))
    if rank < order:
        vector = from_columns(nullspace(pencil.transpose())[:1], factor.domain)
        vector = in_whole_numbers(vector, found.field) if factor.degree == 1 else vector
        kind, letter = ("an eigenvector", "v") if side.observing else ("a left eigenvector", "w")
        yield say(f"There is {kind} with {{}}:", equal(side.product(name(letter), name(side.letter)), 0))
        yield chain(name(letter), shown(written(vector.transpose())))
    elif factor.degree == 1:
        minor = Ranked(pencil, found.field, found.A.facts).minor
        yield say(f"The determinant of {numbered(side.line, minor.columns)} is {{}}.", in_its_factors(minor.value))
    elif order <= SMALL:
        echelon = eliminate(pencil)
        value = pole.of(echelon.minor) if pole else showing.in_root(factor, echelon.minor)
        yield say(f"The determinant of {numbered(side.line, echelon.pivots)} is {{}}, not zero.", shown(value))


def show_jordan(work: Work, model: StateSpace, found: Reachable, side: Side) -> None:
    with work.under(say("Bring {} into Jordan form by {}.", name("A"), CHANGE_OF_STATE)):
        form = show_jordan_form(work, replace(found.A, given=model.A), real=False)
    work.show(_jordan_steps, model, form, found, side)


def _new_lines(space: Eigenspace, found: Reachable, side: Side) -> DomainMatrix:
    """One root's rows of T^-1 B, or its columns of C T as rows."""
    return multiply(space.columns.transpose() if side.observing else space.rows, space.factor.lift(found.B))


def _jordan_steps(model: StateSpace, form: JordanForm, found: Reachable, side: Side) -> Iterator[Step]:
    lines = {factor: _new_lines(space, found, side) for factor, space in form.spaces.items()}
    is_short = found.order <= MEDIUM and all(pole.is_explicit for pole in form.poles)
    T = name("T", jordan_matrices(form.spaces, form.poles, False)[1] if is_short else None)
    given = name(side.letter, model.matrices[side.letter])
    label = given * T if side.observing else T**-1 * given
    if is_short:
        whole = sp.ImmutableMatrix.vstack(*(showing.values_at(pole, lines[pole.factor]) for pole in form.poles))
        yield step(f"Change the {side.signal} matrix to the new states.", chain(label, side.turned(whole)))
    end, line = "first" if side.observing else "last", side.other.line
    heading = say(
        f"The {side.signal} must {side.verb} the {end} state of each Jordan block. So for each eigenvalue, the {line}s "
        f"of {{}} at the {end} places of its blocks must be independent.",
        label,
    )
    poles = showing.leading(form.poles)
    yield step(heading, [_block_test(pole, form, lines[pole.factor], side) for pole in poles])


def _block_test(pole: Pole, form: JordanForm, lines: DomainMatrix, side: Side) -> Step:
    places, start = [], 0
    for members in form.spaces[pole.factor].chains:
        places.append(start if side.observing else start + len(members) - 1)
        start += len(members)
    ends, line = rows_of(lines, places), side.other.line
    independent = len(reduced(ends)[1]) == len(places)
    if len(places) == 1:
        finding = f"It has one block, and this {line} is {'not ' * independent}zero"
    else:
        finding = f"It has {len(places)} blocks, and these {line}s are {'not ' * (not independent)}independent"
    return step(
        eigenvectors.heading_for(pole, form.poles),
        chain(showing.shown_at(pole, side.turned(ends), "lambda")) if pole.factor.degree <= SMALL else None,
        f"{finding}, so this mode is {'not ' * (not independent)}{side.adjective}.",
    )

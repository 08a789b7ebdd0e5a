"""The search for a change of state between two models: invariants first, and then T by the shortest way."""

from collections.abc import Sequence

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.linear import similar
from symctrl.algebra.linear.chains import Spaces, eigenspaces
from symctrl.algebra.linear.jordan import inverse_of_T, jordan_matrices
from symctrl.algebra.matrices import Square, assured_rank, inverse, krylov_matrix, multiply, reduced
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import Branch, Undecided, relation
from symctrl.algebra.symbols import free_symbol, s
from symctrl.algebra.systems import StateSpace, dual
from symctrl.algebra.trigonometry import neat, neat_matrix
from symctrl.algebra.walking import expressions, symbols_in
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import Group, call, equal, joined, name, node, power
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.jordan_steps import chain_steps
from symctrl.tasks.showing import MEDIUM, SMALL, roots_step
from symctrl.tasks.work import Work

_LARGEST_BY_EQUATIONS = 12  # the order; the unknowns are its square in number


def show_search(work: Work, first: StateSpace, second: StateSpace) -> sp.ImmutableMatrix | None:
    """T, or None if there is none."""
    if [m.shape for m in first.matrices.values()] != [m.shape for m in second.matrices.values()]:
        work.show(step, "A change of state keeps the size of each matrix.", "These differ in size, so there is no T.")
        return None
    field = Field(expressions([first, second]))
    A, A2 = (Square(model.A, field, s, work.facts) for model in (first, second))
    with work.under(say("Similar matrices have the same characteristic polynomial. Find that of {}.", name("A"))):
        characteristic.show_determinant(work, A)
    with work.under(say("Now the same, with {} in the place of {}.", name("A_2"), name("A"))):
        characteristic.show_determinant(work, A2)
    if not all(_vanishes(work, c) for c in field.coefficients(A.charpoly - A2.charpoly)):
        polys = (field.to_polynomial(matrix.charpoly) for matrix in (A, A2))
        work.show(step, "The polynomials differ, so there is no T.", chain(joined("≠", *polys)))
        return None
    if A.charpoly != A2.charpoly:
        raise SymctrlError("I cannot do this, because the polynomials agree only through a trigonometric identity.")
    vars(A2)["factors"] = A.factors  # factors are compared by identity, so both must have the same ones
    if not _same_ranks(work, A, A2):
        return None
    for seen, other, observing in ((first, second, False), (dual(second), dual(first), True)):
        T = _from_columns(work, field, seen, other, observing)
        if T is not None:
            return T if _fits(work, first, second, T) else None
    plain = all(f.degree == 1 or (f.degree == 2 and not field.generators) for f in A.factors)
    if len(first.matrices) == 1 and (plain or A.order > MEDIUM):
        return _from_chains(work, A, A2)
    return _from_equations(work, field, first, second)


def _vanishes(work: Work, expr: sp.Expr) -> bool:
    """Whether an expression is zero; where that depends on the parameters, the problem is split into cases."""
    expr = neat(expr)
    if expr == 0 or 0 not in work.facts.signs(expr):
        return bool(expr == 0)
    solved, unsolved = work.zeros(expr)
    if not solved:
        work.nonzero(expr)
        return False
    raise Undecided(expr, [Branch(relation(sp.numer(expr), "!=")), *solved], unsolved)


def _same_ranks(work: Work, A: Square, A2: Square) -> bool:
    rows, same = [], True
    for factor in (factor for factor in A.factors if factor.multiplicity > 1):
        bases = powers = [matrix.evaluate(factor.poly) for matrix in (A, A2)]
        for exponent in range(1, factor.multiplicity):
            ranks = [assured_rank(matrix, A.field, work) for matrix in powers]
            rows.append([power(Group(node(factor.expr)), exponent), *ranks])
            same &= ranks[0] == ranks[1]
            powers = list(map(multiply, powers, bases))
    if rows:
        header = [name("q", None, s), *(call("rank", name("q", None, name(letter))) for letter in ("A", "A_2"))]
        verdict = "The ranks agree, and so do the Jordan blocks." if same else "The ranks differ, so there is no T."
        heading = "The polynomials agree. At a repeated eigenvalue, ranks decide the sizes of the Jordan blocks."
        work.show(step, heading, table(rows, header, stub=True), verdict)
    return same


def _from_columns(
    work: Work, field: Field, first: StateSpace, second: StateSpace, observing: bool
) -> sp.ImmutableMatrix | None:
    """The only candidate, if the second model is controllable; with `observing`, the models are the duals."""
    if second.B is None:
        return None
    order = first.A.rows
    W, W2 = (krylov_matrix(field.matrix(m.A), field.matrix(m.B)) for m in (first, second))
    pivots = list(reduced(W2)[1])
    if len(pivots) < order:
        return None
    W, W2 = (matrix.extract(list(range(order)), pivots) for matrix in (W, W2))
    work.nonzero(exact.determinant(field.to_matrix(W2)))
    ours, theirs, back, T = map(field.to_matrix, (W, W2, inverse(W2), multiply(W, inverse(W2))))
    if observing:
        rule, kind = equal(name("W") * name("T"), name("W_2")), "rows of the observability"
        ours, theirs, T = theirs.T, ours.T, T.T
        formula, working = name("W", ours) ** -1 * name("W_2", theirs), node(back.T) * theirs
    else:
        rule, kind = equal(name("T") * name("W_2"), name("W")), "columns of the controllability"
        formula, working = name("W", ours) * name("W_2", theirs) ** -1, node(ours) * back
    heading = say(f"Any T must give {{}}, for the same {order} independent {kind} matrices. That fixes it.", rule)
    lines = [chain(name("W"), ours), chain(name("W_2"), theirs)] if order <= MEDIUM else None
    work.show(step, heading, lines, chain(name("T"), formula, working if order <= SMALL else None, T))
    return T


def _fits(work: Work, first: StateSpace, second: StateSpace, T: sp.ImmutableMatrix) -> bool:
    change, lines = name("T", T), []
    A, B, C, A2, B2, C2 = (
        name(letter + mark, getattr(model, letter)) for model, mark in ((first, ""), (second, "_2")) for letter in "ABC"
    )
    sides = [A * change - change * A2]
    sides += [] if first.B is None else [change * B2 - B]
    sides += [] if first.C is None else [C * change - C2]
    fits = True
    for side in sides:
        gap = neat_matrix(side.value())
        lines.append(chain(side, gap))
        fits = fits and all(_vanishes(work, entry) for entry in gap)
    determinant = neat(exact.determinant(T))
    invertible = fits and not _vanishes(work, determinant)
    verdict = "All differences are zero, and T is invertible." if invertible else "It is singular, so there is no T."
    ending = (
        [chain(call("det", change), determinant), verdict] if fits else "A difference is not zero, so there is no T."
    )
    work.show(step, "Test this candidate.", lines, ending)
    return invertible


def _from_chains(work: Work, A: Square, A2: Square) -> sp.ImmutableMatrix:
    poles = locate(A.factors, work)
    work.show(roots_step, poles, "lambda", "eigenvalues of both")
    spaces, others = eigenspaces(A, work), eigenspaces(A2, work)
    first, second = (
        say("Find a Jordan basis of {}.", name("A")),
        say("Now with {} in the place of {}.", name("A_2"), name("A")),
    )
    for own, heading in ((spaces, first), (others, second)):
        with work.under(heading):
            work.show(chain_steps, own, poles)
    products = [(f, multiply(spaces[f].columns, others[f].rows).to_list_flat()) for f in A.factors]
    entries = (sum((f.trace(own[n]) for f, own in products), A.field.domain.zero) for n in range(A.order**2))
    T = sp.ImmutableMatrix(A.order, A.order, [A.field.expr(entry) for entry in entries])
    work.show(_joining_step, spaces, others, poles, T)
    return T


def _joining_step(spaces: Spaces, others: Spaces, poles: Sequence[Pole], T: sp.ImmutableMatrix) -> Step:
    P, P2, J = name("P"), name("P_2"), name("J")
    rule = equal(P**-1 * name("A") * P, J, P2**-1 * name("A_2") * P2)
    lines, working = [], None
    if T.rows <= MEDIUM:
        ours, theirs = (jordan_matrices(own, poles, False)[1] for own in (spaces, others))
        lines = [chain(P, ours), chain(P2, theirs)]
        working = node(ours) * inverse_of_T(others, poles, False) if T.rows <= SMALL else None
    heading = say("With these vectors as columns, {}. So go through the common form.", rule)
    return step(heading, lines, chain(name("T"), P * P2**-1, working, T))


def _from_equations(work: Work, field: Field, first: StateSpace, second: StateSpace) -> sp.ImmutableMatrix | None:
    if first.A.rows > _LARGEST_BY_EQUATIONS:
        raise SymctrlError(
            f"Models that are neither controllable nor observable are compared up to order {_LARGEST_BY_EQUATIONS}."
        )
    A, T = name("A"), name("T")
    rules = [equal(A * T, T * name("A_2"))]
    rules += [] if first.B is None else [equal(T * name("B_2"), name("B"))]
    rules += [] if first.C is None else [equal(name("C") * T, name("C_2"))]
    heading = say("The conditions {} are linear equations for the entries of {}. Solve them.", rules, T)
    family = similar.solutions(first, second, field)
    weights = None if family is None else family.invertible()
    if weights is None:
        assured_rank(field.matrix(similar.equations(first, second)), field, work)
    if family is None:
        work.show(step, heading, "They contradict each other, so there is no T.")
        return None
    constants = _constants(len(family.directions), symbols_in([first, second]))
    terms = (c * field.to_matrix(d) for c, d in zip(constants, family.directions, strict=True))
    general = sum(terms, field.to_matrix(family.particular))
    work.show(step, heading, chain(T, general) if first.A.rows <= SMALL else f"{len(constants)} constants stay free.")
    if weights is None:
        work.show(step, "Every solution is singular, so there is no T.", chain(call("det", T), 0))
        return None
    found = field.to_matrix(family.member(weights))
    choice = say("The choice {} makes it invertible.", list(map(equal, constants, weights)))
    work.show(
        step,
        choice if constants else "It is invertible.",
        chain(T, found),
        chain(call("det", name("T", found)), exact.determinant(found)),
    )
    return found


def _constants(count: int, taken: set[sp.Symbol]) -> list[sp.Symbol]:
    """c_1, c_2 and so on, with a letter that no parameter has."""
    stem = free_symbol(("c", "q", "r", "w", "eta"), (symbol.name.rstrip("_0123456789") for symbol in taken))
    return [sp.Symbol(f"{stem}_{n}") for n in range(1, count + 1)]

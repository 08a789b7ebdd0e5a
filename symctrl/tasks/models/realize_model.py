"""Canonical forms of a state-space model, with the change of state that leads there."""

from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra import exact
from symctrl.algebra.linear.chains import eigenspaces
from symctrl.algebra.matrices import Square, assured_rank, from_columns, inverse, krylov_matrix, multiply
from symctrl.algebra.models import canonical
from symctrl.algebra.models.transfer import square_of
from symctrl.algebra.systems import StateSpace, dual
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import DOTS, Grid, Node, call, equal, listed, name, node, power, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.jordan_steps import chain_steps
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.work import Work

_QUALITIES = {False: ("controllable", "controllability"), True: ("observable", "observability")}


def transform_model(work: Work, model: StateSpace, form: str, layout: str) -> tuple[StateSpace, sp.ImmutableMatrix]:
    if form in ("diagonal", "jordan", "modal"):
        new, T = _by_vectors(work, model, form)
    else:
        A = square_of(model, work.facts)
        forward, backward = _companion_change(work, A, model, form, layout)
        B = None if model.B is None else A.field.to_matrix(multiply(backward, A.field.matrix(model.B)))
        C = None if model.C is None else A.field.to_matrix(multiply(A.field.matrix(model.C), forward))
        new = StateSpace(
            A.field.to_matrix(multiply(backward, multiply(A.matrix, forward))), B, C, model.D, model.discrete
        )
        T = A.field.to_matrix(forward)
    work.show(_change_step, model, new, T)
    return new, T


def _companion_change(
    work: Work, A: Square, model: StateSpace, form: str, layout: str
) -> tuple[DomainMatrix, DomainMatrix]:
    """T and its inverse. The observable and Markov forms are found from the dual model."""
    observing = form != "controllable"
    seen = dual(model) if observing else model
    adjective, noun = _QUALITIES[observing]
    if seen.B is None:
        raise SymctrlError(f"{'C' if observing else 'B'} is missing: the {form} form needs it.")
    matrix, inputs = A.matrix.transpose() if observing else A.matrix, A.field.matrix(seen.B)
    groups = canonical.independent_powers(matrix, inputs)
    chosen = from_columns([column for group in groups for column in group], A.field.domain) if any(groups) else inputs
    rank = assured_rank(chosen, A.field, work)
    if rank < A.order:
        raise SymctrlError(
            f"The system is not {adjective}: its {noun} matrix has rank {rank}, not {A.order}. So no "
            f"change of state gives the {form} form. To realize only its transfer function, give that as G."
        )
    work.show(_rank_step, A, matrix, inputs, groups, observing)
    if form == "markov":
        work.show(
            step,
            say("These rows are the new states: the output and what it leads to. So they make up {}.", name("T") ** -1),
        )
        return inverse(chosen.transpose()), chosen.transpose()
    rows = canonical.luenberger_rows(matrix, groups)
    if layout == "first":
        rows = rows.extract(list(reversed(range(A.order))), list(range(A.order)))
    work.show(_row_step, A, chosen, rows, groups, observing, layout)
    return (rows.transpose(), inverse(rows.transpose())) if observing else (inverse(rows), rows)


def _blocks(parts: list[Node], stacked: bool) -> Grid:
    parts = parts if len(parts) <= SMALL else [*parts[:2], DOTS, parts[-1]]
    return Grid(tuple((part,) for part in parts) if stacked else (tuple(parts),))


def _shown(A: Square, matrix: DomainMatrix, transposed: bool) -> Any:
    return A.field.to_matrix(matrix.transpose() if transposed else matrix) if A.order <= MEDIUM else None


def _rank_step(A: Square, matrix: DomainMatrix, inputs: DomainMatrix, groups: list[Any], observing: bool) -> Step:
    adjective, noun = _QUALITIES[observing]
    powers = [power(name("A"), n) for n in range(A.order)]
    parts = [times(name("C"), one) if observing else times(one, name("B")) for one in powers]
    W = krylov_matrix(matrix, inputs)
    content: list[Any] = [chain(name("W"), _blocks(parts, observing), _shown(A, W, observing))]
    content.append(f"Its rank is {A.order}, so the system is {adjective}.")
    if len(groups) > 1:
        lines, signal = ("rows", "output") if observing else ("columns", "input")
        chosen = from_columns([column for group in groups for column in group], A.field.domain)
        content += [
            say(
                f"Keep the first independent {lines}, and sort them by {signal}. Their numbers are {{}}:",
                listed(map(len, groups)),
            ),
            chain(name("W"), _shown(A, chosen, observing)),
        ]
    return step(f"The form exists only if the {noun} matrix has full rank.", content)


def _row_step(
    A: Square, chosen: DomainMatrix, rows: DomainMatrix, groups: list[Any], observing: bool, layout: str
) -> Step:
    line, q, W = "column" if observing else "row", name("q"), name("W")
    parts = [times(power(name("A"), n), q) if observing else times(q, power(name("A"), n)) for n in range(A.order)]
    parts = parts[::-1] if layout == "first" else parts
    target = name("T") if observing else name("T") ** -1
    rule = f"Let {{}} be the last {line} of {{}}. Multiplying it by {{}} again and again gives the {line}s of {{}}."
    if len(groups) > 1:
        rule = (
            f"Take the last {line} {{}} of each group in {{}}. Its products with {{}}, one for each member of the "
            f"group, are the {line}s of {{}}."
        )
    pattern = _blocks(parts, not observing) if len(groups) == 1 else None
    return step(
        say(rule, q, W**-1, name("A"), target),
        chain(W**-1, _shown(A, inverse(chosen), observing)),
        chain(target, pattern, _shown(A, rows, observing)),
    )


def _by_vectors(work: Work, model: StateSpace, form: str) -> tuple[StateSpace, sp.ImmutableMatrix]:
    A = square_of(model, work.facts).split_further()
    poles = characteristic.show_eigenvalues(work, A)
    spaces = eigenspaces(A, work)
    chains = {factor: canonical.chains_from_vectors(space, model) for factor, space in spaces.items()}
    if form == "diagonal":
        canonical.require_diagonal(chains)
    single = model.B is not None and model.B.cols == 1
    reached = single and all(len(own) == 1 and own[0].inputs and own[0].inputs[-1][0] for own in chains.values())
    if reached and A.field.generators:
        assured_rank(krylov_matrix(A.matrix, A.field.matrix(model.B)), A.field, work)
    new, T = canonical.block_form(chains, poles, real=form == "modal")
    work.show(chain_steps, spaces, poles)
    remarks = []
    if single:
        scaling = (
            "Each chain may be rescaled, and mixed with its lower members. Choose it to end in its eigenvalue's "
            "share of {}; then its part of the new {} is a 1 in the last place."
        )
        remarks.append(say(scaling, name("B"), name("B")))
    if single and not reached:
        remarks.append(say("The system is not controllable, so that is not possible for every chain."))
    if form == "modal" and any(pole.is_complex for pole in poles):
        columns = listed([node(-2) * call("Im", name("v")), node(2) * call("Re", name("v"))])
        remarks.append(say("A complex vector {} gives the two real columns {}.", name("v"), columns))
    work.show(step, say("The vectors are the columns of {}.", name("T")), remarks)
    assert T is not None
    return replace(new, D=model.D, discrete=model.discrete), T


def _change_step(old: StateSpace, new: StateSpace, T: sp.ImmutableMatrix) -> Step:
    change = name("T", None if exact.has_named_roots(T) or T.rows > SMALL else T)
    A, B, C = (name(letter, old.matrices.get(letter)) for letter in "ABC")
    formulas = {"A": change**-1 * A * change, "B": change**-1 * B, "C": C * change}
    lines = [chain(formula, new.matrices[letter]) for letter, formula in formulas.items() if letter in new.matrices]
    rule = equal(name("x"), change * name("z"))
    heading = say("Change the state by {}.", rule)
    if new.D is not None:
        heading = say("Change the state by {}; {} stays as it is.", rule, name("D"))
    return step(heading, [chain(name("T"), T), lines] if T.rows <= MEDIUM else None)

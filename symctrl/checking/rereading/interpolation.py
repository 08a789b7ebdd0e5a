"""The equations of the Cayley-Hamilton method, which hold at the eigenvalues and fix the constants α0, α1, ..."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp

from symctrl.algebra.shapes import is_matrix, is_scalar
from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.fitting import NotLinear, solve_ansatz
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target, label_key
from symctrl.checking.marks import Mark
from symctrl.checking.naming import put_in
from symctrl.checking.notes import Ansatz
from symctrl.checking.page.statements import Statement
from symctrl.checking.subjects import Subject
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import joined
from symctrl.reading.scope import spelling_key

_KEY = "at the eigenvalues"
_NUMBERED = re.compile(r"(alpha|beta|gamma|[abc])(\d)")


def at_all_eigenvalues(desk: Desk, statement: Statement) -> Mark | None:
    """e^(λt) = α0 + α1 λ."""
    eigenvalues, x = desk.truth("eigenvalues"), desk.setting.time.frequency
    if not eigenvalues or (sides := _sides(desk, statement)) is None or sides[0].unknowns:
        return None
    left, right = sides
    function, poly = left.right.value, right.right.value
    if function.is_rational_function(x) or not poly.has(x) or not poly.is_polynomial(x):
        return None

    def at_eigenvalues(value: sp.Expr) -> sp.ImmutableMatrix:
        places = ((root, order) for root, count in Counter(eigenvalues).items() for order in range(count))
        return sp.ImmutableMatrix([value.diff(x, order).xreplace({x: root}) for root, order in places])

    desk.end_chain()
    subject = Subject(_KEY, at_eigenvalues(function), desk.setting, desk.ledger)
    mark = Mark(shown=[joined("=", left.shown, right.shown)], remarks=[Prose("This holds at the eigenvalues.")])
    if not right.unknowns:
        return mark if subject.test(right.right.through(at_eigenvalues)).same else None
    with suppress(NotLinear):
        solved = solve_ansatz(at_eigenvalues(poly), subject.right, right.unknowns, desk.setting)
        if solved is not None and solved.fixed == right.unknowns:
            reading = replace(right.through(at_eigenvalues), terms=list)
            desk.notes.ansatzes.append(Ansatz(subject, reading, solved.values, sound=True))
            return mark
    return None


def at_one_eigenvalue(desk: Desk, statement: Statement) -> Mark | None:
    """e^(-t) = α0 - α1 is right if it holds for the constants with which α0 I + α1 A is the result."""
    if (sides := _sides(desk, statement)) is None:
        return None
    left, right = sides
    letters = symbols_in([left.right.value, right.right.value]) - desk.known_symbols
    shown = Mark(shown=[joined("=", left.shown, right.shown)])
    fits = list(_implied(desk, letters, right))
    for ansatz in fits:
        put = partial(put_in, values=ansatz.values)
        if compare(left.right.through(put), right.right.through(put), desk.setting).same:
            desk.end_chain()
            desk.notes.ansatzes.append(ansatz)
            return shown.merge(Mark(remarks=[Prose("This holds at an eigenvalue.")]))
    is_greek = all(symbol.name.startswith(("alpha", "beta")) for symbol in letters)
    if fits and is_greek and left.right.value.has(desk.setting.time.variable) and not left.unknowns:
        desk.end_chain()
        desk.notes.ansatzes.append(fits[0])
        return shown.merge(Mark("wrong", remarks=[Prose("This holds at none of the eigenvalues.")]))
    return None


def _sides(desk: Desk, statement: Statement) -> tuple[Reading, Reading] | None:
    if desk.is_answer or statement.kind != "chain" or len(statement.members) != 2:
        return None
    if not statement.members[0] or desk.labels.target(statement.members[0]):
        return None
    left, right = (desk.evaluation.read(member) for member in statement.members)
    return (left, right) if is_scalar(left.right.value) and is_scalar(right.right.value) else None


def _implied(desk: Desk, letters: set[sp.Symbol], line: Reading) -> Iterator[Ansatz]:
    """The result in rising, and in falling powers of A. The constants count from 0 if the work has such a name."""
    A, result = desk.truth("A"), desk.truth(desk.results[0] if desk.results else "")
    named = [_NUMBERED.fullmatch(spelling_key(letter.name)) for letter in letters]
    stems = {match[1] if match else "" for match in named}
    if len(stems) != 1 or "" in stems or not is_matrix(A) or not is_matrix(result) or result.shape != A.shape:
        return
    (stem,), spelled = stems, {spelling_key(letter.name): letter for letter in letters}
    first = 0 if any(f"{stem}0" in label_key(text) for one in desk.statements for text in one.members) else 1
    constants = [spelled.get(f"{stem}{n}", sp.Symbol(f"{stem}{n}")) for n in range(first, first + A.rows)]
    for order in (constants, constants[::-1]) if letters <= set(constants) else ():
        formula = sum((constant * A**power for power, constant in enumerate(order)), 0 * A)
        solved = solve_ansatz(formula, result, constants, desk.setting)
        if solved is not None and solved.fixed == set(constants):
            subject = desk.subject_for(Target(desk.ledger.checkpoints[desk.results[0]]))
            reading = Reading(line.shown, Written(formula), Written(formula))
            yield Ansatz(subject, reading, solved.values, sound=True, is_stated=False)

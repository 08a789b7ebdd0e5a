"""The checkpoints of a realization, which is right by its transfer function and the shape of its form."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.identity import is_zero
from symctrl.algebra.linear import similar
from symctrl.algebra.matrices import krylov_matrix, reduced
from symctrl.algebra.models.canonical_shapes import has_form
from symctrl.algebra.models.initial_values import Initial
from symctrl.algebra.models.transfer import RatioMatrix, square_of, transfer_matrix
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System, dual
from symctrl.algebra.walking import expressions, symbols_in
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.linalg.needs import invertible, sized
from symctrl.tasks.models import new_model
from symctrl.tasks.transforms.partial_fractions_checks import function_checkpoints

_ROUNDING = 0.05  # the share of the largest entry by which a rounded T may move the new A


def checkpoints(
    results: Results, facts: Facts, system: System, form: str | None, layout: str | None, initial: Initial | None
) -> Iterator[Checkpoint]:
    x, ours = system.time.frequency, results["system"]
    if not ours.A.rows:
        yield from (Checkpoint(letter, (letter,), ours.matrices[letter], needs=_hidden_states) for letter in "ABC")
        yield Checkpoint("D", ("D",), ours.D)
        yield Checkpoint("gain", ("G", f"G({x})"), ours.D, parts=("D",), rules=(lambda seen: seen["D"],))
        return
    wanted = _Wanted(system, ours, form, layout, facts)
    if isinstance(system, StateSpace):
        yield from (c for c in characteristic_checkpoints(system.A, x, facts) if c.key != "A")
        swapped = Mistake(new_model.SWAPPED, undo=exact.inverted)
        yield Checkpoint("T", ("T",), results["T"], needs=wanted.change_needs, mistakes=(swapped,))
    elif wanted.ratios.is_scalar:
        function, *others = function_checkpoints(wanted.G[0, 0], x, facts, "G")
        yield from (replace(function, names=(f"G({x})", "G")), *others)
    if form not in ("diagonal", "jordan", "modal"):  # whose residues may have these names
        yield from _coefficients(wanted)
    for letter, matrix in ours.matrices.items():
        yield Checkpoint(
            letter,
            (letter, *(f"{letter}_{mark}" for mark in "cojdz")),
            matrix,
            needs=partial(wanted.matrix_needs, letter),
            mistakes=wanted.mistakes(letter),
            implied=0 * matrix if letter == "D" else None,
            advice="Work out C (sI - A)^-1 B + D." if wanted.has_function else "Compare the old A times T with T A.",
        )
    if not wanted.has_function:  # the work is finished with the matrices that there are
        needs, rules = partial(wanted.matrix_needs, "A"), (lambda seen: seen["A"],)
        yield Checkpoint("all matrices", ("A_new",), ours.A, needs=needs, parts=tuple(wanted.letters), rules=rules)
    if results["x0"] is not None:
        yield Checkpoint("x0", ("x0", "x(0)", "x[0]"), results["x0"], needs=partial(wanted.state_needs, results))


@dataclass(frozen=True)
class _Wanted:
    """Any realization of the right form will do: `ours` is only one of them."""

    system: System
    ours: StateSpace
    form: str | None
    layout: str | None
    facts: Facts

    @property
    def has_function(self) -> bool:
        """A model that was given without B or C has none."""
        return self.ours.D is not None

    @property
    def letters(self) -> list[str]:
        return [letter for letter in "ABC" if letter in self.ours.matrices]

    @cached_property
    def ratios(self) -> RatioMatrix:
        return transfer_matrix(self.system, self.facts)

    @cached_property
    def G(self) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(*self.ratios.shape, [entry.expr for entry in self.ratios.entries])

    def matrix_needs(self, letter: str, matrix: Any, seen: Seen) -> Iterator[Need]:
        ours, x = self.ours.matrices, self.system.time.frequency
        if letter == "D":
            yield Need(matrix, ours["D"], f"D must be the limit of G as {x} grows.")
            return
        if not self.has_function:
            yield sized(matrix, ours[letter].shape)
        if letter == "A":
            yield from self._eigenvalue_needs(matrix, seen)
        # They are judged together at the last of them, or at once where the others are our own.
        others = {other: seen.accepted(other) for other in self.letters if other != letter}
        if all(seen.coming(other) is not None and as_matrix(seen.coming(other)) == ours[other] for other in others):
            others = {other: ours[other] for other in others}
        if all(value is not None for value in others.values()):
            yield from self._model_needs(_model(others | {letter: matrix}), seen)

    def _eigenvalue_needs(self, A: Any, seen: Seen) -> Iterator[Need]:
        x = self.system.time.frequency
        yield Need(A.rows, A.cols, "A must be square.")
        if A == self.ours.A and not seen.is_rounded:  # with rounding, nearby values must meet the same needs
            return
        charpoly = exact.determinant(x * sp.eye(A.rows) - A)
        if self.has_function:
            poles = self.ratios.field.to_polynomial(self.ratios.cancelled.common.bottom)
            is_missing = sp.denom(tidy(charpoly / poles)).has(x) and not seen.is_rounded
            yield Need(int(is_missing), 0, "Its eigenvalues do not include all the poles of G.")
            return
        assert isinstance(self.system, StateSpace)
        given = self.system.A
        yield Need(charpoly, exact.determinant(x * sp.eye(A.rows) - given), "It does not have the given eigenvalues.")
        if not seen.is_rounded:
            family = similar.solutions(StateSpace(given), StateSpace(A), Field([*given, *A]))
            is_similar = family is not None and family.invertible() is not None
            yield Need(int(is_similar), 1, "Its Jordan blocks are not those of the given A.")

    def _model_needs(self, model: StateSpace, seen: Seen) -> Iterator[Need]:
        if self.has_function:
            yield from _realizes(model, self.G - self.ours.D, self.system.time.frequency)
        elif len(self.letters) > 1 and (seen.is_rounded or model.matrices != self.ours.matrices):
            assert isinstance(self.system, StateSpace)
            yield Need(_relations(model), _relations(self.system), "No change of state leads to these matrices.")
        form, layout = self.form or "controllable", f" with the layout {self.layout}" if self.layout else ""
        what = "It realizes G, but is" if self.has_function else "It is"
        is_free = self.has_function and not (self.form or self.layout)
        yield Need(int(is_free or has_form(model, form, self.layout)), 1, f"{what} not the {form} form{layout}.")
        if isinstance(self.system, StateSpace) and seen.accepted("T") is not None and not seen.is_rounded:
            self._require_change(self.system, as_matrix(seen.accepted("T")), model)

    def _require_change(self, old: StateSpace, T: sp.ImmutableMatrix, new: StateSpace) -> None:
        """The model is right by itself, so either it or T may be what the writer did not mean."""
        gaps = [old.A * T - T * new.A]
        gaps += [] if old.B is None else [old.B - T * new.B]
        gaps += [] if old.C is None else [old.C * T - new.C]
        if any(is_zero(entry, self.facts) is False for gap in gaps for entry in gap.values()):
            raise CannotTell("These matrices fit the problem, but x = T z with your T does not lead to them.")

    def change_needs(self, T: Any, seen: Seen) -> Iterator[Need]:
        old = self.system
        assert isinstance(old, StateSpace)
        yield from invertible(T, old.A.rows)
        inverse = exact.inverted(T)
        factors = {"A": (inverse, old.A, T), "B": (inverse, old.B), "C": (old.C, T)}
        moved = {letter: exact.matrix_product(*factors[letter]) for letter in self.letters}
        theirs = {letter: seen.accepted(letter) for letter in self.letters if seen.accepted(letter) is not None}
        if not theirs:
            fits = has_form(_model(moved), self.form or "controllable", self.layout)
            if not fits and seen.is_rounded and as_matrix(seen.coming("T")) == T:
                fits = self._nearly_fits(moved)
            yield Need(int(fits), 1, "x = T z does not lead to the form that was asked for.")
        for letter, matrix in theirs.items():
            yield Need(moved[letter], matrix, f"x = T z does not lead to your {letter}.")

    def _nearly_fits(self, moved: Mapping[str, sp.ImmutableMatrix]) -> bool:
        """A rounded T leaves small numbers where the form has zeros."""
        if not any(matrix.free_symbols for matrix in (*moved.values(), self.ours.A)):
            at = Point({}, 30)
            room = _ROUNDING * max(map(abs, at(self.ours.A)))
            if max(map(abs, at(moved["A"]) - at(self.ours.A))) <= room:
                return True
            if self.form in ("diagonal", "jordan", "modal") and self.ours.A.is_diagonal():
                return all(abs(at(entry)) <= room for (i, j), entry in moved["A"].todok().items() if i != j)
        raise LookupError("its digits are too few to tell the form")

    def state_needs(self, results: Results, x0: Any, seen: Seen) -> Iterator[Need]:
        """x0 belongs to the writer's own states."""
        right, failure = results["x0"], "It does not give the initial values."
        T = None if results["T"] is None else seen.accepted("T")
        x0 = x0.T if x0.rows == 1 else x0
        yield sized(x0, right.shape)
        theirs = {letter: seen.accepted(letter) for letter in self.letters}
        is_ours = all(seen.coming(x) is None or as_matrix(seen.coming(x)) == self.ours.matrices[x] for x in theirs)
        if T is not None:
            yield Need(as_matrix(T) * x0, results["T"] * right, failure)
        elif is_ours:
            yield Need(x0, right, failure, reveal=say("It should be {}.", right))
        elif theirs["A"] is not None and theirs.get("C") is not None:
            yield Need(_free_outputs(_model(theirs), x0), _free_outputs(self.ours, right), failure)
        elif x0 != right:
            raise LookupError("it may belong to other states than ours")

    def mistakes(self, letter: str) -> tuple[Mistake, ...]:
        ours, reverse = self.ours.matrices[letter], "The entries are in reverse order."
        if letter == "A":
            return (
                Mistake("The coefficients of the denominator need a minus sign in A.", lambda seen: _flipped(ours)),
            )
        if letter == "B":
            return (Mistake(reverse, lambda seen: ours[::-1, :]),)
        if letter == "D" or not self.has_function:
            return ()
        unscaled = "The denominator was not made monic: divide the numerator by its leading coefficient too."
        return (
            Mistake(reverse, lambda seen: ours[:, ::-1]),
            Mistake(unscaled, lambda seen: ours * self.ratios.field.expr(self.ratios.entries[0].lead)),
        )


def _coefficients(wanted: _Wanted) -> Iterator[Checkpoint]:
    """Books number them from either end, before or after dividing by the leading one, and have other uses for b1."""

    def among(options: tuple[sp.Expr, ...], value: Any, seen: Seen) -> Iterator[Need]:
        yield Need(value, options, "It is not this coefficient, in any usual numbering.", among=True)

    system, lead = wanted.system, sp.S.One
    if isinstance(system, StateSpace):
        A = square_of(system, wanted.facts)
        rows = {"a": [A.field.coefficients(A.charpoly)]}
    elif wanted.ratios.is_scalar:
        (G,) = wanted.ratios.entries
        bottom, *tops = map(G.field.coefficients, (G.bottom, G.top, G.top % G.bottom))
        padded = [[*[sp.S.Zero] * (len(bottom) - len(top)), *top] for top in tops]
        rows, lead = {"a": [bottom], "b": [*padded, tops[0]]}, G.field.expr(G.lead)
    else:
        return
    taken = {symbol.name.replace("_", "") for symbol in symbols_in(system)}
    for letter, own in rows.items():
        for n in (n for n in range(len(own[0])) if f"{letter}{n}" not in taken):
            options = tuple(scale * row[end] for row in own if n < len(row) for end in (n, ~n) for scale in (1, lead))
            yield Checkpoint(
                f"{letter}{n}", (f"{letter}_{n}",), options[0], needs=partial(among, options), is_loose=True
            )


def _model(matrices: Mapping[str, Any]) -> StateSpace:
    A, B, C = (None if matrices.get(letter) is None else as_matrix(matrices[letter]) for letter in "ABC")
    return StateSpace(A, B, C)


def _relations(model: StateSpace) -> sp.ImmutableMatrix:
    """How the columns of B, AB, ..., or else the rows of C, CA, ..., depend on each other: no T changes that."""
    model = model if model.B is not None else dual(model)
    field = Field(expressions(model))
    reach = krylov_matrix(field.matrix(model.A), field.matrix(model.B), model.A.rows + 1)
    return field.to_matrix(reduced(reach)[0])


def _free_outputs(model: StateSpace, x0: sp.MatrixBase) -> sp.ImmutableMatrix:
    """C x0, C A x0 and so on."""
    states = accumulate(range(model.A.rows - 1), lambda state, _: model.A * state, initial=x0)
    return sp.ImmutableMatrix.vstack(*(model.C * state for state in states))


def _hidden_states(matrix: Any, seen: Seen) -> Iterator[Need]:
    """A constant gain may be given states that do nothing, so a matrix is not wrong for having entries."""
    if len(matrix):
        raise LookupError("not judged")
    yield from ()


def _realizes(model: StateSpace, strictly_proper: sp.MatrixBase, x: sp.Symbol) -> Iterator[Need]:
    A, B, C = (model.matrices[letter] for letter in "ABC")
    outputs, inputs = strictly_proper.shape
    yield Need((B.shape, C.shape), ((A.rows, inputs), (outputs, A.rows)), "The sizes of A, B and C do not fit G.")
    yield Need(exact.through_inverse(C, x * sp.eye(A.rows) - A, B), strictly_proper, f"C ({x}I - A)^-1 B + D is not G.")


def _flipped(A: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """A companion matrix with the signs of its coefficients lost."""
    return sp.ImmutableMatrix(*A.shape, lambda i, j: A[i, j] if abs(i - j) == 1 and A[i, j] == 1 else -A[i, j])

"""The check and the checkpoints of time-varying transition matrices, which several tasks share."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transition import transition_matrix
from symctrl.algebra.numeric import NoValue, Point, Quantity, agree_at
from symctrl.algebra.premises import Premises
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.symbols import s, z
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying import calculus, function_matrices
from symctrl.algebra.timevarying.pieces import pieces, singular_times_in_pieces, switches, switching_times
from symctrl.algebra.timevarying.singular import sign_changes, singular_times
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Derivative, equal, name
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses.motion import Motion

Place = dict[sp.Symbol, Any]

_SOME_TIME = sp.Integer(7)


class Times:
    """Where to test a solution: at the start, between the switching times, and across each of them."""

    def __init__(self, probe: Probe, motion: Motion, *others: sp.MatrixBase, end: sp.Expr | None = None) -> None:
        self.probe, self.motion, x = probe, motion, motion.x
        matrices = (motion.A, *others)
        switching = {when for matrix in matrices for when in switching_times(matrix, motion.time)}
        self.fixed = _start_values(motion, probe.facts, *switching)
        self.point = Point({**probe.parameters[0], **self.fixed}, 30)
        smooth = (entry for matrix in matrices for entry in matrix.values() if not switches(entry, x))
        poles = (when for entry in smooth for when in singular_times(entry, x, motion.start, probe.facts))
        stops = [when for when in poles if when.is_Integer or not motion.time.discrete]
        ends = self._later(stops if end is None else [*stops, end])
        self.end = ends[0] if ends else None
        breaks = self._later(switching)
        self.breaks = [when for when in breaks if self.end is None or self._value(when) < self._value(self.end)]

    def _value(self, when: sp.Expr) -> float:
        return float(self.point(when).real)

    def _later(self, times: Any) -> list[sp.Expr]:
        return sorted((when for when in times if self._value(when) > self._value(self.motion.start)), key=self._value)

    def at(self, *times: Any) -> list[Place]:
        return [self.fixed | {self.motion.x: when} for when in times]

    @property
    def inside(self) -> list[Place]:
        starts = [self.motion.start, *self.breaks]
        if self.motion.time.discrete:
            edges = (when.xreplace(self.fixed) for when in (*self.breaks, self.end) if when is not None)
            near = {sp.floor(when) + n for when in edges for n in (-1, 0, 1) if when.is_number}
            samples = (*(self.motion.start + n for n in (0, 1, 2, 3, 6)), *self._later(near))
            return self.at(*(when for when in samples if self.end is None or self._value(when - self.end) < 0))
        spans = list(zip(starts, [*self.breaks, self.end or starts[-1] + 2], strict=True))
        shares = [sp.Rational(37, 211), sp.Rational(83, 101)][: 1 if self.breaks else 2]
        return self.at(*(begin + share * (until - begin) for begin, until in spans for share in shares))

    def beside(self, value: sp.MatrixBase, side: int) -> Quantity:
        """The limit from the right (1) or from the left (-1)."""
        x = self.motion.x
        return lambda at: at.moved(x, at(x) + side * at.mp.mpf(10) ** (-at.digits * 3 // 4))(value)

    def solves(self, X: sp.MatrixBase, drive: sp.MatrixBase | None = None, A: sp.MatrixBase | None = None) -> bool:
        """Whether X' = A X + drive or X[k+1] = A X + drive between the switching times; by default, the motion's A."""
        motion, x, A = self.motion, self.motion.x, self.motion.A if A is None else A

        def change(at: Point) -> Any:
            return at.moved(x, at(x) + 1)(X) if motion.time.discrete else at.derivative(X, x)

        return self.probe.same(change, lambda at: at(A) * at(X) + at(0 * X if drive is None else drive), self.inside)

    def is_transition(self, Phi: sp.MatrixBase) -> Iterator[Claim]:
        motion, own = self.motion, self.motion.label()
        starts = self.probe.same(Phi, sp.eye(motion.order), self.at(motion.start))
        yield Claim(say("{}.", equal(motion.label(end=motion.start), name("I"))), starts)
        if motion.time.discrete:
            yield Claim(say("{}.", equal(motion.label(end=motion.x + 1), motion.matrix_name() * own)), self.solves(Phi))
            return
        joins = self.probe.same(self.beside(Phi, -1), self.beside(Phi, 1), self.at(*self.breaks))
        statement = "{}, and it does not jump where the matrix switches." if self.breaks else "{}."
        yield Claim(
            say(statement, equal(Derivative(own, motion.x), motion.matrix_name() * own)), self.solves(Phi) and joins
        )


def _start_values(motion: Motion, facts: Facts, *times: sp.Expr) -> Place:
    """Whole numbers for the symbols of the start and of other times: in discrete time all, else s and z.

    The probe chooses fractions, and nothing for those two.
    """
    symbols = {x for x in sp.Tuple(motion.start, *times).free_symbols if motion.time.discrete or x in (s, z)}
    own = [relation for relation in facts.relations if relation.free_symbols <= symbols]
    for numbers in product((2, 3, 1, 0, 5, 8, 13, 30, -1, -3, -10), repeat=len(symbols)) if symbols else ():
        place = dict(zip(sorted(symbols, key=str), map(sp.Integer, numbers), strict=True))
        if all(map(Point(place), own)):
            return place
    if symbols:
        raise NoValue("no whole number meets the assumptions")
    return {}


def spellings(motion: Motion, letter: str = "Phi") -> tuple[str, ...]:
    """Phi(t, 0) and the other ways to write it."""
    starts = [str(motion.start), *(["k0" if motion.time.discrete else "t0"] * motion.start.is_number)]
    times = ["k", "n"] if motion.time.discrete else ["t"]
    full = [f"({x},{start})" for start in starts for x in times] + [f"({x})" for x in times]
    return tuple(own + ending for own in (letter, letter.lower()) for ending in [*full, ""])


def coincide(first: sp.MatrixBase, second: sp.MatrixBase, motion: Motion, facts: Facts) -> bool:
    """Whether normal forms show two matrices equal. A sample comes first, since multiplying out can take long."""
    with suppress(NoValue):
        for a, b in zip(first, second, strict=True):
            for values in facts.points(a.free_symbols | b.free_symbols, 1):
                if not agree_at(a, b, values | _start_values(motion, facts) | {motion.x: _SOME_TIME}, digits=30):
                    return False
    return not any(motion.neat(first - second))


def with_pieces(own: Checkpoint, motion: Motion, facts: Facts, *drive: sp.Expr) -> Checkpoint:
    """For a value with cases, or one that does not hold for just the times from 0 on, at which others are compared.

    The formula of one interval is not all of a value with cases, but it is not wrong either.
    A pole of A or of the entries `drive` of B u ends the time that counts.
    """
    x, start, has_cases = motion.x, motion.start, own.value.has(sp.Piecewise)
    poles = _poles([*motion.A.values(), *drive], motion, facts)
    if not own.value.has(x) or not (has_cases or start.is_negative or any(when > 0 for when in poles)):
        return own
    end = min((when for when in poles if when > start), default=sp.oo)

    @cache
    def formulas() -> list[sp.ImmutableMatrix]:
        return [piece for _, piece in pieces(as_matrix(own.value), motion.time, start, Premises(facts))]

    def from_start(value: Any) -> Any:
        value = _without_bars(value, x, start, end) if poles else value
        if start.is_negative:
            return motion.at(value, x + start)
        return value * sp.Heaviside(x - start, 1) if start.is_positive else value

    def needs(written: Any, seen: Seen) -> Iterator[Need]:
        if has_cases and any(coincide(as_matrix(written), formula, motion, facts) for formula in formulas()):
            raise LookupError("it holds in one interval")
        failure = "It does not solve the problem from its start on."
        if has_cases:
            failure = "Test it in each interval, and where two of them meet: it does not jump there."
        yield Need(from_start(written), from_start(own.value), failure)

    return replace(own, needs=needs)


def _poles(entries: Sequence[sp.Expr], motion: Motion, facts: Facts) -> list[sp.Expr]:
    """The singular times that are numbers, in continuous time and from a number as the start."""
    if motion.time.discrete or not motion.start.is_number:
        return []
    found = (singular_times_in_pieces(entry, motion.time, motion.start, facts) for entry in entries)
    return [when for times in found for when in times if when.is_number]


def _without_bars(value: Any, x: sp.Symbol, start: sp.Expr, end: sp.Expr) -> Any:
    """Before t = 1, ln|t - 1| is ln(1 - t)."""

    def opened(inner: sp.Expr) -> sp.Expr:
        zeros = sign_changes(inner, x, start) if inner.free_symbols == {x} else None
        if zeros is None or any(start < zero < end for zero in zeros):
            return sp.Abs(inner)
        return inner * sp.sign(inner.xreplace({x: min(start + 1, (start + end) / 2)}))

    return value.replace(sp.Abs, opened)


def inverse_beside(Phi: sp.ImmutableMatrix, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix | None:
    """That of a matrix like Phi. Named roots, or a writer's decimals for them, take minutes to multiply out."""
    if Phi.has(sp.CRootOf, sp.RootSum):
        return function_matrices.inverted(matrix, neat=lambda entry: entry)
    return function_matrices.inverted(matrix)


def from_any_start(motion: Motion, Phi: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    """Phi(t, tau), from which books work, though the problem has a start of its own."""
    tau = motion.dummy
    if motion.time.discrete or Phi.has(tau, sp.Piecewise, sp.CRootOf, sp.RootSum) or motion.order > 3:
        return
    back = function_matrices.inverted(motion.at(Phi, tau))
    if back is not None:
        yield Checkpoint("between", (f"Phi({motion.x},{tau})", f"phi({motion.x},{tau})"), motion.neat(Phi * back))


def with_fundamental(motion: Motion, Phi: sp.ImmutableMatrix, facts: Facts) -> Iterator[Checkpoint]:
    """`checkpoint`, and any fundamental matrix. Beside Phi(t, t0), Phi(t) is taken to be one."""
    own, x = checkpoint(motion, Phi, facts), motion.x
    if switches(Phi, x):
        yield own
        return
    loose = tuple(text for text in own.names if "(" in text and "," not in text)
    yield replace(own, names=tuple(text for text in own.names if text not in loose), borrowed=loose)

    def needs(X: Any, seen: Seen) -> Iterator[Need]:
        if X.shape != Phi.shape or not X.has(x) or X.free_symbols - Phi.free_symbols:
            raise LookupError("it may be a single solution, or the general one")
        change = motion.at(X, x + 1) if motion.time.discrete else X.diff(x)
        of_adjoint = motion.A.T * change - X if motion.time.discrete else change + motion.A.T * X
        if any(motion.neat(of_adjoint)):
            yield Need(change, motion.A * X, "Its columns do not solve the state equation.")

    yield from from_any_start(motion, Phi)
    yield Checkpoint("fundamental", (f"Psi({x})", "fundamental matrix"), Phi, needs=needs, borrowed=loose)


def checkpoint(motion: Motion, Phi: sp.ImmutableMatrix, facts: Facts) -> Checkpoint:
    own = Checkpoint(
        "Phi",
        spellings(motion),
        Phi,
        mistakes=tuple(_mistakes(motion, Phi, facts)),
        at_zero="At the start it must be I" if motion.start == 0 else "",
        advice=f"Put {motion.x} = {motion.start}: that must give I. Then put it into the state equation.",
    )
    return with_pieces(own, motion, facts)


def _mistakes(motion: Motion, Phi: sp.ImmutableMatrix, facts: Facts) -> Iterator[Mistake]:
    A, x, start = motion.A, motion.x, motion.start

    def integral() -> sp.ImmutableMatrix:
        return calculus.integral(motion.at(A, motion.dummy), motion.dummy, start, x, Premises(facts))

    def frozen(matrix: sp.MatrixBase, elapsed: sp.Expr) -> Any:
        """The exponential or the power of a matrix in which time is held fixed."""
        if motion.order > 2:
            return None
        held = sp.Dummy("held")
        E = transition_matrix(matrix.xreplace({x: held}), motion.time, facts.plus(held > 0))
        return E.xreplace({x: elapsed, held: x})

    def shifted(seen: Seen) -> Any:
        if start == 0 or Phi.has(sp.CRootOf, sp.RootSum):
            return None
        return motion.neat(motion.at(Phi, x - start) * function_matrices.inverted(motion.at(Phi, 0)))

    formula = "A^k" if motion.time.discrete else "e^(At)"
    yield Mistake(f"A was treated as constant. {formula} needs a constant A.", lambda seen: frozen(A, x - start))
    yield Mistake("Only for a constant A does it depend on the time since the start alone.", shifted)
    yield Mistake("This is the transpose.", lambda seen: Phi.T)
    if motion.time.discrete:
        yield Mistake("The product has one factor too many: it ends with A[k-1].", lambda seen: A * Phi)
        late = "The product is one sample late: it runs from the start to k - 1."
        yield Mistake(late, lambda seen: A * Phi * function_matrices.inverted(motion.at(A, start)))
    else:
        entrywise = "The exponential was taken entry by entry, which is right only"
        yield Mistake(f"{entrywise} on the diagonal of a diagonal matrix.", lambda seen: integral().applyfunc(sp.exp))
        yield Mistake(
            f"{entrywise} for a diagonal matrix.", lambda seen: integral().applyfunc(lambda a: sp.exp(a) if a else a)
        )
        commuting = "This is the exponential of the integral of A, which is right only if the two commute."
        yield Mistake(commuting, lambda seen: frozen(integral(), sp.S.One))
    yield Mistake(
        "This solves the equation, but is not I at the start: a lower limit, or the factor X(t0)^-1, is missing.",
        undo=lambda X: X * inverse_beside(Phi, motion.at(X, start)),
    )


def impulse_weight(drive: sp.MatrixBase, when: sp.Expr, x: sp.Symbol) -> sp.MatrixBase:
    """The weight of the impulse at a time."""
    impulses = drive.atoms(sp.DiracDelta)
    own = {d: 1 / abs(d.args[0].diff(x)) for d in impulses if sp.expand(d.args[0].xreplace({x: when})) == 0}
    quiet = dict.fromkeys(impulses, sp.S.Zero)
    return drive.xreplace(quiet | own) - drive.xreplace(quiet)


def given_matrices(model: StateSpace) -> Iterator[Checkpoint]:
    for letter, matrix in model.matrices.items():
        yield Checkpoint(letter, (f"{letter}({model.time.variable})", letter), matrix)

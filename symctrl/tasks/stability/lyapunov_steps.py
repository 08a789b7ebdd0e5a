"""A Lyapunov equation, written out entry by entry and solved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.lyapunov import lyapunov_solution
from symctrl.algebra.field import Element, Field
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, call, equal, grid, joined, listed, name, node, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.showing import MEDIUM, SMALL, entry_label
from symctrl.tasks.work import Work

_Place = tuple[int, int]
_LONGEST_ELIMINATION = 160  # terms and operations, over all lines


@dataclass(frozen=True)
class _Entry:
    """One scalar equation: the sum of `terms`, each times its unknown, equals `right`."""

    place: _Place
    terms: dict[_Place, Element]
    right: Element

    def without(self, unknown: _Place, pivot: "_Entry") -> "_Entry":
        """With an unknown put in from another equation."""
        ratio = self.terms[unknown] / pivot.terms[unknown]
        terms = self.terms | {x: self.terms.get(x, ratio - ratio) - ratio * c for x, c in pivot.terms.items()}
        return replace(
            self, terms={x: terms[x] for x in sorted(terms) if terms[x]}, right=self.right - ratio * pivot.right
        )


@dataclass(frozen=True, eq=False)
class Lyapunov:
    """A^T P + P A = -Q or A^T P A - P = -Q; if `transposed`, A P + P A^T = -Q or A P A^T - P = -Q.

    The steps call the unknown `letter`, the matrix `matrix_letter`, and Q `weight`, such as B B^T.
    """

    A: sp.ImmutableMatrix
    Q: sp.ImmutableMatrix
    discrete: bool
    letter: str = "P"
    transposed: bool = False
    weight: Node | None = None
    matrix_letter: str = "A"

    @cached_property
    def acting(self) -> sp.ImmutableMatrix:
        """The matrix that stands to the right of the unknown."""
        return self.A.T if self.transposed else self.A

    @cached_property
    def solution(self) -> sp.ImmutableMatrix | None:
        return lyapunov_solution(self.acting, self.Q, self.discrete)

    @cached_property
    def field(self) -> Field:
        return Field([*self.A.values(), *self.Q.values()])

    @cached_property
    def is_symmetric(self) -> bool:
        return bool(self.Q == self.Q.T)

    @cached_property
    def places(self) -> list[_Place]:
        order = self.A.rows
        return [(i, j) for i in range(order) for j in range(i * self.is_symmetric, order)]

    def place(self, i: int, j: int) -> _Place:
        return (j, i) if self.is_symmetric and j < i else (i, j)

    def unknown(self, place: _Place) -> Node:
        value = None if self.solution is None else self.solution[place]
        return name(f"{self.letter[0].lower()}_{place[0] + 1}{place[1] + 1}", value)

    @cached_property
    def entries(self) -> list[_Entry]:
        A, Q = (self.field.matrix(matrix).to_list() for matrix in (self.acting, self.Q))
        span, domain, result = range(self.A.rows), self.field.domain, []
        for i, j in self.places:
            if self.discrete:
                parts = [((m, n), A[m][i] * A[n][j]) for m in span for n in span] + [((i, j), -domain.one)]
            else:
                parts = [((n, j), A[n][i]) for n in span] + [((i, n), A[n][j]) for n in span]
            terms = dict.fromkeys(self.places, domain.zero)
            for place, coefficient in parts:
                terms[self.place(*place)] += coefficient
            result.append(_Entry((i, j), {x: c for x, c in terms.items() if c}, -Q[i][j]))
        return result

    def left_side(self, A: Node, transpose: Node, P: Node) -> Node:
        first, second = (A, transpose) if self.transposed else (transpose, A)
        return first * P * second - P if self.discrete else first * P + P * second

    @property
    def formula(self) -> Node:
        """The equation in letters."""
        A = name(self.matrix_letter)
        return equal(self.left_side(A, call("transpose", A), name(self.letter)), -(self.weight or name("Q")))


def show_lyapunov(work: Work, equation: Lyapunov) -> sp.ImmutableMatrix | None:
    """Show the working, and return the solution; None where it is not unique."""
    work.show(_steps, equation)
    return equation.solution


def _steps(equation: Lyapunov) -> Iterator[Step]:
    order, P, solution = equation.A.rows, name(equation.letter, equation.solution), equation.solution
    if order > SMALL:
        heading = f"Entry by entry, {{}} is a set of {len(equation.places)} linear equations for the entries of {{}}."
        yield step(
            say(heading, equation.formula, P),
            "They have no unique solution." if solution is None else "They are solved exactly.",
            chain(P, solution) if solution is not None and order <= MEDIUM else None,
        )
        return
    unknowns = grid((equation.unknown(equation.place(i, j)) for i in range(order) for j in range(order)), order)
    symmetric = " The right side is symmetric, so take a symmetric {}." if equation.is_symmetric and order > 1 else ""
    written = equation.left_side(node(equation.A), node(equation.A.T), unknowns if order < 3 else P)
    yield step(
        say(f"Write out {{}}.{symmetric}", equation.formula, *[P] * bool(symmetric)),
        chain(P, unknowns) if order > 2 else None,
        chain(written, -equation.Q),
    )
    which = "on and above the diagonal" if symmetric else "on the two sides"
    if order > 1:
        yield step(f"Multiply out, and compare the entries {which}.", [_line(equation, e) for e in equation.entries])
    yield step("Solve for one unknown after another." if order > 1 else "Solve it.", _elimination(equation))
    if solution is not None and order > 1:
        yield step("The entries make up the solution.", chain(P, solution))


def _terms(equation: Lyapunov, terms: dict[_Place, Element], known: bool = False) -> list[Node]:
    """With `known`, the unknowns' values are put in."""
    values = equation.solution if known else None
    return [
        times(equation.field.expr(c), equation.unknown(x) if values is None else values[x]) for x, c in terms.items()
    ]


def _line(equation: Lyapunov, entry: _Entry) -> Any:
    sides = equal(total(_terms(equation, entry.terms)), equation.field.expr(entry.right))
    return chain(joined(":", entry_label(entry.place), sides))


def _solved_for(equation: Lyapunov, entry: _Entry, unknown: _Place, known: bool = False) -> Node:
    pivot = entry.terms[unknown]
    others = {x: -c / pivot for x, c in entry.terms.items() if x != unknown}
    return total([equation.field.expr(entry.right / pivot), *_terms(equation, others, known)])


def _cost(equation: Lyapunov, entry: _Entry, unknown: _Place) -> tuple[int, int, int, int]:
    """A teacher starts from the shortest equation, and divides by the simplest coefficient."""
    pivot = equation.field.expr(entry.terms[unknown])
    ratios = (equation.field.expr(c / entry.terms[unknown]) for c in entry.terms.values())
    fractions = sum(sp.denom(ratio) != 1 for ratio in ratios)
    return len(entry.terms), len(pivot.free_symbols), fractions, len(str(abs(pivot) if pivot.is_Rational else pivot))


def _elimination(equation: Lyapunov) -> list[Any]:
    left, waiting, lines, length = list(equation.entries), [], list[Any](), 0
    while left and all(entry.terms for entry in left):
        pivot, unknown = min(((e, x) for e in left for x in e.terms), key=lambda pair: _cost(equation, *pair))
        left.remove(pivot)
        changed = {entry.place: entry.without(unknown, pivot) for entry in left if unknown in entry.terms}
        left = [changed.get(entry.place, entry) for entry in left]
        solved = equal(equation.unknown(unknown), _solved_for(equation, pivot, unknown))
        lines.append(say(f"{entry_label(pivot.place)} gives {{}}.{' Put in, that leaves:' * bool(changed)}", solved))
        lines += [_line(equation, entry) for entry in changed.values()]
        waiting += [(pivot, unknown)] * (len(pivot.terms) > 1)
        length += sum(1 + sp.count_ops(equation.field.expr(c)) for e in changed.values() for c in e.terms.values())
        if length > _LONGEST_ELIMINATION and equation.solution is not None:
            values = listed(equal(equation.unknown(x), equation.solution[x]) for x in equation.places)
            return ["Elimination is long here, and ends in:", chain(values)]
    if left:
        empty = min((entry for entry in left if not entry.terms), key=lambda entry: not entry.right)
        fault = "cannot hold, so there is no solution" if empty.right else "says nothing, so no solution is unique"
        return [*lines, f"{entry_label(empty.place)} {fault}."]
    lines += ["Now go back:"] * bool(waiting)
    for pivot, unknown in reversed(waiting):
        label = equation.unknown(unknown)
        lines.append(chain(label, _solved_for(equation, pivot, unknown, known=True), label.value()))
    return lines


def weight_of(A: sp.ImmutableMatrix, Q: sp.ImmutableMatrix | None) -> sp.ImmutableMatrix:
    if Q is None or Q.shape == (1, 1):
        return sp.ImmutableMatrix.eye(A.rows) * (1 if Q is None else Q[0, 0])
    if Q.shape != A.shape:
        raise SymctrlError(f"Q must be {A.rows} by {A.rows} to fit A, but it is {Q.rows} by {Q.cols}.")
    return Q

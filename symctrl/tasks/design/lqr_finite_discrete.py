"""The optimal regulator over a finite number of samples: the Riccati recursion."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.statespace import riccati_horizon
from symctrl.algebra.statespace.riccati import Riccati
from symctrl.algebra.statespace.riccati_horizon import by_cases
from symctrl.algebra.symbols import k
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import Group, Node, Rounded, equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.lqr_figure import gain_figure
from symctrl.tasks.design.lqr_finite import Finite
from symctrl.tasks.design.riccati_formulas import Letters, with_digits
from symctrl.tasks.design.signal_names import sample
from symctrl.tasks.showing import SMALL
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.matrix_display import if_small, transpose
from symctrl.tasks.structure.side import CONTROL
from symctrl.tasks.work import Work

_WORKED, _TABULATED = 2, 12  # steps that are written out, and that a table lists in full


def show_recursion(work: Work, equation: Riccati, S: sp.ImmutableMatrix, span: Horizon) -> Finite:
    letters = Letters(equation, CONTROL)
    costs, gains = riccati_horizon.recursion(equation, S, int(span[1]))
    work.answer(
        lambda: [
            chain(sample("P", 0), _brief(costs[0])),
            *(chain(sample("K", n), _brief(K)) for n, K in enumerate(gains)),
        ]
    )
    finite = Finite(equation, S, *span, by_cases(costs), by_cases(gains), None, tuple(costs), tuple(gains))
    work.show(_recursion_steps, letters, finite)
    return finite


def _next_cost(letters: Letters, P: Node, K: Node) -> Node:
    found = letters.Q + letters.At * P * Group(letters.A - letters.B * K)
    return found - letters.N * K if letters.has_cross else found


def _recursion_steps(letters: Letters, finite: Finite) -> Iterator[Step]:
    count, later = len(finite.gains), sample("P", k + 1)
    law = equal(sample("u", k), -(sample("K", k) * sample("x", k)))
    cost = transpose(name("x")) * sample("P", k) * name("x")
    yield step(
        say(
            "By dynamic programming, the least cost from step {} on is {}, with {}. Work backward from the end.",
            k,
            cost,
            law,
        ),
        chain(sample("K", k), letters.gain_formula(later)),
        chain(sample("P", k), _next_cost(letters, later, sample("K", k))),
        chain(sample("P", count), name("S"), if_small(finite.S)),
    )
    for index in reversed(range(max(count - _WORKED, 0), count)):
        own = Letters(letters.equation.at(k, index), CONTROL)
        P, K = sample("P", index + 1, finite.costs[index + 1]), sample("K", index, finite.gains[index])
        yield step(
            say("Step {}.", equal(k, index)),
            chain(K, own.gain_formula(P), finite.gains[index]),
            chain(sample("P", index, finite.costs[index]), _next_cost(own, P, K), if_small(finite.costs[index])),
            gain_figure(finite) if not index and count > 1 else None,
        )
    rest = list(reversed(range(count - _WORKED)))
    if rest:
        shown = rest if len(rest) <= _TABULATED else [*rest[:3], *rest[-3:]]
        is_small = letters.equation.order < SMALL and not symbols_in(finite.costs)
        rows = [[n, *(_brief(matrix) for matrix in (finite.gains[n], finite.costs[n]))] for n in shown]
        yield step(
            "The other steps go the same way." + " These are the next three and the last three." * (shown != rest),
            table(rows, [k, sample("K", k), sample("P", k)], stub=True)
            if is_small
            else (with_digits(sample("K", n), finite.gains[n]) for n in shown),
            gain_figure(finite),
        )


def _brief(matrix: sp.MatrixBase) -> Node:
    """Fractions while they are short, and then decimals."""
    value = node(matrix[0] if len(matrix) == 1 else matrix)
    is_short = all(entry.is_Rational and entry.q < 10**4 for entry in matrix)
    return value if is_short or matrix.free_symbols else Rounded(value)

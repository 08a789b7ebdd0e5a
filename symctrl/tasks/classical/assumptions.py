"""What the tasks on loops take for granted about their parameters, and rely on from then on."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.walking import symbols_in
from symctrl.errors import SymctrlError
from symctrl.tasks.work import Work


def rely_on_positive(work: Work, value: sp.Expr, refusal: str) -> None:
    """Refuse a value that cannot be positive, and otherwise take for granted that it is."""
    signs = work.facts.signs(value)
    number, rest = sp.factor_terms(value).as_independent(*value.free_symbols, as_Add=False)
    value = rest if value.free_symbols and work.facts.signs(number) == {1} else value
    if 1 not in signs:
        raise SymctrlError(refusal)
    if signs != {1}:
        work.positive(value)
        work.facts = work.facts.plus(work.taken[value])
        if not value.is_Symbol and not work.facts.points(value.free_symbols, 1):
            raise SymctrlError(refusal)


def take_as_positive(work: Work, givens: Any, but: Sequence[sp.Symbol] = ()) -> None:
    """Gains, time constants and damping ratios are positive unless `assume` speaks of them."""
    symbols = symbols_in(givens) - {s, z, t}
    for symbol in sorted(symbols - work.facts.symbols - set(but), key=str):
        rely_on_positive(work, symbol, "")


def rely_on(work: Work, relations: Sequence[sp.Rel]) -> None:
    """Take relations for granted, and rely on them from here on."""
    for relation in relations:
        work.taken[relation.lhs - relation.rhs] = relation
    work.facts = work.facts.plus(*relations) if relations else work.facts

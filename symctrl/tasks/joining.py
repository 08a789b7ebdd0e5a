"""One result from its values in the cases of a problem, and the way back."""

from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import joined_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.numeric import NoValue, agree_at
from symctrl.algebra.premises import relation
from symctrl.errors import SymctrlError
from symctrl.tasks.cases import Case


def result_of(cases: Sequence[Case], name: str, padded: bool, facts: Facts) -> Any:
    values = [case.results[name] for case in cases]
    if len(cases) == 1:
        return values[0]
    general = _formula_for_all(values, cases)
    found = joined(values, [case.condition for case in cases], padded) if general is None else general
    return _shortened(found, facts) if isinstance(found, sp.Or) else found


def _shortened(condition: sp.Or, facts: Facts) -> sp.Basic:
    """What all the options share is taken out, and a rest in one parameter becomes its intervals."""
    options = [set(sp.And.make_args(option)) for option in condition.args]
    shared = set.intersection(*options)
    rests = [sp.And(*(option - shared)) for option in options]
    if len(sp.Or(*rests).free_symbols) != 1:
        return condition
    return sp.And(*shared, joined_condition(rests, facts))


def _as_matrix(value: Any) -> sp.MatrixBase | None:
    if isinstance(value, sp.MatrixBase):
        return value
    plain = isinstance(value, sp.Expr) and not value.has(sp.oo, -sp.oo, sp.Float, sp.Piecewise)
    return sp.ImmutableMatrix([value]) if plain else None


def _formula_for_all(values: Sequence[Any], cases: Sequence[Case]) -> Any | None:
    """The value in the general case, if it gives those in the others once their equations are put in."""
    plain = [value for value, case in zip(values, cases, strict=True) if not case.substitution]
    if not plain or any(value != plain[0] for value in plain[1:]) or (general := _as_matrix(plain[0])) is None:
        return None
    for own, case in zip(map(_as_matrix, values), cases, strict=True):
        if own is None or own.shape != general.shape:
            return None
        for entry, wanted in zip(general, own, strict=True):
            put = entry.xreplace(case.substitution)
            if put != wanted and (put.has(sp.zoo, sp.nan) or _differ(put, wanted, case)):
                return None
    return plain[0]


def _differ(first: sp.Expr, second: sp.Expr, case: Case) -> bool:
    """Numbers first: they are quick, and they see a denominator that is zero only when multiplied out."""
    values = case.work.facts.points(first.free_symbols | second.free_symbols, 1)
    try:
        return not values or not agree_at(first, second, values[0]) or tidy(first - second) != 0
    except (NoValue, SymctrlError):
        return True


def _factor_by_factor(condition: sp.Basic) -> sp.Basic:
    """(a - 1)(a - 2) != 0 as a != 1 and a != 2."""
    products = (one for one in condition.atoms(sp.Ne) if one.lhs.is_Mul and one.rhs == 0)
    return condition.xreplace(
        {one: sp.And(*(relation(f, "!=") for f in one.lhs.args if f.free_symbols)) for one in products}
    )


def _is_truth(value: Any) -> bool:
    """sympy counts a symbol as a Boolean too."""
    return isinstance(value, (bool, sp.logic.boolalg.Boolean)) and not isinstance(value, sp.Symbol)


def joined(values: Sequence[Any], conditions: Sequence[sp.Basic], padded: bool = False) -> Any:
    """One result from its value in each case."""
    first = values[0]
    if all(type(value) is type(first) and value == first for value in values):
        return first
    if all(map(_is_truth, values)):
        return sp.Or(*map(sp.And, map(_factor_by_factor, conditions), values))
    if all(isinstance(value, sp.MatrixBase) for value in values):
        width = max(value.cols for value in values)
        values = [v.row_join(sp.zeros(v.rows, width - v.cols)) if padded else v for v in values]
        if len({value.shape for value in values}) == 1:
            return sp.ImmutableMatrix(
                *values[0].shape, [joined(entry, conditions) for entry in zip(*values, strict=True)]
            )
    if all(isinstance(value, tuple) for value in values):
        length = max(map(len, values))
        values = [(*v, *[v[0] * 0] * (length - len(v))) if padded else v for v in values]
        if len(set(map(len, values))) == 1:
            return tuple(joined(item, conditions) for item in zip(*values, strict=True))
    if is_dataclass(first) and not isinstance(first, type):
        return _joined_objects(values, conditions)
    exprs = (sp.nan if value is None else sp.Symbol(value) if isinstance(value, str) else value for value in values)
    return sp.Piecewise(*zip(exprs, conditions, strict=True), evaluate=False)


def _joined_objects(values: Sequence[Any], conditions: Sequence[sp.Basic]) -> Any:
    """Field by field. A single value of a parameter may give another kind, such as a model without states."""
    pairs = list(zip(values, conditions, strict=True))
    usual = next((value for value, condition in pairs if not condition.has(sp.Eq)), values[0])
    alike, where = zip(*(pair for pair in pairs if type(pair[0]) is type(usual)), strict=True)
    return replace(usual, **{f.name: joined([getattr(one, f.name) for one in alike], where) for f in fields(usual)})


def in_case(value: Any, own: Any, case: Case) -> Any:
    """The inverse of `joined`: a joined result as it stands in one case, in which the method gave `own`."""
    if _is_truth(value):
        return value if isinstance(value, bool) else value.xreplace(case.substitution)
    if isinstance(value, sp.Piecewise):
        value = next((expr for expr, condition in value.args if condition == case.condition), value)
        if value is sp.nan or isinstance(own, (int, str)):
            return None if value is sp.nan else type(own)(value)
    if isinstance(value, sp.MatrixBase) and isinstance(own, sp.MatrixBase):
        picked = value.applyfunc(lambda entry: in_case(entry, entry, case))
        return picked[:, : own.cols] if picked[:, own.cols :].is_zero_matrix else picked
    if isinstance(value, (tuple, sp.Tuple)) and isinstance(own, tuple):
        return tuple(in_case(item, mine, case) for item, mine in zip(value, own, strict=False))
    if is_dataclass(value) and not isinstance(value, type):
        if type(own) is not type(value):
            return own
        return replace(
            value, **{f.name: in_case(getattr(value, f.name), getattr(own, f.name), case) for f in fields(value)}
        )
    return value.xreplace(case.substitution) if isinstance(value, sp.Basic) else value

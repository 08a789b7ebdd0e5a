"""Running a method once for each case that its parameters open, and joining the results."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from itertools import count
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.facts import Facts, Values
from symctrl.algebra.field import tidy
from symctrl.algebra.numeric import NoValue, agree_at
from symctrl.algebra.premises import Branch, Undecided, relation, substituted
from symctrl.algebra.systems import expressions, mapped
from symctrl.derivation.blocks import say
from symctrl.derivation.display import equal, listed
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.work import Work, built


@dataclass
class Case:
    """One run of a method. It ends in `results`, or in a `split` into further cases."""

    givens: Mapping[str, Any]
    work: Work
    condition: sp.Basic = sp.true
    substitution: Values = field(default_factory=dict)
    results: Results = field(default_factory=dict)
    split: Undecided | None = None
    children: list[tuple[Branch, "Case"]] = field(default_factory=list)
    left_out: list[sp.Basic] = field(default_factory=list)

    def walk(self) -> Iterator["Case"]:
        yield self
        for _, child in self.children:
            yield from child.walk()

    @property
    def leaves(self) -> list["Case"]:
        return [case for case in self.walk() if not case.children]

    def steps(self, already_shown: int = 0) -> list[Step]:
        result = built(self.work.shown[already_shown:])
        if self.split is None:
            return result
        conditions = listed(branch.condition for branch, _ in self.children)
        by_sign = all(branch.condition.rel_op != "!=" for branch in self.split.branches)
        question = "the sign of {}" if by_sign else "whether {} is zero"
        result.append(
            step(say(f"What follows depends on {question}, so the cases are {{}}.", self.split.quantity, conditions))
        )
        for branch, child in self.children:
            if not branch.substitution:
                result.append(step(say("Case {}.", branch.condition), child.steps(len(self.work.shown))))
                continue
            put = listed(equal(symbol, value) for symbol, value in branch.substitution.items())
            result.append(
                step(say("Case {}. Start again, with {} in the problem.", branch.condition, put), child.steps())
            )
        return result


def explore(method: Callable[..., Results], givens: Mapping[str, Any], facts: Facts) -> Case:
    runs = count(1)

    def run(case: Case) -> Case:
        if next(runs) > limits.CASES:
            raise _TooManyCases(
                f"The parameters open more than the limit of {limits.CASES} cases. Narrow them with assume."
            )
        try:
            case.results = method(case.work, **case.givens)
            _take_denominators_for_granted(case)
        except Undecided as split:
            case.split = split
            _branch_out(case, split, run)
        return case

    return run(Case(givens, Work(facts)))


class _TooManyCases(SymctrlError):
    pass


def _branch_out(case: Case, split: Undecided, run: Callable[[Case], Case]) -> None:
    for factor in split.excluded:
        case.left_out.append(sp.Ne(factor, 0, evaluate=False))
    refusals = []
    for branch in split.branches:
        change = branch.substitution
        facts = substituted(case.work.facts, change) if change else case.work.facts.plus(branch.condition)
        givens = mapped(dict(case.givens), lambda expr, change=change: expr.xreplace(change))  # type: ignore[misc]
        if facts is None or facts.contradictory or any(expr.has(sp.zoo, sp.nan) for expr in expressions(givens)):
            continue
        everything = {old: new.xreplace(change) for old, new in case.substitution.items()} | change
        try:
            child = run(Case(givens, Work(facts), sp.And(case.condition, branch.condition), everything))
        except _TooManyCases:
            raise
        except SymctrlError as refusal:
            refusals.append(refusal)
            case.left_out.append(branch.condition.negated)
            case.work.notes.append(f"One case is left out. {refusal}")
            continue
        case.children.append((branch, child))
    if not case.children:
        raise refusals[0] if refusals else SymctrlError("The assumptions contradict each other.")


def _take_denominators_for_granted(case: Case) -> None:
    givens = expressions(case.givens)
    if all(expr.is_Rational for expr in givens):
        return
    time = case.work.time
    variables = {time.variable, time.frequency, *sp.symbols("s z")}
    relied_on = {name: value for name, value in case.results.items() if name not in case.work.generic}
    stack, seen = [*givens, *expressions(relied_on)], set()
    while stack:
        expr = stack.pop()
        if expr in seen or expr.is_Atom or isinstance(expr, (sp.CRootOf, sp.RootSum, sp.Piecewise, sp.Lambda)):
            continue
        seen.add(expr)
        stack += expr.args
        if expr.is_Pow and expr.exp.is_Rational and expr.exp < 0 and not expr.base.free_symbols & variables:
            case.work.nonzero(expr.base.args[0] if isinstance(expr.base, sp.Abs) else expr.base)


def formula_for_all(values: Sequence[Any], cases: Sequence[Case]) -> Any | None:
    """A matrix of the general case that gives those of the others once their equations are put in."""
    if len(cases) < 2 or not all(isinstance(value, sp.MatrixBase) for value in values):
        return None
    general = next((value for value, case in zip(values, cases, strict=True) if not case.substitution), None)
    if general is None or any(value.shape != general.shape for value in values):
        return None
    for value, case in zip(values, cases, strict=True):
        put = general.xreplace(case.substitution)
        if put != value and (put.has(sp.zoo, sp.nan) or not case.substitution or _differ(put, value, case)):
            return None
    return general


def _differ(first: sp.MatrixBase, second: sp.MatrixBase, case: Case) -> bool:
    """Numbers first: they are quick, and they see a denominator that is zero only when multiplied out."""
    values = case.work.facts.points(first.free_symbols | second.free_symbols, 1)
    try:
        return not values or not agree_at(first, second, values[0]) or any(map(tidy, first - second))
    except NoValue:
        return True


def _factor_by_factor(condition: sp.Basic) -> sp.Basic:
    """(a - 1)(a - 2) != 0 as a != 1 and a != 2."""
    products = (one for one in condition.atoms(sp.Ne) if one.lhs.is_Mul and one.rhs == 0)
    return condition.xreplace(
        {one: sp.And(*(relation(f, "!=") for f in one.lhs.args if f.free_symbols)) for one in products}
    )


def joined(values: Sequence[Any], conditions: Sequence[sp.Basic], padded: bool = False) -> Any:
    """One result from its value in each case."""
    first = values[0]
    if all(type(value) is type(first) and value == first for value in values):
        return first
    if all(
        isinstance(value, (bool, sp.logic.boolalg.Boolean)) and not isinstance(value, sp.Symbol) for value in values
    ):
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
        return replace(
            first, **{f.name: joined([getattr(v, f.name) for v in values], conditions) for f in fields(first)}
        )
    exprs = (sp.nan if value is None else sp.Symbol(value) if isinstance(value, str) else value for value in values)
    return sp.Piecewise(*zip(exprs, conditions, strict=True), evaluate=False)


def in_case(value: Any, own: Any, case: Case) -> Any:
    """The inverse of `joined`: a joined result as it stands in one case, in which the method gave `own`."""
    if isinstance(value, (bool, sp.logic.boolalg.Boolean)) and not isinstance(value, sp.Symbol):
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
        return replace(
            value, **{f.name: in_case(getattr(value, f.name), getattr(own, f.name), case) for f in fields(value)}
        )
    return value.xreplace(case.substitution) if isinstance(value, sp.Basic) else value

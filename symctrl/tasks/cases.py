"""The cases that parameters open, and running a method once for each."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from operator import methodcaller
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.criteria.conditions import without_implied
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored
from symctrl.algebra.numeric import NoValue
from symctrl.algebra.premises import Branch, Undecided, relation, substituted
from symctrl.algebra.samples import Values, are_easily_met
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.algebra.walking import expressions, mapped
from symctrl.derivation.blocks import say
from symctrl.derivation.display import equal, listed
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.work import Work, built

_OUT_OF_REACH = "I cannot do this, because it depends on a sign that I cannot follow. Give the parameters values."
_LONGEST_QUOTED = 30  # operations
_SPLIT_PARAMETERS = 2  # a nonlinear quantity with more opens no cases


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
        by_sign = all(branch.condition.rel_op != "!=" for branch in self.split.branches)
        question = "the sign of {}" if by_sign else "whether {} is zero"
        if len(self.children) == 1 and not self.children[0][0].substitution:
            ((branch, child),) = self.children
            why = say(f"What follows depends on {question}, and holds for {{}}.", self.split.quantity, branch.condition)
            return [*result, step(why), *child.steps(len(self.work.shown))]
        conditions = listed(branch.condition for branch, _ in self.children)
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


def explore(method: Callable[..., Results], givens: Mapping[str, Any], facts: Facts, to_verify: bool = False) -> Case:
    """With `to_verify`, each case must have values at which it can be tested."""
    runs = count(1)

    def run(case: Case) -> Case:
        if next(runs) > limits.CASES:
            raise _TooManyCases(
                f"The parameters open more than the limit of {limits.CASES} cases. Narrow them with assume."
            )
        try:
            case.results = method(case.work, **case.givens)
            _take_denominators_for_granted(case)
            if to_verify:
                _require_values(case.work, facts)
        except NoValue:
            raise SymctrlError("I cannot do this, because a quantity on the way has no value.") from None
        except Undecided as split:
            if any(branch.condition in case.work.facts.relations for branch in split.branches):
                raise SymctrlError(_OUT_OF_REACH) from None
            case.split = split
            _branch_out(case, split, run)
        return case

    return run(Case(givens, Work(facts)))


def settle_nonzero(work: Work, quantity: sp.Expr, always: bool = False) -> None:
    """Go on in the case that a quantity is not zero, and open a case for each way in which it is.

    With many parameters such cases help nobody, so unless `always` is set it is assumed nonzero instead.
    """
    if quantity == 0:  # its field took it for nonzero, not knowing that 2^k 2^-k is 1; this refuses
        work.nonzero(quantity)
    doubtful = [f for f, power in factored(quantity)[1].items() if power > 0 and 0 in work.facts.signs(f)]
    product = sp.Mul(*doubtful)
    symbols = product.free_symbols
    if symbols and product.is_polynomial(*symbols):
        linear = sp.total_degree(product, *symbols) == 1
        solved, unsolved = work.zeros(product) if always or linear or len(symbols) <= _SPLIT_PARAMETERS else ([], [])
        if solved:
            condition = relation(product, "!=") if len(doubtful) == 1 else sp.Ne(product, 0, evaluate=False)
            raise Undecided(product, [Branch(condition), *solved], unsolved)
    for factor in doubtful:
        work.nonzero(without_unit_circle(factor) or factor)


class _TooManyCases(SymctrlError):
    pass


def _require_values(work: Work, assumed: Facts) -> None:
    """Inequalities that came up on the way may exclude each other, though no sign shows it. Nothing holds there."""
    relations = (*work.facts.relations, *work.taken.values())
    own = [one for one in dict.fromkeys(relations) if one.rel_op != "!="]
    new = [one for one in own if one not in assumed.relations]
    are_open = any(one in work.taken.values() or len(one.free_symbols) > 1 for one in new)
    if len(own) > 1 and are_open and not are_easily_met(relations) and not work.granted.points([], 1):
        needed = (
            " and ".join(map(str, new)) if sum(map(sp.count_ops, new)) < _LONGEST_QUOTED else "several inequalities"
        )
        raise SymctrlError(f"I cannot do this, because it needs {needed}, and I found no values that meet all of that.")


def _branch_out(case: Case, split: Undecided, run: Callable[[Case], Case]) -> None:
    for factor in split.excluded:
        case.left_out.append(sp.Ne(factor, 0, evaluate=False))
    refusals = []
    for branch in split.branches:
        change = branch.substitution
        facts = substituted(case.work.facts, change) if change else case.work.facts.plus(branch.condition)
        givens = mapped(dict(case.givens), methodcaller("xreplace", change))
        if facts is None or facts.contradictory or any(expr.has(sp.zoo, sp.nan) for expr in expressions(givens)):
            continue
        everything = {old: new.xreplace(change) for old, new in case.substitution.items()} | change
        condition = sp.And(*without_implied([*sp.And.make_args(case.condition), branch.condition]))
        try:
            child = run(Case(givens, Work(facts), condition, everything))
        except _TooManyCases:
            raise
        except SymctrlError as refusal:
            refusals.append(refusal)
            case.left_out.append(branch.condition.negated)
            case.work.notes.append(f"One case is left out. {refusal}")
            continue
        case.children.append((branch, child))
    if refusals and all(branch.substitution for branch, _ in case.children):  # single values alone are no answer
        raise refusals[0]
    if not case.children:
        raise SymctrlError("The assumptions contradict each other.")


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

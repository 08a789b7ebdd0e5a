"""From givens to a derivation."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import without_implied
from symctrl.algebra.numeric import NoValue
from symctrl.algebra.walking import mapped, symbols_in
from symctrl.derivation.blocks import Block, Cases, Prose
from symctrl.derivation.derivation import Claim, Derivation
from symctrl.derivation.display import node
from symctrl.derivation.step import Step, flatten
from symctrl.derivation.style import Style
from symctrl.errors import SymctrlError
from symctrl.tasks import catalog
from symctrl.tasks.cases import Case, explore
from symctrl.tasks.joining import in_case, result_of
from symctrl.tasks.probe import Probe
from symctrl.tasks.problem import Problem, read_problem


def solve(task: str, /, *arguments: Any, **givens: Any) -> Derivation:
    """Solve a task by its name.

    >>> import symctrl
    >>> symctrl.solve("routh", p="s^3 + 3s^2 + 2s + K").result
    (K > 0) & (K < 6)
    """
    with within_depth():
        return Solution(read_problem(catalog.load(task), arguments, givens)).derivation()


@contextmanager
def within_depth() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise SymctrlError("The problem is nested too deeply, or too large, for Python's recursion limit.") from None


class Solution:
    """A solved problem, from which a derivation draws its parts as they are needed."""

    def __init__(self, problem: Problem) -> None:
        self.read, self.task = problem, problem.task
        self.root = explore(self.task.methods[problem.method], problem.givens, problem.facts, to_verify=True)
        self.cases = self.root.leaves
        self.title = self.task.title
        self._theirs = {ours: theirs for ours, theirs in problem.reader.objects.own.items() if ours != theirs}
        self._verified: tuple[list[Any], tuple[Claim, ...]] | None = None

    @cached_property
    def style(self) -> Style:
        return replace(self.read.reader.style(self.read.givens.values()), discrete=self.cases[0].work.time.discrete)

    def derivation(self) -> Derivation:
        results = {one.name: result_of(self.cases, one.name, one.padded, self.read.facts) for one in self.task.results}
        notes = [*self.read.reader.names.notes, *(note for case in self.root.walk() for note in case.work.notes)]
        return Derivation(
            self.task.name,
            self.read.method if len(self.task.methods) > 1 else None,
            self._in_their_symbols(self._given()),
            self._in_their_symbols(results),
            self._in_their_symbols(self._assumptions()),
            tuple(dict.fromkeys(notes)),
            _source=self,
        )

    def _given(self) -> dict[str, Any]:
        given = {name: value for name, value in self.read.givens.items() if value is not None}
        return given | ({"assume": self.read.assumed} if self.read.assumed else {})

    def _in_their_symbols(self, value: Any) -> Any:
        return mapped(value, lambda expr: expr.xreplace(self._theirs)) if self._theirs else value

    def _assumptions(self) -> tuple[sp.Basic, ...]:
        """A case is named beside what it leaves out and, if it has an equation, what it alone takes for granted."""
        cases = list(self.root.walk())
        general = [*self.read.needed, *self.root.left_out]
        general += [r for c in cases if not c.substitution for r in c.work.taken.values()]
        special = [
            sp.Implies(case.condition, relation, evaluate=False)
            for case in cases
            for relation in (*case.work.taken.values(), *case.left_out)
            if relation not in general
        ]
        return (*sorted(without_implied(general), key=sp.default_sort_key), *dict.fromkeys(special))

    def problem(self) -> tuple[Block, ...]:
        return self.read.statement

    def steps(self) -> tuple[Step, ...]:
        return tuple(self.root.steps())

    def answer(self) -> tuple[Block, ...]:
        answers = [tuple(flatten(build() for build in case.work.answers)) for case in self.cases]
        if len(answers) == 1:
            return answers[0]
        return (Cases(tuple((node(case.condition), blocks) for case, blocks in zip(self.cases, answers, strict=True))),)

    def claims(self, results: Mapping[str, Any]) -> tuple[Claim, ...]:
        values = list(results.values())
        if self._verified is None or [*map(id, values)] != [*map(id, self._verified[0])]:
            ours = {theirs: symbol for symbol, theirs in self._theirs.items()}
            plain = mapped(dict(results), lambda expr: expr.xreplace(ours)) if ours else results
            self._verified = values, tuple(claim for case in self.cases for claim in self._claims_in(case, plain))
        return self._verified[1]

    def _claims_in(self, case: Case, results: Mapping[str, Any]) -> list[Claim]:
        try:
            if len(self.cases) > 1:
                results = {name: in_case(value, case.results[name], case) for name, value in results.items()}
            facts = case.work.granted
            probe = Probe(facts, symbols_in([dict(case.givens), dict(results)]), self.read.whole)
            if not probe.parameters:
                return [
                    Claim(Prose("I found no parameter values that meet the assumptions, so nothing was tested."), False)
                ]
            claims = list(self.task.verify(probe, {**case.results, **results}, **case.givens))
        except (NoValue, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            return [Claim(Prose("The results do not have the form that the check needs."), False)]
        if len(self.cases) == 1:
            return claims
        return [
            Claim(Prose("For {}: " + c.statement.text, (node(case.condition), *c.statement.slots)), c.holds)
            for c in claims
        ]

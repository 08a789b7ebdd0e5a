"""A task's givens, read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.conjugates import with_explicit_j
from symctrl.algebra.facts import Facts
from symctrl.algebra.premises import Premises, relation, substituted
from symctrl.algebra.samples import Values
from symctrl.algebra.symbols import k, s, t, z
from symctrl.algebra.systems import StateSpace, Transfer
from symctrl.algebra.time import Time
from symctrl.algebra.walking import expressions, mapped, symbols_in
from symctrl.derivation.blocks import Block, Chain, say
from symctrl.derivation.display import Name, node
from symctrl.errors import SymctrlError, is_misspelt, suggestion
from symctrl.reading.assumptions import declare_names, read_assumptions
from symctrl.reading.reader import Reader
from symctrl.tasks.declaration import Task
from symctrl.tasks.givens import chosen

_CONTRADICTION = "The assumptions contradict each other."


@dataclass(frozen=True)
class Problem:
    task: Task
    method: str
    givens: dict[str, Any]
    facts: Facts
    reader: Reader
    assumed: tuple[sp.Rel, ...]
    substitution: Values
    needed: tuple[sp.Rel, ...]

    @property
    def statement(self) -> tuple[Block, ...]:
        """The problem as it was read."""
        assumed = [say("Assume {}.", sp.And(*self.assumed))] if self.assumed else []
        options = [f"{key}: {value}" for key, value in self.givens.items() if isinstance(value, str)]
        options += [key for key, value in self.givens.items() if value is True]
        options += [
            "discrete time" for value in self.givens.values() if isinstance(value, StateSpace) and value.discrete
        ]
        return (*self.reader.shown, *assumed, *([say(f"({'; '.join(options)})")] if options else []))


def read_problem(task: Task, arguments: tuple[Any, ...], keywords: Mapping[str, Any]) -> Problem:
    raw = _by_keyword(task, arguments, keywords)
    method = raw.pop("method", None)
    reader = Reader({key: value for key, value in raw.items() if key not in ("form", "layout", *task.flags)})
    declare_names(reader, raw.get("assume"))
    givens = {}
    for given in task.givens:
        own = {key: raw[key] for key in given.keys if key in raw}
        if not own and given.required and len(given.keys) == 1:
            raise SymctrlError(f"{given.name} is missing: {task.name} needs {given.keys[given.name]}.")
        own |= {key: value for key, value in raw.items() if given.further and key not in task.keys}
        givens[given.name] = given.read(reader, own) if own or given.required else given.default
    assumed = (*read_assumptions(reader, raw.get("assume")), *reader.objects.relations())
    for stranger in sorted({x for one in assumed for x in one.free_symbols} - symbols_in(givens), key=str):
        reader.names.note(f"assume names {stranger}, which is not in the problem.")
    facts, substitution = _facts(assumed)
    if substitution:
        _require_parameters(substitution, reader, givens)
        givens = mapped(givens, lambda expr: with_explicit_j(expr.xreplace(substitution)))
        if any(expr.has(sp.zoo, sp.nan) for expr in expressions(givens)):
            raise SymctrlError("With the values in assume, the problem divides by zero.")
    point = _operating_point(givens)
    known = {x: value for x, value in point.items() if value is not None}
    at_point = mapped(givens, lambda expr: expr.xreplace(known)) if known else None
    bounds = [one for one in _real_domain([givens, at_point]) if facts.holds(one) is None]
    facts = facts.plus(*bounds)
    needed = tuple(one for one in bounds if not one.free_symbols & point.keys())  # a state is no parameter
    if method is None:
        method = task.choose(**givens) if task.choose else next(iter(task.methods))
    return Problem(
        task, chosen("method", method, tuple(task.methods)), givens, facts, reader, assumed, substitution, needed
    )


def _require_parameters(substitution: Values, reader: Reader, givens: Mapping[str, Any]) -> None:
    """A value for the s of F(s), or for the t of an input, would make another problem of it."""
    labels = [block.first for block in reader.shown if isinstance(block, Chain) and isinstance(block.first, Name)]
    variables = {x for x in (s, z, t, k) if any(node(x) in label.arguments for label in labels)}
    for time in (getattr(given, "time", None) for given in givens.values()):
        variables |= {time.variable, time.frequency} if isinstance(time, Time) else set()
    signals = [given for given in givens.values() if not isinstance(given, Transfer)]  # in G(z), k is a gain
    present = symbols_in(signals) | (symbols_in(dict(givens)) - {k})
    if fixed := variables & present & substitution.keys():
        raise SymctrlError(
            f"{min(map(str, fixed))} is a variable of this problem, so assume cannot give it a value. "
            "Put the value into the result."
        )


def _operating_point(givens: Mapping[str, Any]) -> dict[sp.Symbol, sp.Expr | None]:
    """The states and inputs of a nonlinear model, each with its value where that is given."""
    models = (given for given in givens.values() if hasattr(given, "at"))
    return {x: value for m in models for x, value in zip(getattr(m, "variables", m.states), m.at, strict=True)}


def _real_domain(givens: Any) -> list[sp.Rel]:
    """A problem that holds sqrt(k) is real only where k >= 0, and one with a^b or log(a) only where a > 0."""
    parts = {
        part
        for expr in expressions(givens)
        for part in expr.atoms(sp.Pow, sp.log)
        if not (part.is_Pow and part.exp.is_Integer) and part.free_symbols <= expr.free_symbols
    }
    powers = {part for part in parts if part.is_Pow}
    bases = {p.base for p in powers if p.exp.is_Rational and p.free_symbols}
    raised = {p.base for p in powers if p.base.free_symbols and p.exp.free_symbols and not p.exp.has(k)}
    raised |= {log.args[0] for log in parts - powers if log.free_symbols}
    return [
        relation(base, ">" if base in raised else ">=")
        for base in sorted(bases | raised, key=sp.default_sort_key)
        if not base.has(s, z, t, sp.I) and not (base in raised and base.has(k))
    ]


def _by_keyword(task: Task, arguments: tuple[Any, ...], keywords: Mapping[str, Any]) -> dict[str, Any]:
    keys = list(task.keys)
    raw = {key: value for key, value in keywords.items() if value is not None}
    for key in raw:
        if key not in keys and (not task.takes(key) or is_misspelt(key, keys)):
            hint = suggestion(key, keys) or f" It takes {', '.join(keys)}."
            raise SymctrlError(f"{task.name} has no given called {key}.{hint}")
    if len(arguments) > 1:
        raise SymctrlError(f"Only {keys[0]} may be passed by position; name the other givens.")
    if arguments and keys[0] in raw:
        raise SymctrlError(f"{keys[0]} is given twice.")
    return ({keys[0]: arguments[0]} if arguments and arguments[0] is not None else {}) | raw


def _facts(relations: tuple[sp.Rel, ...]) -> tuple[Facts, Values]:
    """An equation among the assumptions is solved, and its value put into the problem."""
    facts: Facts | None = Facts(one for one in relations if one.rel_op != "==")
    substitution: Values = {}
    for equation in (one for one in relations if one.rel_op == "=="):
        left, right = equation.lhs.xreplace(substitution), equation.rhs.xreplace(substitution)
        if facts is None or left == right:
            continue
        if (left - right).is_nonzero:
            raise SymctrlError(_CONTRADICTION)
        change = {left: right}
        if not left.is_Symbol or right.has(left):
            solved, unsolved = Premises(facts).zeros(left - right)
            if len(solved) != 1 or unsolved:
                raise SymctrlError(f"I cannot use {left} = {right}. Write an equation in assume as name = value.")
            change = solved[0].substitution
        facts = substituted(facts, change)
        substitution = {old: new.xreplace(change) for old, new in substitution.items()} | change
    if facts is None or facts.contradictory:
        raise SymctrlError(_CONTRADICTION)
    return facts, substitution

"""A discrete-time model of a continuous-time system."""

from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.models.transfer import of_state_space, square_of
from symctrl.algebra.rational import Ratio, read_ratio
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.signs import NONPOSITIVE
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.systems import StateSpace, System, Transfer
from symctrl.algebra.transforms import sampling
from symctrl.algebra.transforms.book_form import in_book_form
from symctrl.algebra.transforms.inversion import laplace_parts
from symctrl.algebra.transforms.sampling import Fraction
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import Node, Rounded, equal, name, node, times, total
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.values import read_scalar
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import discretize_checks, discretize_hold, discretize_rules, new_model, transfer
from symctrl.tasks.models.discretize_matched import matched_function
from symctrl.tasks.models.discretize_rules import RULES
from symctrl.tasks.responses.signals import entry_of
from symctrl.tasks.showing import entry_label, stated
from symctrl.tasks.transforms.rational_steps import cancellation_step
from symctrl.tasks.work import Work

_LONGEST_EXACT = 150  # operations


def find(method: str, work: Work, system: System, T: sp.Expr) -> Results:
    if system.discrete:
        raise SymctrlError("The system is in discrete time already.")
    givens.require_free_of([system, T], z)
    if T.has(s, t, sp.I) or work.facts.signs(T) <= NONPOSITIVE:
        raise SymctrlError(f"The sample time T must be a positive number or parameter, but it is {T}.")
    work.positive(T)
    if method in RULES:
        work.show(discretize_rules.rule_step, RULES[method], T)
    model: StateSpace | Transfer
    matrices: dict[str, sp.ImmutableMatrix] = {}
    if isinstance(system, StateSpace) and method != "matched":
        model, G = _of_model(method, work, system, T)
    else:
        model, G = _of_function(method, work, system, T)
    if isinstance(system, StateSpace) and isinstance(model, StateSpace):
        matrices = model.matrices
        work.answer(new_model.answer, model, "_d")
    if G is not None:
        work.answer(_function_answer, G)
    return {"system": model, "G": G, **dict.fromkeys("ABCD"), **matrices, "method": method}


def _function_answer(G: Any) -> Chain:
    """Numbers that would fill a page are given in decimals; the steps and the result have them exactly."""
    label = name("G_d", None, z)
    is_long = G.free_symbols <= {z} and sp.count_ops(G) > _LONGEST_EXACT
    return chain(label, Rounded(node(G))) if is_long else stated(label, G)


def _of_model(method: str, work: Work, system: StateSpace, T: sp.Expr) -> tuple[StateSpace, Any]:
    if method == "zoh":
        model = discretize_hold.held_matrices(work, system, T)
    else:
        model = discretize_rules.substituted_matrices(work, RULES[method], system, T)
    if system.D is None:
        return model, None
    # The same function as from the new matrices, but these hold exponentials that would have to cancel.
    ratios = of_state_space(square_of(system, work.facts), system)
    written = model.A.rows <= 2 and not model.A.has(sp.CRootOf)  # then the product of the matrices is shown instead
    entries = []
    for index, entry in enumerate(ratios.entries):
        own = name("G" if ratios.is_scalar else "G_11", None, s)
        heading = say("The transfer function is quicker to find from {}.", equal(own, in_book_form(entry)))
        is_worked = index == 0 and bool(entry.top) and not written
        with work.aside(shown=is_worked), work.under(heading):
            entries.append(sampling.added(_of_part(method, work, entry, sp.S.Zero, T)))
    G = scalar_if_single(sampling.function_of(entries, ratios.shape))
    formula, result = transfer.resolvent_formula(z, "_d"), entry_of(as_matrix(G))
    work.show(
        lambda: step(
            "The new model has the transfer function:",
            chain(name("G_d", None, z), formula, _written(model) if written else None, result),
        )
    )
    return model, G


def _written(model: StateSpace) -> Node:
    A, B, C, D = model.matrices.values()
    return total([node(C) * node(z * sp.eye(A.rows) - A) ** -1 * B, D if any(D) else 0])


def _of_function(method: str, work: Work, system: System, T: sp.Expr) -> tuple[StateSpace | Transfer, Any]:
    if isinstance(system, StateSpace) and system.D is None:
        raise SymctrlError("Matching poles and zeros needs B and C.")
    G, entries = transfer.show_function(work, system), []
    if method == "matched" and len(G) > 1:
        raise SymctrlError("Matching poles and zeros is for one input and one output. Use zoh or tustin.")
    worked = max(range(len(G)), key=lambda index: sp.count_ops(G[index]))
    for index, entry in enumerate(G):
        heading = f"Work entry {entry_label(divmod(index, G.cols))} in full."
        with work.aside(shown=index == worked), work.under(heading) if len(G) > 1 else nullcontext():
            entries.append(_of_entry(method, work, entry, T))
    result = scalar_if_single(sampling.function_of(entries, G.shape))
    if len(G) > 1:
        work.show(step, "The other entries go the same way.", chain(name("G_d", None, z), result))
    return sampling.model_of(entries, G.shape, T), result


def _of_entry(method: str, work: Work, G: sp.Expr, T: sp.Expr) -> list[Fraction]:
    parts, fractions = laplace_parts(G, work), list[Fraction]()
    if any(part.branch != 1 for part in parts) or (method == "matched" and len(parts) > 1):
        raise SymctrlError(
            "G must be a ratio of polynomials in s, with delays exp(-a s); for matched, with one at most."
        )
    for part in parts:
        ratio = read_ratio(part.rational, s, work.facts)
        work.nonzero(ratio.field.expr(ratio.lead))
        heading = say("Take the part {} by itself.", times(sp.exp(-part.delay * s), part.rational))
        with work.under(heading) if len(parts) > 1 else nullcontext():
            fractions += _of_part(method, work, ratio, part.delay, T)
    result = sampling.added(fractions) if len(fractions) > 1 else fractions
    if len(parts) > 1 or not fractions:
        work.show(step, "Together:", chain(name("G_d", None, z), sp.Add(*(fraction.expr for fraction in result))))
    return result


def _of_part(method: str, work: Work, G: Ratio, delay: sp.Expr, T: sp.Expr) -> Sequence[Fraction]:
    if not G.top:
        return []
    work.show(cancellation_step, G, name("G", None, s))
    if method == "zoh":
        return discretize_hold.held_function(work, G.cancelled, delay, T)
    count = sampling.whole_samples(delay, T, work.granted)
    if sp.expand(count * T - delay) != 0:
        raise SymctrlError(f"The delay {delay} is not a whole number of samples, which {method} cannot take. Use zoh.")
    if method == "matched":
        fraction = matched_function(work, G.cancelled, T)
    else:
        fraction = discretize_rules.substituted_function(work, RULES[method], G.cancelled, T)
    if count:
        heading = say("The delay is a whole number of samples, which gives the factor {}.", node(z) ** -count)
        work.show(step, heading, chain(name("G_d", None, z), fraction.delayed(count).expr))
    return [fraction.delayed(count)]


TASK = Task(
    name="discretize",
    title="Discretization",
    summary="A discrete-time model of a continuous-time system, for a sample time T.",
    givens=(givens.system(), givens.single("T", "the sample time, a number or a parameter", read_scalar)),
    results=(
        Result("system", "the sampled model; for a given G, a realization of the new G where one exists"),
        Result("G", "its transfer function, in z; None without B and C"),
        *(Result(letter, f"from a state-space model, the new {letter}; otherwise None") for letter in "ABCD"),
    ),
    methods={method: partial(find, method) for method in ("zoh", *RULES, "matched")},
    verify=discretize_checks.verify,
    checkpoints=discretize_checks.checkpoints,
    endings=(("system",), ("G",), ("letter G",), ("new A", "new B"), ("A", "B")),
    example={"A": "[0 1; 0 -2]", "B": "[0; 1]", "C": "[1 0]", "T": "1/2"},
)

"""Internal and BIBO stability of a linear system."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.bibo import bibo_condition, driven, without_delays
from symctrl.algebra.criteria.conditions import as_verdict, joined_condition
from symctrl.algebra.criteria.internal import KINDS, FreeMotion, Internal, classify, unforced
from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import transfer_matrix
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import substituted
from symctrl.algebra.systems import Equations, StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying
from symctrl.algebra.walking import expressions, symbols_in
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import joined
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.cases import Case, explore
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.showing import roots_step
from symctrl.tasks.stability import roots_steps, stability_checks, stability_steps, varying_stability
from symctrl.tasks.stability.polynomial import condition_lines
from symctrl.tasks.stability.stability_steps import WORDS
from symctrl.tasks.work import Work


def find(work: Work, system: System) -> Results:
    work.time = system.time
    if any(expr.has(sp.I) for expr in expressions(system)) and isinstance(system, StateSpace):
        raise SymctrlError("The test for stability needs real matrices.")
    if isinstance(system, StateSpace) and is_varying(system, work.time):
        results = varying_stability.decide(work, system)
        work.answer(_answer, results)
        return results
    rational = without_delays(system)
    if rational != system:
        work.show(step, "A delay in series only shifts the output in time, so leave it out.")
    results = _internal(work, rational)
    results["bibo"] = _bibo(work, rational, results)
    work.answer(_answer, results)
    return results


def _internal(work: Work, system: System) -> Results:
    if isinstance(system, StateSpace):
        givens.require_free_of(system, work.time.frequency)
    else:
        _take_degree_for_granted(work, system)
    free = unforced(system, work.facts)
    motion = FreeMotion(free, work.facts)
    if any(c.has(sp.I) for c in motion.field.coefficients(motion.poly)):
        raise SymctrlError("The test for stability needs real coefficients.")
    if motion.square:
        characteristic.show_determinant(work, motion.square)
    else:
        work.show(stability_steps.polynomial_step, system, motion)
    if symbols_in(free) <= {work.time.frequency}:
        found = classify(free, work)
        _show_one_case(work, found)
        return _results({kind: kind == found.kind for kind in KINDS}, motion, [])
    asymptotic = stable_condition(motion.field.coefficients(motion.poly), system.discrete, work.facts)
    if asymptotic is True:
        work.show(roots_steps.condition_step, motion.factors, work.time, work.facts, True)
        return _results({kind: kind == "asymptotic" for kind in KINDS}, motion, [])
    return _by_cases(work, free, motion, asymptotic)


def _take_degree_for_granted(work: Work, system: System) -> None:
    if isinstance(system, Equations):
        system = replace(system, Q=sp.ImmutableMatrix.eye(system.P.rows), inputs=system.outputs)
    for entry in transfer_matrix(system, work.facts).entries:
        work.nonzero(entry.field.expr(entry.lead))


def _show_one_case(work: Work, found: Internal) -> None:
    motion, poles = found.motion, list[Pole]()
    letter, what = ("lambda", "eigenvalues") if motion.square else ("p", "modes")
    if any(f.expr.free_symbols - {work.time.frequency} for f in motion.factors):
        work.show(roots_steps.counts_step, found.counts, work.time)
    elif motion.factors:
        poles = locate(motion.factors, work)
        work.show(roots_step, poles, letter, what)
        work.show(roots_steps.places_step, poles, found.counts, work.time, letter)
    work.show(stability_steps.repeated_steps, found)
    work.show(stability_steps.kind_step, found, poles)


def _by_cases(work: Work, free: StateSpace | Equations, motion: FreeMotion, asymptotic: Any) -> Results:
    """The cases are gone through aside and shown as one list, since most of them take a single line."""

    def one_case(inner: Work, system: StateSpace | Equations) -> Results:
        inner.time, inner.generic = system.time, {"found"}
        return {"found": classify(system, inner)}

    try:
        root = explore(one_case, {"system": free}, work.granted)
    except SymctrlError:
        work.show(roots_steps.condition_step, motion.factors, work.time, work.facts, asymptotic)
        work.notes.append(
            "Marginal stability has too many cases here, so kind is left open. Narrow the parameters with assume."
        )
        return _results({"asymptotic": asymptotic, "marginal": None, "unstable": None}, motion, [])
    _keep_assumptions(work, root)
    found = [
        (joined_condition([_shortest(case, work.facts)], work.facts), case.results["found"]) for case in root.leaves
    ]
    if len(found) == 1 and all(f in found[0][1].counts for f in found[0][1].motion.factors):
        _show_one_case(work, found[0][1])
    else:
        work.show(roots_steps.condition_step, motion.factors, work.time, work.facts, asymptotic)
        work.show(stability_steps.cases_step, found, [bool(case.substitution) for case in root.leaves])
    conditions = {"asymptotic": asymptotic}
    for kind in KINDS[1:]:
        own = [condition for condition, one in found if one.kind == kind]
        conditions[kind] = len(own) == len(found) or as_verdict(joined_condition(own, work.facts))
    return _results(conditions, motion, root.leaves)


def _shortest(case: Case, facts: Facts) -> sp.Basic:
    """A case's condition without the inequalities that its other parts imply."""
    kept = sorted(sp.And.make_args(case.condition), key=sp.default_sort_key)
    if len(case.condition.free_symbols) < 2:
        return case.condition
    for one in [one for one in kept if one.is_Relational and not isinstance(one, sp.Eq)]:
        others = [other for other in kept if other is not one and not isinstance(other, sp.Eq)]
        known = substituted(facts.plus(*others), case.substitution)
        margin = (one.lhs - one.rhs).xreplace(case.substitution)
        if known is not None and known.holds(sp.Rel(margin, 0, one.rel_op, evaluate=False)):
            kept.remove(one)
    return sp.And(*kept)


def _keep_assumptions(work: Work, root: Case) -> None:
    for case in root.walk():
        for one in (*case.work.taken.values(), *case.left_out):
            work.taken.setdefault(one.lhs - one.rhs, one)


def _results(conditions: dict[str, Any], motion: FreeMotion, cases: list[Case]) -> Results:
    possible = [(kind, holds) for kind, holds in conditions.items() if holds is not False]
    kind: Any = next((kind for kind, holds in possible if holds is True), None)
    if kind is None and None not in conditions.values():
        pieces = [(sp.Symbol(kind), holds) for kind, holds in possible[:-1]]
        last = possible[-1][0]
        kind = sp.Piecewise(*pieces, (sp.Symbol(last), True), evaluate=False) if pieces else last
    samples = [(case.work.facts, case.substitution) for case in cases]
    # Behind calls, since results are searched for expressions and these are only for the checks.
    return {"kind": kind, **conditions, "motion": lambda: motion, "samples": lambda: samples}


def _bibo(work: Work, system: System, internal: Results) -> Any:
    forced = driven(system)
    if forced is None:
        return None
    if isinstance(system, StateSpace) and internal["asymptotic"] is True:
        work.show(step, "Every pole of the transfer function is an eigenvalue, so the system is BIBO stable too.")
        return True
    if isinstance(system, StateSpace) and system.C is None:
        work.notes.append("There is no C, so the outputs are the states.")
    G = transfer_matrix(forced, work.facts)
    bibo = bibo_condition(G.entries, system.discrete, work)
    work.show(stability_steps.transfer_step, system, G)
    work.show(stability_steps.bibo_step, internal["motion"](), G, work.time, bibo)
    return bibo


def _answer(results: Results) -> Iterator[Any]:
    if isinstance(results["kind"], str):
        yield f"The system is {WORDS[results['kind']]}."
    else:
        yield from condition_lines(WORDS["asymptotic"], results["asymptotic"])
        if results["kind"] is not None:
            yield chain(joined(":", WORDS["marginal"], sp.S(results["marginal"])))
            yield "All other values are unstable." if results["unstable"] is not False else None
    if results["bibo"] is not None:
        yield chain(joined(":", "BIBO stable", sp.S(results["bibo"])))


TASK = Task(
    name="stability",
    title="Stability",
    summary="Whether a linear system is asymptotically stable, marginally stable or unstable, and BIBO stable.",
    givens=(givens.system(varying=True),),
    results=(
        Result("kind", "asymptotic, marginal or unstable; a Piecewise of these names where the parameters decide"),
        Result("bibo", "whether bounded inputs give bounded outputs, or the condition for that; None with no input"),
        Result("asymptotic", "whether it is asymptotically stable, or the condition for that"),
    ),
    methods={"modes": find},
    verify=stability_checks.verify,
    checkpoints=stability_checks.checkpoints,
    endings=tuple((key,) for key in (*KINDS, "stability")),
    example={"A": "[0 1; 2 -1]", "B": "[0; 1]", "C": "[-1 1]"},
)

"""The stationary optimal gain, once for the regulator and for the Kalman filter."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.criteria.stability import root_counts
from symctrl.algebra.statespace.gramian_digits import as_fractions
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.statespace.riccati import Riccati, Stabilizing, stabilizing, without_cross_term
from symctrl.algebra.statespace.riccati_digits import DIGITS, shortened
from symctrl.algebra.statespace.spectral_factor import OnTheBoundary
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Words, call, identity, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.design import riccati_hamiltonian_steps
from symctrl.tasks.design.plant_model import modes_of
from symctrl.tasks.design.pole_figure import moved_poles
from symctrl.tasks.design.riccati_entry_steps import entry_steps
from symctrl.tasks.design.riccati_formulas import BRIEF, Letters, with_digits
from symctrl.tasks.design.riccati_weights import is_semidefinite, require_definite
from symctrl.tasks.showing import MEDIUM, in_factors, regions
from symctrl.tasks.structure.matrix_display import if_small, transpose
from symctrl.tasks.structure.rank_test import show_rank_test
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_models import take_for_granted
from symctrl.tasks.work import Work

METHODS = {
    "entries": entry_steps,
    "hamiltonian": riccati_hamiltonian_steps.hamiltonian_steps,
    "spectral_factor": riccati_hamiltonian_steps.spectral_steps,
}


@dataclass(frozen=True, eq=False)
class Optimal:
    """`solution` is on the input side. Where it is numeric, `precise` is the same with all the digits found."""

    letters: Letters
    solution: Stabilizing
    precise: Stabilizing

    @property
    def is_numeric(self) -> bool:
        return self.solution.radicals is None

    @property
    def gain(self) -> sp.ImmutableMatrix:
        return self.letters.side.turned(self.solution.K)

    def proved(self, value: Any) -> Any:
        """The meaning of a name: digits cannot prove an equality, and a large one takes too long."""
        return None if self.is_numeric or self.letters.equation.order > 3 else value


def usual_method(system: System) -> str:
    if not isinstance(system, StateSpace):
        return "spectral_factor"
    return "entries" if system.A.rows <= (1 if system.discrete else 2) else "hamiltonian"


def show_optimal(work: Work, model: StateSpace, equation: Riccati, side: Side, method: str) -> Optimal:
    _require_stabilizable(work, model, side)
    assured = _show_weighted_modes(work, equation, side)
    work.facts = work.granted
    try:
        precise = stabilizing(equation, work, assured)
    except OnTheBoundary:
        tie = "is not unique, or " * (exact.determinant(equation.R) == 0)
        raise SymctrlError(
            f"The Riccati equation has no stabilizing solution: with these weights, the best gain {tie}leaves a pole "
            f"on the {_boundary(equation)}."
        ) from None
    if equation.discrete and any(equation.N) and not assured and not side.observing:
        _require_minimum(work, equation, precise.P)
    solution = precise if precise.radicals else shortened(precise)
    optimal = Optimal(Letters(equation, side), solution, precise)
    if optimal.is_numeric:
        work.notes.append(
            f"The solution has no short form in radicals, so the results are numeric, to {DIGITS} digits."
        )
    work.show(_equation_step, optimal.letters)
    work.show(METHODS[method], optimal.letters, solution)
    work.show(_gain_steps, work, model, optimal)
    return optimal


def _boundary(equation: Riccati) -> str:
    return "unit circle" if equation.discrete else "imaginary axis"


def _require_minimum(work: Work, equation: Riccati, P: sp.ImmutableMatrix) -> None:
    """With indefinite weights, the stabilizing solution may be a maximum or a saddle of the cost."""
    weight = equation.R + equation.B.T * as_fractions(P) * equation.B
    label = "R + B^T P B"
    try:
        require_definite(work, label, weight, strictly=True)
    except SymctrlError:
        raise SymctrlError(
            f"With this N no gain is the best: for the stabilizing solution, {label} is not positive definite. "
            "Take weights for which [Q N; N^T R] is positive semidefinite."
        ) from None


def _require_stabilizable(work: Work, model: StateSpace, side: Side) -> None:
    found = show_rank_test(work, model, side)
    if found.is_controllable:
        return
    condition = found.stabilizable(model.discrete)
    if condition is False:
        raise SymctrlError(
            f"The system is not {side.weaker}: the {side.signal} cannot {side.verb} the modes at "
            f"{modes_of(found.hidden_factors)}, and not all of those decay. So no gain gives a stable result."
        )
    take_for_granted(work, condition)
    enough = f"Then the system is {side.weaker}, which is enough."
    if condition is True:
        work.show(step, f"Those modes decay by themselves. {enough}")
    else:
        work.show(lambda: step(say(f"Take those modes to decay, that is {{}}. {enough}", condition)))


def _show_weighted_modes(work: Work, equation: Riccati, side: Side) -> bool:
    """Whether it is sure that no optimal pole lies on the boundary. That needs Q to see each mode that does."""
    field = equation.field
    if exact.determinant(equation.R) == 0:
        return False
    F, _, W = map(field.to_matrix, without_cross_term(*equation.over(field)))
    if any(equation.N) and not is_semidefinite(work, W):
        work.notes.append("With this N, the weights together need not be positive semidefinite.")
        return False
    found = Reachable.of(F.T, W, equation.variable, work.facts)
    for factor in found.minor.doubtful:
        work.nonzero(factor)
    counts = [root_counts(f.coefficients, equation.discrete, work.facts) for f in found.hidden_factors]
    on_boundary = [factor for factor, count in zip(found.hidden_factors, counts, strict=True) if count and count.axis]
    if on_boundary:
        what = "The noise Q does not excite" if side.observing else "The cost Q does not see"
        taken_in = "with N taken into both, " * any(equation.N)
        raise SymctrlError(
            f"{what} the modes at {modes_of(on_boundary)}, on the {_boundary(equation)}: {taken_in}the pair (A, Q) "
            f"is not {side.other.weaker}, and the Riccati equation has no stabilizing solution."
        )
    all_decay = all(count and not count.right for count in counts)
    work.show(_weighted_step, found, side, any(equation.N), all_decay)
    return None not in counts


def _weighted_step(found: Reachable, side: Side, has_cross: bool, all_decay: bool) -> Step:
    remark = None
    if has_cross:
        A, N, weight = name("A"), name("N"), name("R") ** -1
        own_A = A - side.product(name(side.letter), weight, N if side.observing else transpose(N))
        own_Q = name("Q") - N * weight * transpose(N)
        remark = say("In this step, {} stands for {}, and {} for {}.", A, own_A, name("Q"), own_Q)
    acts = "The noise {} excites" if side.observing else "The weight {} sees"
    if found.is_controllable:
        verdict = (
            f"{acts} every mode: the pair {{}} is {side.other.adjective}. So there is one positive definite solution."
        )
        return step(say(verdict, name("Q"), call("()", name("A"), name("Q"))), remark)
    start = f"{acts} all modes but the roots of {{}}."
    if all_decay:
        end = "Those decay, so there is one positive semidefinite solution."
    else:
        end = "So the equation may have several positive semidefinite solutions; take the one that is stabilizing."
    return step(say(f"{start} {end}", name("Q"), in_factors(found.hidden_factors)), remark)


def _equation_step(letters: Letters) -> Step:
    P, discrete = name("P"), letters.equation.discrete
    if letters.side.observing:
        what = "predicted state's error" if discrete else "estimation error"
        heading = f"The stationary covariance {{}} of the {what} solves the algebraic Riccati equation."
    else:
        heading = "The least cost is a quadratic form whose matrix {} solves the algebraic Riccati equation."
    right = letters.right_side(P)
    return step(say(heading, P), chain(P, right) if discrete else chain(right, 0))


def _gain_steps(work: Work, model: StateSpace, optimal: Optimal) -> Iterator[Step]:
    letters, solution, x = optimal.letters, optimal.solution, work.time.frequency
    side, order, K = letters.side, model.A.rows, optimal.proved(solution.K)
    formula = letters.gain_formula(name("P", optimal.proved(solution.P)))
    yield step(say("The gain follows from {}.", name("P")), with_digits(letters.gain(K), optimal.gain, formula))
    closed = side.turned(solution.closed)
    what = "filter" if side.observing else "closed loop"
    determinant = call(
        "det", node(x) * (identity(order) if K else name("I")) - name("A", model.A) + letters.feedback(K)
    )
    yield step(
        f"The poles of the {what} all lie {regions(work.time.discrete).stable}, so this is the stabilizing solution.",
        with_digits(letters.closed(K), closed, longest=BRIEF) if if_small(closed) and order > 1 else None,
        with_digits(determinant, solution.charpoly, longest=BRIEF) if order <= MEDIUM else None,
        with_digits(Words("poles"), solution.poles, longest=BRIEF),
        moved_poles(model.A, [closed], work.time, f"the {what} (crosses)"),
    )


def _has_surds(poles: tuple[sp.Expr, ...]) -> bool:
    return all(pole.is_number for pole in poles) and any(pole.has(sp.Pow) for pole in poles)


def answer_lines(optimal: Optimal) -> list[Any]:
    solution = optimal.solution
    poles = with_digits(Words("poles"), solution.poles, longest=BRIEF)
    return [
        with_digits(name("P"), solution.P),
        with_digits(optimal.letters.gain(), optimal.gain),
        # Two lists in one line are hard to tell apart.
        [chain(poles.first, link) for link in poles.links] if _has_surds(solution.poles) else poles,
    ]

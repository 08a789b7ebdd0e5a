"""The equilibria of a nonlinear model, or the trajectory, that fit what the problem gives."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symctrl.algebra.identity import is_zero
from symctrl.algebra.models.equilibria import Move, Solution, Solver, is_finite
from symctrl.algebra.models.linearization import is_rounded_equilibrium
from symctrl.algebra.models.nonlinear import Nonlinear
from symctrl.algebra.premises import Premises
from symctrl.algebra.samples import Values
from symctrl.algebra.trigonometry import neat
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import Node, Rounded, equal, listed, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.models.transfer import signal_at
from symctrl.tasks.work import Work

MOST_SHOWN = 6  # equilibria that are worked out in the steps


def is_trajectory(model: Nonlinear) -> bool:
    return any(value is not None and value.has(model.time.variable) for value in model.at)


def show_points(work: Work, model: Nonlinear) -> list[Values]:
    """Each has a value for every state and input; one that may be anything is its own value."""
    given = {x: value for x, value in zip(model.variables, model.at, strict=True) if value is not None}
    if not given and model.inputs:
        given = dict.fromkeys(model.inputs, sp.S.Zero)
        work.notes.append("No operating point was given, so the equilibria are those without input.")
    if len(given) == len(model.variables):
        points = [given]
        if not is_trajectory(model) and is_rounded_equilibrium(model, given, work.granted):
            work.notes.append("The point in at is an equilibrium only within its rounding. It was used as it stands.")
            work.show(_rounded_step, model, given)
            return points
    else:
        points = _along(work, model, given) if is_trajectory(model) else _at_rest(work, model, given)
    for point in points:
        _require_solution(work, model, point)
    if len(given) == len(model.variables) or is_trajectory(model):
        work.show(_test_step, model, points[0])
    return points


def _require_solution(work: Work, model: Nonlinear, point: Values) -> None:
    facts = work.granted
    for index, gap in enumerate(model.residual(point).xreplace(point), 1):
        if not is_finite(gap):
            raise SymctrlError(f"Equation {index} has no value at the operating point: it divides by zero.")
        if is_zero(gap, facts) is False:
            what = "does not solve the equations" if is_trajectory(model) else "is not an equilibrium"
            raise SymctrlError(
                f"The operating point {what}: in the equation of {model.states[index - 1]}, the two sides differ by "
                f"{_in_words(gap)}. Correct at, or leave a value out so that I find it."
            )


def _in_words(gap: sp.Expr) -> str:
    """With its digits, which show how far off the point is."""
    gap = neat(gap)
    return str(gap) if gap.free_symbols or gap.is_Rational else f"{gap}, about {gap.evalf(3)}"


def _completed(model: Nonlinear, given: Values, found: Values) -> Values:
    return {x: given[x].xreplace(found) if x in given else found.get(x, x) for x in model.variables}


def _at_rest(work: Work, model: Nonlinear, given: Values) -> list[Values]:
    equations = list(model.residual(given).xreplace(given))
    solver = Solver([x for x in (*model.inputs, *model.states) if x not in given], work)
    solutions = solver.solve(equations)
    if not solutions:
        where = " within one period of its angles" * solver.has_angles + " with the values in at" * bool(given)
        raise SymctrlError(f"The model has no real equilibrium{where}.")
    solutions = _standing_still(work, model, solutions)
    solutions.sort(key=lambda one: sum(value != 0 for value in one.values.values()))
    points = [_completed(model, given, solution.values) for solution in solutions]
    work.show(_rest_step, model, given, equations)
    work.show(_solving_step, solver, solutions[:MOST_SHOWN], points)
    if len(points) > 1:
        work.notes.append(f"There are {len(points)} equilibria. The results are for the first; choose another with at.")
    return points


def _standing_still(work: Work, model: Nonlinear, solutions: list[Solution]) -> list[Solution]:
    """The solver takes time for a parameter. An input may depend on it, but a state at rest may not."""
    time = model.time.variable
    still = [one for one in solutions if not any(one.values.get(x, x).has(time) for x in model.states)]
    if not still:
        raise SymctrlError(f"I find no equilibrium that is the same for all {time}. Give one, or a trajectory, in at.")
    if len(still) < len(solutions):
        work.notes.append(f"Solutions whose states change with {time} are no equilibria, and were left out.")
    return still


def _rest_step(model: Nonlinear, given: Values, equations: Sequence[sp.Expr]) -> Step:
    rule = "the next state is the present one" if model.discrete else "all derivatives are zero"
    known = say("With {}, that leaves:", assignments(given)) if given else None
    return step(f"At an equilibrium {rule}.", known, [chain(equal(e, 0)) for e in equations if e != 0] or "Nothing.")


def _solving_step(solver: Solver, solutions: Sequence[Solution], points: Sequence[Values]) -> Step:
    lines = list(_move_lines(solutions))
    free = [x for x in solver.unknowns if any(point[x] == x for point in points)]
    angles = "Angles were sought within one period of their sine or cosine; other periods may hold more."
    return step(
        "Solve one equation at a time, and put each value into the others." if lines else "Read off the solution.",
        lines,
        "So the equilibrium is:" if len(points) == 1 else "So the equilibria are:",
        [chain(assignments(point)) for point in points],
        say("Where {} stands for itself, it may have any value.", free) if free else None,
        angles if solver.has_angles else None,
    )


def _move_lines(solutions: Sequence[Solution]) -> Iterator[Prose]:
    """Each equation once, with all the values that it gives after the same earlier moves."""
    for depth in range(max(len(one.moves) for one in solutions)):
        outcomes: dict[tuple[tuple[Move, ...], sp.Expr], dict[Node, None]] = {}
        for moves in (one.moves for one in solutions if len(one.moves) > depth):
            move = moves[depth]
            outcomes.setdefault((moves[:depth], move.equation), {})[equal(move.unknown, move.value)] = None
        for (before, equation), values in outcomes.items():
            slots = " or ".join(["{}"] * len(values))
            case = [equal(before[-1].unknown, before[-1].value)] if before and len(outcomes) > 1 else []
            if not equation.is_Symbol:
                yield say("With {}, " * len(case) + f"{{}} gives {slots}.", *case, equal(equation, 0), *values)


def _along(work: Work, model: Nonlinear, given: Values) -> list[Values]:
    """Differentiate what is known of the motion, and read the rest from the equations."""
    known, moves = dict(given), []
    while unknowns := [x for x in model.variables if x not in known]:
        M = sp.eye(len(model.states)) if model.M is None else model.M
        usable = [
            n for n in range(M.rows) if all(x in known for x, m in zip(model.states, M[n, :], strict=True) if m != 0)
        ]
        residual = model.residual(known).xreplace(known)
        premises = Premises(work.facts)
        solutions = Solver(unknowns, premises).solve([residual[n] for n in usable])
        # A divisor that vanishes at single instants does no harm: the trajectory is tested as a whole.
        work.taken |= {key: taken for key, taken in premises.taken.items() if not key.has(model.time.variable)}
        if not solutions:
            raise SymctrlError("No solution of the equations has the values in at.")
        found = {x: value for x, value in solutions[0].values.items() if not value.has(*unknowns)}
        if not found or len(solutions) > 1:
            raise SymctrlError(f"The trajectory in at does not fix {', '.join(map(str, unknowns))}. Give it too.")
        moves += [move for move in solutions[0].moves if move.unknown in found]
        known = {x: value.xreplace(found) for x, value in known.items()} | found
    lines = [say("{} gives {}.", equal(move.equation, 0), equal(move.unknown, known[move.unknown])) for move in moves]
    work.show(step, "Put the given motion into the equations, to find the rest of the trajectory.", lines)
    return [{x: known[x] for x in model.variables}]


def assignments(point: Values) -> Node:
    return listed(equal(x, value) for x, value in point.items())


def motion_name(model: Nonlinear) -> Node:
    following = signal_at("x", 1, model.time)
    return following if model.M is None else name("E") * following


def _test_step(model: Nonlinear, point: Values) -> Step:
    motion = model.motion(point)
    left = (motion if model.M is None else model.M.xreplace(point) * motion).applyfunc(neat)
    what = "solves the equations" if is_trajectory(model) else "is an equilibrium"
    return step(
        say(f"The operating point {{}} {what}: both sides agree.", assignments(point)),
        chain(motion_name(model), left),
        chain(name("f"), node(model.f.xreplace(point)), left),
    )


def _rounded_step(model: Nonlinear, point: Values) -> Step:
    return step(
        say("The operating point {} is an equilibrium as nearly as its digits allow.", assignments(point)),
        chain(motion_name(model), model.motion(point)),
        chain(name("f"), Rounded(node(model.f.xreplace(point)))),
    )

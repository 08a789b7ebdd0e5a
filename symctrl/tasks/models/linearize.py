"""The linear model of small deviations from an equilibrium or a trajectory."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts, Values
from symctrl.algebra.models.linearization import LETTERS, Matrices, evaluated, inertia, jacobians, linear_model
from symctrl.algebra.models.nonlinear import Nonlinear
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Derivative, Name, Node, Words, equal, listed, name, node, signal_name, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.nonlinear import read_nonlinear
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.figures.portrait import portrait
from symctrl.tasks.models import linearize_checks, new_model, operating_point
from symctrl.tasks.models.change_basis import inverse_step
from symctrl.tasks.models.operating_point import MOST_SHOWN, assignments
from symctrl.tasks.showing import SMALL
from symctrl.tasks.work import Work

_LONGEST_ENTRY = 10


def find(work: Work, model: Nonlinear) -> Results:
    work.time = model.time
    if model.M is not None or _rates(model):
        work.show(_first_order_step, model)
    points = operating_point.show_points(work, model)
    general = jacobians(model, points[0])
    work.show(_jacobian_step, model, general)
    linear = _show_at(work, model, general, points[0])
    for point in points[1:MOST_SHOWN]:
        work.show(_other_step, model, general, point, work.facts)
    work.show(_portrait_step, model, points)
    work.answer(new_model.answer, linear)
    equilibria = tuple(sp.ImmutableMatrix(list(point.values())) for point in points)
    return new_model.results_of(linear) | {"equilibria": equilibria}


def _portrait_step(model: Nonlinear, points: list[Values]) -> Step | None:
    """For two states, with the input held where the first equilibrium has it."""
    held = {u: points[0].get(u, u) for u in model.inputs}
    f = model.f.xreplace(held)
    if len(model.states) != 2 or model.discrete or any(x.has(model.time.variable) for x in (f, *points[0].values())):
        return None
    rests = [[point.get(x, x) for x in model.states] for point in points if held.items() <= (held | point).items()]
    if any(value.has(*model.states) for rest in rests for value in rest):
        return None
    f = f if model.M is None else exact.inverted(model.M.xreplace(held)) * f
    caption = "The phase portrait of the nonlinear model, with its equilibria."
    return step("The linear model describes the motion near an equilibrium.", portrait(caption, f, model.states, rests))


def _rates(model: Nonlinear) -> list[tuple[sp.Symbol, sp.Symbol]]:
    """The coordinates of equations of motion, each with the state that stands for its derivative."""
    pairs = zip(model.states, model.f, strict=True)
    return [(q, v) for q, v in pairs if v in model.states and v.name == f"v_{q.name}"]


def _first_order_step(model: Nonlinear) -> Step:
    rates = [equal(v, Name(q.name, primes=1)) for q, v in _rates(model)]
    form = equal(operating_point.motion_name(model), name("f"))
    return step(
        say("Write the equations in first order, as {}.", form),
        say("The rates {} become states.", rates) if rates else None,
        chain(Words("state") if sp.Symbol("x") in model.states else name("x"), sp.ImmutableMatrix(model.states)),
        None if model.M is None else chain(name("E"), model.M),
        chain(name("f"), model.f),
    )


def _jacobian_name(letter: str) -> Node:
    return name("_".join(LETTERS[letter]))


def _jacobian_step(model: Nonlinear, general: Matrices) -> Step:
    lines: list[Any] = []
    for letter, matrix in general.items():
        long = [
            (i, j)
            for i in range(matrix.rows)
            for j in range(matrix.cols)
            if sp.count_ops(matrix[i, j]) > _LONGEST_ENTRY
        ]
        if not long:
            lines.append(chain(_jacobian_name(letter), matrix))
            continue
        variables = model.states if LETTERS[letter][1] == "x" else model.inputs
        for (i, j), entry in matrix.todok().items():
            lines.append(chain(Derivative(name(f"{LETTERS[letter][0]}_{i + 1}"), variables[j]), entry))
        lines.append(say("The other entries of {} are zero.", _jacobian_name(letter)) if 0 in matrix else None)
    moving = model.M is not None and operating_point.is_trajectory(model)
    return step(
        "Small deviations follow the first-order Taylor terms, so form the Jacobians.",
        say(
            "Row {} of {} holds the partial derivatives of {}, one for each state.", name("i"), name("f_x"), name("f_i")
        ),
        say(
            "Here {} includes {}, with the trajectory's own derivative.", name("f"), -operating_point.motion_name(model)
        )
        if moving
        else None,
        lines,
    )


def _show_at(work: Work, model: Nonlinear, general: Matrices, point: Values) -> StateSpace:
    values = evaluated(model, general, point, work.granted)
    linear = linear_model(model, values, point)
    work.show(_substitution_steps, model, values, point, linear)
    work.show(_model_step, model, linear)
    return linear


def _substitution_steps(model: Nonlinear, values: Matrices, point: Values, linear: StateSpace) -> Iterator[Step]:
    def left(letter: str) -> list[Node]:
        return [*([] if model.M is not None and letter in "AB" else [name(letter)]), _jacobian_name(letter)]

    heading = say("Put in {}.", assignments(point))
    lines = [chain(*left(letter), matrix) for letter, matrix in values.items()]
    if model.M is None:
        yield step(heading, lines)
        return
    M, inverse = inertia(model, point)
    yield step(heading, lines, chain(name("E"), M))
    driven = [n for n in range(M.rows) if M[n, :] != sp.eye(M.rows)[n, :] or M[:, n] != sp.eye(M.rows)[:, n]]
    if 0 < len(driven) < M.rows:
        block = inverse_step(name("E_0"), M.extract(driven, driven), inverse.extract(driven, driven))
        intro = say("It differs from {} only in this block:", name("I"))
        yield step(say("Invert {}.", name("E")), intro, chain(name("E_0"), M.extract(driven, driven)), block.blocks)
    else:
        yield inverse_step(name("E"), M, inverse)
    products = (
        chain(
            name(x),
            name("E") ** -1 * _jacobian_name(x),
            node(inverse) * values[x] if M.rows < SMALL else None,
            getattr(linear, x),
        )
        for x in "AB"
        if x in values
    )
    yield step("Solve for the derivatives.", products)


def _model_step(model: Nonlinear, linear: StateSpace) -> Step:
    x, u, y = (name("Delta") * name(letter) for letter in "xuy")
    following = signal_name("x", None, model.time.variable + 1, True) if model.discrete else Name("x", primes=1)
    driven = linear.B is not None
    return step(
        say(
            "In the deviations {} from the operating point, the model is linear.",
            listed([x, u, y] if driven else [x, y]),
        ),
        chain(name("Delta") * following, total([name("A") * x, name("B") * u if driven else 0])),
        chain(y, total([name("C") * x, name("D") * u if driven else 0])),
        "No output was given, so the states are the outputs." if model.g is None else None,
    )


def _other_step(model: Nonlinear, general: Matrices, point: Values, facts: Facts) -> Step:
    heading = say("At the equilibrium {}, in the same way:", assignments(point))
    try:
        linear = linear_model(model, evaluated(model, general, point, facts), point)
    except SymctrlError as refusal:
        return step(heading, str(refusal))
    return step(heading, [chain(name(letter), linear.matrices[letter]) for letter in general])


_KEYS = {
    "f": "the right sides of the state equations, a list",
    "states": "the names of the states; with equation, of the coordinates",
    "inputs": "the names of the inputs; u, or u1, u2 and so on, by default",
    "g": "the outputs, a list; the states by default",
    "at": 'the operating point or trajectory, such as "x1=pi, x2=0, u=0"; what it leaves open is found',
    "equation": "in place of f, equations of motion of first or second order",
    "discrete": "f is the next state of a discrete-time model",
}

TASK = Task(
    name="linearize",
    title="Linearization",
    summary="The equilibria of a nonlinear model, and its linear model at one of them or along a trajectory.",
    givens=(Given("model", _KEYS, read_nonlinear, flags=("discrete",)),),
    results=(
        Result("system", "the linear model at the first equilibrium, with the attributes A, B, C and D"),
        *new_model.MATRICES,
        Result("equilibria", "a column for each, of the states and then the inputs; or the trajectory"),
    ),
    methods={"jacobian": find},
    verify=linearize_checks.verify,
    checkpoints=linearize_checks.checkpoints,
    endings=(("system",),),
    example={"f": "x2, -sin(x1) - x2 + u", "states": "x1, x2", "g": "x1", "at": "x1=pi"},
)

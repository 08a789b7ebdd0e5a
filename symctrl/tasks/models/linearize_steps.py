"""The working of a linearization, once its operating point is known."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.models.linearization import LETTERS, Matrices, evaluated, inertia, linear_model
from symctrl.algebra.models.nonlinear import Nonlinear
from symctrl.algebra.samples import Values
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import Derivative, Name, Node, Words, equal, listed, name, node, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.figures.portrait import portrait
from symctrl.tasks.linalg.inverting import inverse_step
from symctrl.tasks.models import operating_point
from symctrl.tasks.models.operating_point import assignments
from symctrl.tasks.models.transfer import signal_at
from symctrl.tasks.showing import SMALL

_LONGEST_ENTRY = 10  # operations; with a longer one, a Jacobian is listed entry by entry


def first_order_step(model: Nonlinear) -> Step | None:
    """None for a model that was given in first order."""
    rates = [equal(v, Name(q.name, primes=1)) for q, v in _rates(model)]
    if model.M is None and not rates:
        return None
    form = equal(operating_point.motion_name(model), name("f"))
    return step(
        say("Write the equations in first order, as {}.", form),
        say("The rates {} become states.", rates) if rates else None,
        chain(Words("state") if sp.Symbol("x") in model.states else name("x"), sp.ImmutableMatrix(model.states)),
        None if model.M is None else chain(name("E"), model.M),
        chain(name("f"), model.f),
    )


def _rates(model: Nonlinear) -> list[tuple[sp.Symbol, sp.Symbol]]:
    """The coordinates of equations of motion, each with the state that stands for its derivative."""
    pairs = zip(model.states, model.f, strict=True)
    return [(q, v) for q, v in pairs if v in model.states and v.name == f"v_{q.name}"]


def jacobian_step(model: Nonlinear, general: Matrices) -> Step:
    rows = say("Row {} of {} holds the partial derivatives of {}, one for each state.", *map(name, ("i", "f_x", "f_i")))
    moving = None
    if model.M is not None and operating_point.is_trajectory(model):
        motion = operating_point.motion_name(model)
        moving = say("Here {} includes {}, with the trajectory's own derivative.", name("f"), -motion)
    lines = [_jacobian_lines(model, letter, matrix) for letter, matrix in general.items()]
    return step("Small deviations follow the first-order Taylor terms, so form the Jacobians.", rows, moving, lines)


def _jacobian_lines(model: Nonlinear, letter: str, matrix: sp.ImmutableMatrix) -> Iterator[Block]:
    if all(sp.count_ops(entry) <= _LONGEST_ENTRY for entry in matrix):
        yield chain(_jacobian_name(letter), matrix)
        return
    function, variable = LETTERS[letter]
    variables = model.states if variable == "x" else model.inputs
    for (i, j), entry in matrix.todok().items():
        yield chain(Derivative(name(f"{function}_{i + 1}"), variables[j]), entry)
    if 0 in matrix:
        yield say("The other entries of {} are zero.", _jacobian_name(letter))


def _jacobian_name(letter: str) -> Node:
    return name("_".join(LETTERS[letter]))


def substitution_steps(model: Nonlinear, values: Matrices, point: Values, linear: StateSpace) -> Iterator[Step]:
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
    products = []
    for letter in (letter for letter in "AB" if letter in values):
        written = node(inverse) * values[letter] if M.rows < SMALL else None
        products.append(chain(name(letter), name("E") ** -1 * _jacobian_name(letter), written, linear.matrices[letter]))
    yield step("Solve for the derivatives.", products)


def model_step(model: Nonlinear, linear: StateSpace) -> Step:
    x, u, y = (name("Delta") * name(letter) for letter in "xuy")
    following = signal_at("x", 1, model.time)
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


def other_step(model: Nonlinear, general: Matrices, point: Values, facts: Facts) -> Step:
    heading = say("At the equilibrium {}, in the same way:", assignments(point))
    try:
        linear = linear_model(model, evaluated(model, general, point, facts), point)
    except SymctrlError as refusal:
        return step(heading, str(refusal))
    return step(heading, [chain(name(letter), linear.matrices[letter]) for letter in general])


def portrait_step(model: Nonlinear, points: list[Values]) -> Step | None:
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

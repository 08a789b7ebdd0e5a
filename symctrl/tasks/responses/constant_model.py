"""The transition matrix and the impulse response of a constant system, for the tasks that build on them."""

import sympy as sp

from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import ModalSum, between
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.responses import exponential
from symctrl.tasks.responses.exponential_by_resolvent import by_transform
from symctrl.tasks.responses.signals import entry_of, show_inverses
from symctrl.tasks.showing import SMALL
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work


def show_transition(work: Work, model: StateSpace, *others: sp.MatrixBase) -> tuple[Square, ModalSum]:
    """Over a field that holds the model's other matrices, and the `others`."""
    A = Square.of(model.A, model.time.frequency, work.facts, [*model.matrices.values(), *others]).split_further()
    with work.under(say("Find the transition matrix {}.", exponential.label(model.time))):
        found = by_transform(work, A)
    return A, found


def written_between(A: Square, found: ModalSum, left: sp.MatrixBase, right: sp.MatrixBase) -> Node | None:
    """The product that `between` works out, if it fits on a line."""
    if A.order >= SMALL:
        return None
    return node(left) * found.matrix * right


def show_from_states(work: Work, model: StateSpace, A: Square, found: ModalSum) -> sp.ImmutableMatrix:
    """The impulse response, in continuous time."""
    _, B, C, D = model.matrices.values()
    impulse = D * sp.DiracDelta(model.time.variable)
    h = between(A, found, C, B) + impulse

    def build() -> Step:
        heading = say("An impulse puts the state at {} at once, and then it moves freely.", name("B"))
        formula = name("C") * exponential.label(model.time) * name("B")
        written = written_between(A, found, C, B)
        if any(D):
            heading = say("An impulse puts the state at {} at once, and passes through {} itself.", *map(name, "BD"))
            formula, written = formula + name("D") * sp.DiracDelta(model.time.variable), written and written + impulse
        return step(heading, chain(signal_label("h", model.time), formula, written, entry_of(h)))

    work.show(build)
    return h


def show_from_function(work: Work, G: sp.ImmutableMatrix, time: Time) -> sp.ImmutableMatrix:
    own, given = (name(letter, None, time.frequency) for letter in "HG")
    heading = say(
        "A unit impulse has the transform {}, so {} is the inverse transform of {}.", 1, signal_label("h", time), given
    )
    work.show(step, heading, chain(own, given, scalar_if_single(G)))
    return show_inverses(work, G, time, "H", signal_label("h", time))

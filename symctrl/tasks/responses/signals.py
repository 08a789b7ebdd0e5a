"""Matrices of signals: their sketch, and the way to and from their transforms."""

from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.book_form import collected
from symctrl.algebra.transforms.inputs import signal_form
from symctrl.algebra.transforms.signals import NotASignal
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Alias, Node, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.figures import signals as figures
from symctrl.tasks.showing import entry_label
from symctrl.tasks.transforms import nesting as inverses
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work


def signal_of(work: Work, F: sp.Expr, time: Time, shown: bool = False, letter: str = "F") -> sp.Expr:
    """An inverse transform as part of a larger calculation; with `shown`, its steps call it `letter`."""
    if F == 0:
        return F
    work.time = time
    with work.aside(shown):
        return inverses.signal_of(work, F, time, letter).value


def sketch_step(matrix: sp.MatrixBase, letter: str, time: Time, start: sp.Expr = sp.S.Zero) -> Step | None:
    """The entries of a matrix of signals against time."""

    def mark(i: int, j: int) -> str:
        return "" if len(matrix) == 1 else f"_{i + 1}" + f"{j + 1}" * (matrix.cols > 1)

    signals = [(signal_label(letter + mark(*place), time), entry) for place, entry in sorted(matrix.todok().items())]
    return figures.sketch_step(signals, time, start)


def show_inverses(work: Work, F: sp.MatrixBase, time: Time, letter: str, result: Node) -> sp.ImmutableMatrix:
    """The signals of a matrix's entries; the longest is worked in full."""
    x, worked = time.frequency, max(range(len(F)), key=lambda index: sp.count_ops(F[index]))
    place = f"{worked + 1}" if F.cols == 1 else entry_label(divmod(worked, F.cols))
    own, heading = letter, say("Invert {}.", name(letter, None, x))
    if len(F) > 1:
        own = "F"
        heading = say(f"Invert entry {place} of {{}}, calling it {{}}.", name(letter, None, x), name(own, None, x))
    signals = {}
    if F[worked] != 0:
        with work.under(heading):
            signals[F[worked]] = signal_of(work, F[worked], time, shown=True, letter=own)
    signals |= {entry: signal_of(work, entry, time) for entry in F if entry not in signals}
    matrix = sp.ImmutableMatrix(*F.shape, [signals[entry] for entry in F])
    if len(F) > 1:
        work.show(step, "The other entries go the same way.", chain(result, matrix))
    elif F[0] == 0:
        work.show(step, "The transform is zero, and so is the signal.", chain(result, 0))
    return matrix


def transforms_of(signals: Any, time: Time, facts: Facts) -> sp.ImmutableMatrix:
    """For `verify`, to which a ValueError means that a result has the wrong form."""
    try:
        return as_matrix(signals).applyfunc(lambda entry: signal_form(entry, time, facts).transform())
    except NotASignal:
        raise ValueError("not a signal") from None


def entry_of(matrix: sp.ImmutableMatrix) -> Node:
    """A product of matrices that is 1 by 1 is shown as its entry."""
    return Alias(node(scalar_if_single(matrix)), matrix)


def collected_matrix(work: Work, F: sp.MatrixBase, time: Time) -> sp.ImmutableMatrix:
    """Each entry as one fraction for each delay."""
    return sp.ImmutableMatrix(F.applyfunc(lambda entry: collected(entry, time, work)))


def signals_of(work: Work, F: sp.MatrixBase, time: Time) -> sp.ImmutableMatrix:
    """The inverse transform of each entry, without steps."""
    return sp.ImmutableMatrix(F.applyfunc(lambda entry: signal_of(work, entry, time)))

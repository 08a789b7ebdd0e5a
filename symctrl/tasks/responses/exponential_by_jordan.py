"""e^(At) and A^k from the Jordan form, block by block."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.linear.jordan import inverse_of_T, jordan_matrices, kept_poles
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import ModalSum
from symctrl.algebra.modes import Modes
from symctrl.algebra.poles import Pole
from symctrl.algebra.rootof import ParametricRoot
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks import showing
from symctrl.tasks.linalg.jordan_steps import JordanForm, show_jordan_form
from symctrl.tasks.responses.exponential import label
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.work import Work


def by_jordan(work: Work, A: Square) -> ModalSum:
    form = show_jordan_form(work, A, real=None)
    found = ModalSum(
        {factor: space.components for factor, space in form.spaces.items()}, Modes(form.poles, work.time, work)
    )
    work.show(_jordan_steps, A, form, found)
    return found


def _block_function(form: JordanForm, modes: Modes) -> sp.ImmutableMatrix:
    """e^(Jt) or J^k."""
    blocks = []
    for pole in kept_poles(form.poles, form.real):
        for members in form.spaces[pole.factor].chains:
            size = len(members)
            cells = [_cell(pole, order, modes, form.real) for order in range(size)]
            rows = (sp.Matrix.hstack(*[cells[0] * 0] * n, *cells[: size - n]) for n in range(size))
            blocks.append(sp.Matrix.vstack(*rows))
    return sp.ImmutableMatrix(sp.diag(*blocks))


def _cell(pole: Pole, order: int, modes: Modes, real_form: bool) -> sp.Matrix:
    """What stands `order` places above a block's diagonal: a mode, or a scaled rotation for a complex pair."""
    if not (real_form and pole.is_complex):
        return sp.Matrix([[modes.time.mode(pole.value, order)]])
    envelope, cosine, sine = modes.waves(pole)
    domain = pole.factor.domain
    weights = modes.in_powers(pole.factor, [*[domain.zero] * order, domain.one])
    a, b = (sp.Add(*(pole.parts(w)[part] * modes.time.variable**n for n, w in enumerate(weights))) for part in (0, 1))
    real, imaginary = envelope * (a * cosine - b * sine), envelope * (a * sine + b * cosine)
    return sp.Matrix([[real, imaginary], [-imaginary, real]])


def _jordan_steps(A: Square, form: JordanForm, found: ModalSum) -> Iterator[Step]:
    time, lam, T = found.modes.time, name("lambda"), name("T")
    formula = T * label(time, name("J")) * T**-1
    long = any(len(space.nullities) > 1 for space in form.spaces.values())
    rules = [
        say(
            "A block has {} on its diagonal, {} just above it, and so on.",
            *(showing.mode(time, lam, n) for n in (0, 1)),
        )
        if long
        else None,
        "The real block of a complex pair gives a scaled rotation."
        if form.real and any(p.is_complex for p in form.poles)
        else None,
    ]
    small = A.order <= MEDIUM and not any(isinstance(pole.value, ParametricRoot) for pole in form.poles)
    if not small:
        yield step(
            say("{}, where {} is found block by block.", equal(label(time), formula), label(time, name("J"))), rules
        )
        return
    inverse, middle = inverse_of_T(form.spaces, form.poles, form.real), _block_function(form, found.modes)
    matrix = jordan_matrices(form.spaces, form.poles, form.real)[1]
    yield step(say("Invert {}.", T), chain(name("T", matrix if not matrix.has(sp.CRootOf) else None) ** -1, inverse))
    yield step(say("{} is found block by block.", label(time, name("J"))), rules, chain(label(time, name("J")), middle))
    product = node(matrix) * middle * inverse if A.order <= 3 and not matrix.has(sp.CRootOf) else None
    yield step(
        "Change back to the given coordinates.",
        chain(label(time), formula, product, found.matrix),
    )

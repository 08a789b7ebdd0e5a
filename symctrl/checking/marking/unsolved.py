"""A number that makes its line an equation to be solved, as the 0 of det(sI - A) = 0 does."""

import sympy as sp

from symctrl.algebra.identity import is_zero
from symctrl.algebra.shapes import is_scalar
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Setting, Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target
from symctrl.checking.marking.values import mark_value
from symctrl.checking.marks import Mark, unread
from symctrl.checking.subjects import CheckpointSubject, Subject

_SET_TO_ZERO = ("charpoly", "auxiliary", "mapped")  # the keys of the polynomials whose roots are sought


def makes_equation(subject: Subject, reading: Reading, previous: Reading | None, setting: Setting) -> bool:
    value, left, time = reading.right.value, subject.right, setting.time
    if not is_scalar(value) or not value.is_number or not is_scalar(left):
        return False
    if isinstance(subject, CheckpointSubject):
        is_formula = subject.left is not None and left.has(time.frequency)
        is_bare_result = subject.is_result and previous is None and subject.left is None
        return value == 0 and (is_formula or subject.checkpoint.key in _SET_TO_ZERO) and not is_bare_result
    if previous is not None and (value != 0 or not (left.has(time.frequency) or subject.key.startswith("det"))):
        return False
    if subject.left is not None and not subject.left.explicit and not left.has(time.frequency):
        return False
    return any(not is_zero(left.diff(symbol), setting.facts) for symbol in left.free_symbols - {time.variable})


def mark_equation(desk: Desk, subject: Subject, number: Reading) -> Mark:
    """With the right degree, it is the characteristic equation."""
    checkpoint, x = desk.ledger.checkpoints.get("charpoly"), desk.setting.time.frequency
    residual = subject.right - number.right.value
    if checkpoint is None or not residual.is_polynomial(x) or sp.degree(residual, x) != sp.degree(checkpoint.value, x):
        return unread("This is an equation to be solved, not an identity, and I cannot tell where it comes from.")
    assert subject.left is not None
    scale = sp.LC(checkpoint.value, x) / sp.LC(residual, x)
    reading = subject.left.through(lambda value: (value - number.right.value) * scale)
    if any(compare(reading.right, Written(other), desk.setting).same for other in checkpoint.candidates):
        return Mark()
    return mark_value(desk, desk.subject_for(Target(checkpoint)), reading)

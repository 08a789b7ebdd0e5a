"""Lines of a hand solution that state the equation being solved, in time or transformed."""

from dataclasses import replace

import sympy as sp

from symctrl.algebra.identity import is_zero
from symctrl.algebra.shapes import is_scalar
from symctrl.algebra.transforms.signals import NotASignal, normal_form
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Meaning, Reading
from symctrl.checking.labels import Target, label_key, simple_name
from symctrl.checking.marking.values import mark_value
from symctrl.checking.marks import Mark, unread
from symctrl.derivation.blocks import say
from symctrl.derivation.display import Node, joined
from symctrl.errors import SymctrlError


def mark_balance(desk: Desk, sides: tuple[str, ...]) -> Mark | None:
    """None where the line is no such equation, or needs no special care."""
    if "Y free" not in desk.ledger.checkpoints or len(sides) != 2:
        return None
    shown: list[Node] = [joined("=", *map(desk.shown, sides))]
    if label_key("=".join(sides)) in map(label_key, desk.evaluation.reader.texts):
        desk.end_chain()
        return Mark(shown=shown, remarks=[say("This is the equation of the problem.")])
    residual = f"({sides[0]}) - ({sides[1]})"
    try:
        solved = _solved_for_transform(desk, residual)
        plain = desk.evaluation.read(residual)
    except SymctrlError:
        return None
    if solved is not None:
        checkpoint = desk.ledger.checkpoints["Y"]
        desk.end_chain()
        mark = mark_value(desk, desk.subject_for(Target(checkpoint)), solved)
        if mark.status == "wrong":
            mark.remarks.insert(
                0, say("Solved for {}, this gives the wrong function.", desk.shown(checkpoint.names[0]))
            )
        return mark.merge(Mark(shown=shown))
    if not plain.explicit and not plain.unknowns and _differs_by_impulses(desk, plain.right.value):
        desk.end_chain()
        return unread("This holds but for single instants, where the formula of the solution cannot test it.").merge(
            Mark(shown=shown)
        )
    return None


def _solved_for_transform(desk: Desk, residual: str) -> Reading | None:
    """A transformed equation says what Y is, so a slip in it is blamed there and carried on."""
    name, variable = simple_name(desk.ledger.checkpoints["Y"].names[0]) or ("", None)
    unknown = sp.Dummy("Y")
    with desk.evaluation.using(desk.evaluation.meanings | {name: Meaning(unknown, unknown, variable)}):
        reading = desk.evaluation.read(residual)
    value = reading.right.value
    if reading.unknowns or not is_scalar(value):
        return None
    slope = value.diff(unknown)
    if (
        slope.has(unknown)
        or not value.has(desk.setting.time.frequency)
        or is_zero(slope, desk.setting.facts) is not False
    ):
        return None

    def root(expr: sp.Expr) -> sp.Expr:
        return -expr.xreplace({unknown: sp.S.Zero}) / expr.diff(unknown)

    return replace(reading.through(root), explicit=False)


def _differs_by_impulses(desk: Desk, difference: sp.Expr) -> bool:
    time, facts = desk.setting.time, desk.setting.facts
    if not is_scalar(difference):
        return False
    try:
        signal = normal_form(difference, time, facts)
    except NotASignal:
        return False
    impulses = any(is_zero(weight, facts) is False for weight in signal.impulses.values())
    return impulses and all(is_zero(c, facts) for piece in signal.pieces.values() for c in piece.values())

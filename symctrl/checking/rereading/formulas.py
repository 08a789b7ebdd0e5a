"""The definitions and laws that books quote in letters, which no values of the problem could test."""

import re
from dataclasses import replace
from functools import cache

from symctrl.checking.desk import Desk
from symctrl.checking.labels import label_key
from symctrl.checking.marking.members import mark_members
from symctrl.checking.marks import Mark
from symctrl.checking.page.statements import Statement
from symctrl.checking.rereading.general import with_letters
from symctrl.checking.rereading.series import DOTS
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import Words

_FORCED = "∫_0^t e^(A(t-τ)) B u(τ) dτ", "∫_0^t Φ(t-τ) B u(τ) dτ"
_FREE = "e^(At) x(0)", "Φ(t) x(0)"
# Left sides, and the right sides that go with each of them.
_FORMULAS = {
    ("x'", "dx/dt", "x[k+1]"): ("Ax", "Ax + Bu", "(A - BK)x", "(A - BK)x + Br", "(A - BK)x + BNr", "f(x)", "f(x, u)"),
    ("z'", "z[k+1]"): ("T^-1 A T z + T^-1 B u",),
    ("e'", "e[k+1]"): ("(A - LC)e",),
    ("x̂'", "x̂[k+1]"): ("(A - LC)x̂ + Bu + Ly", "Ax̂ + Bu + L(y - Cx̂)", "Ax̂ + Bu + L(y - ŷ)"),
    ("y",): ("Cx", "Cx + Du"),
    ("u",): ("-Kx", "-kx", "-Kx + r", "r - Kx", "-Kx + Nr", "Nr - Kx", "-Fy", "-R^-1 B'Px"),
    ("x",): ("Tz", *(f"{free} + {forced}" for free in _FREE for forced in _FORCED)),
    ("sX", "zX"): ("AX + BU",),
    ("sX - x(0)", "zX - z x(0)"): ("AX", "AX + BU"),
    ("Y",): ("CX + DU",),
    ("Ax", "Av"): ("λx", "λv"),
    ("1 + KG", "1 + KGH", "1 + KL", "1 + G", "1 + GH", "1 + L"): ("0",),
    ("J",): tuple(f"{half}∫_0^∞ (x'Qx + u'Ru) dt" for half in ("", "1/2 ")),
    ("A",): ("∂f/∂x",),
    ("B",): ("∂f/∂u",),
    ("C",): ("∂g/∂x", "∂h/∂x"),
    ("D",): ("∂g/∂u", "∂h/∂u"),
    ("V",): ("x'Px",),
    ("θ", "θ_a", "φ_a", "φ", "θ_k"): tuple(
        f"{top}/(n - m)" for top in ("(2k+1)180°", "180°(2k+1)", "±180°(2k+1)", "(2k+1)π")
    ),
}
_SERIES = re.compile(r"I\+At\+(?:A\^2t\^2/2!?|At\^2/2!?|1/2!?A\^2t\^2)(?:\+(?:A\^3t\^3|At\^3)/(?:3!|6))?")
_CHOICE_OF_STATE = re.compile(r"x\d=(?:y'*|t+y|yk\+\d)")


def _key(text: str) -> str:
    text = re.sub(r"[(\[][stzkx][)\]]", "", re.sub(r"\^\s*\{?(?:T|\\top)\}?|ᵀ", "'", text))
    return label_key(text)


@cache
def _known() -> set[tuple[str, str]]:
    return {(_key(left), _key(right)) for lefts, rights in _FORMULAS.items() for left in lefts for right in rights}


def quoted(desk: Desk, statement: Statement) -> Mark | None:
    """The rest of the chain is marked as if the formula were not in it."""
    if not desk.results or statement.kind != "chain" or not _is_known(desk, *statement.members[:2]):
        return None
    label, formula, *rest = statement.members
    mark = Mark(shown=[Words(f"{label} = {formula}")], remarks=[Prose("Taken as the usual formula.")])
    if rest and not (_key(formula).endswith("0") and rest == ["0"]):
        return mark.merge(with_letters(desk, replace(statement, members=(label, *rest))))
    desk.end_chain()
    if target := desk.labels.target(label):  # so that the next line may continue it
        mark_members(desk, desk.subject_for(target), [], desk.shown(label))
    return mark


def _is_known(desk: Desk, label: str, formula: str) -> bool:
    if DOTS.search(formula):
        return _key(label) in ("e^At", "Phi") and bool(_SERIES.fullmatch(_key(DOTS.sub("", formula))))
    if re.fullmatch(r"(?:y'*0=)+(?:y'*)?0", f"{_key(label)}={_key(formula)}"):  # a transfer function starts at rest
        return "equation" in desk.ledger.checkpoints
    if _CHOICE_OF_STATE.fullmatch(f"{_key(label)}={_key(formula)}"):
        return True
    pair, feedthrough = (_key(label), _key(formula)), desk.truth("D")
    if pair == ("y", "Cx") and feedthrough is not None and not getattr(feedthrough, "is_zero_matrix", True):
        return False
    return pair in _known()

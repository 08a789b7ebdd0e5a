"""Words with which a line is about something other than the problem as it was set."""

import re
from collections.abc import Sequence

from symctrl.checking.labels import label_key
from symctrl.checking.page.lines import RawLine
from symctrl.checking.page.statements import Statement
from symctrl.derivation.checkpoint import Checkpoint

_OPPOSITES = ((r"\buncompensated", r"\bcompensated"), (r"\bopen[- ]loop", r"\b(?:closed[- ]loop|desired)"))
# With these, a line is an example, a first attempt, or about a simpler problem.
_NOT_CLAIMED = re.compile(
    r"\b(?:would|instead|without|ignoring|neglecting|undelayed|before the (?:shift|delay)|for example|roughly"
    r"|from the (?:plot|sketch|graph))\b|\brecall\W+(?:that )?if\b"
    r"|^\s*(?:(?:(?:first )?guess|wrong)\s*:|try\s+(?:λ|\\?lambda)\s*=)",
    re.I,
)
_INPUT = r"(?:unit[- ])?(step|ramp|parabol|impulse)"


def is_aside(typed: str, in_symbols: str, checkpoints: Sequence[Checkpoint], givens: Sequence[str]) -> bool:
    """The line is given as it was typed, and with its phrases turned into symbols."""
    is_about_another = _is_about_another_input(in_symbols, givens) or _is_about_other_poles(typed, checkpoints)
    return is_about_another or bool(_NOT_CLAIMED.search(in_symbols))


def contrasted_labels(text: str, above: Sequence[tuple[RawLine, list[Statement]]]) -> set[str]:
    """The keys of names that serve twice, as in "Uncompensated: PM = 18" and "Compensated: PM = 50"."""
    opposites = [first for first, second in _OPPOSITES if re.search(second, text, re.I)]
    earlier = (found for first in opposites for line, found in above if re.search(first, line.text, re.I))
    return {label_key(statement.members[0]) for found in earlier for statement in found} - {""}


def _is_about_other_poles(text: str, checkpoints: Sequence[Checkpoint]) -> bool:
    """A problem has poles of the open loop and of the closed one, and those at each gain."""
    match = re.search(r"\b(?:(?:open|closed)[- ]loop|plant|desired|observer) (?:pole|eigenvalue)", text, re.I)
    if match is None:
        return bool(re.search(r"\b(?i:for|at|with|when) K\s*=.*\bpoles\b", text))
    phrase = match[0].lower().replace(" loop", "-loop")
    return not any(phrase in name for checkpoint in checkpoints for name in checkpoint.names)


def _is_about_another_input(text: str, givens: Sequence[str]) -> bool:
    """As "for a ramp, the error would be 0.2" is, in a problem with a step."""
    heading = re.match(rf"\s*{_INPUT}(?:a|ic)?(?: input)?\s*:(?=\s*e)", text, re.I)
    if not (match := heading or re.search(rf"\b(?:for|with|to) an? {_INPUT}", text, re.I)):
        return False
    asked = re.search("step|ramp|parabol|impulse", " ".join(givens).lower())
    return match[1].lower() != (asked[0] if asked else "step")

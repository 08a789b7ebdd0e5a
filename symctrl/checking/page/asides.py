"""Words with which a statement is about something other than the problem as it was set."""

import re
from collections.abc import Collection, Sequence

from symctrl.checking.page.statements import Statement
from symctrl.derivation.checkpoint import Checkpoint

# With these, a line is an example, a first attempt, or about a simpler problem.
_NOT_CLAIMED = re.compile(
    r"\b(?:would|instead|without|ignor(?:e|ing)|neglect(?:ing)?|undelayed|before the (?:shift|delay)|for example"
    r"|for instance|mistake|tempting|were"
    r"|roughly|from the (?:plot|sketch|graph))\b|\brecall\W+(?:that )?if\b"
    r"|^\s*(?:(?:(?:first )?guess|wrong)\s*:|try\s+(?:λ|\\?lambda)\s*=)",
    re.I,
)
_INPUT = r"(?:unit[- ])?(?:step|ramp|parabol(?:a|ic)|impulse)"
_FOR_AN_INPUT = re.compile(rf"\b(?:for|with|to) (?:an?|the) {_INPUT}\b(?!\s*\d)", re.I)
_RESPONSE_TO_AN_INPUT = re.compile(rf"^\s*{_INPUT}(?: input)?\s*:|\b{_INPUT} (?:response|error|input)\b", re.I)
_NEGATIVE_GAIN = re.compile(r"\b(?i:for|if|when|with)\s+\$?(?:[Kk]\s*(?:<|\\lt)\s*0(?!\.?\d)|(?:a )?negative)")


def is_aside(statement: Statement, words: str, checkpoints: Sequence[Checkpoint], inputs: Collection[str]) -> bool:
    """`words` are those beside the statement, and `inputs` the kinds that the problem has."""
    return (
        bool(_NOT_CLAIMED.search(words))
        or _is_about_another_input(statement, words, inputs)
        or (bool(_NEGATIVE_GAIN.search(words)) and any(one.key == "breakaway" for one in checkpoints))
    )


def is_about_other_poles(words: str, checkpoints: Sequence[Checkpoint]) -> bool:
    """A problem has poles of the open loop and of the closed one, and those at each gain."""
    match = re.search(r"\b(?:(?:open|closed)[- ]loop|plant|desired|observer) (?:pole|eigenvalue)", words, re.I)
    if match is None:
        return bool(re.search(r"\b(?i:for|at|with|when) K\s*=.*\bpoles\b", words))
    phrase = match[0].lower().replace(" loop", "-loop")
    return not any(phrase in name for checkpoint in checkpoints for name in checkpoint.names)


def _is_about_another_input(statement: Statement, words: str, inputs: Collection[str]) -> bool:
    """As "for a ramp, the error would be 0.2" is, in a problem with a step."""
    is_response = re.match(r"[\s&]*[eEyYcx](?![a-z]|\^)|error", statement.label)
    match = _FOR_AN_INPUT.search(words) or (_RESPONSE_TO_AN_INPUT.search(words) if is_response else None)
    named = inputs_in(match[0]) if match else set()
    return bool(named) and named.isdisjoint(inputs)


def inputs_in(text: str) -> set[str]:
    return set(re.findall("step|ramp|parabola|impulse", text.lower().replace("parabolic", "parabola")))

"""Where a property fails or holds at single values, as in "not controllable for b = -2 or b = -3"."""

import re
from collections.abc import Collection

from symctrl.checking.page.spellings import (
    CONDITION_WORDS,
    INEQUALITY,
    without_text_commands,
)
from symctrl.derivation.letters import GREEK

DENIED = "¬"
_PROPERTIES = ("stable", "controllable", "observable", "stabilizable", "detectable", "diagonalizable")
_FORMULA_WORDS = "|".join(["sqrt", *GREEK])
_PROSE = rf"(?<!\\)\b(?!(?:{_FORMULA_WORDS})\b)(?:[A-Za-z][a-z]{{3,}}|so|as|it|the|is|for|if|but|For|If)\b"
_CONDITION = rf"(?:(?!{_PROSE}|\.(?!\d))[^;:])+"
_DOUBLE_NEGATION = re.compile(rf"\b(?:(?:is |are )?(?:not|never)|can(?:not|['’]t) be) un({'|'.join(_PROPERTIES)})\b")
_EXACTLY_IF = r":|(?:only|exactly)\s+(?:for|if|when)\b|if and only if\b|iff\b"


def with_plain_negations(text: str, labels: Collection[str]) -> str:
    """Two negations cancel. "Not unstable" may still be marginal, so it says nothing unless a result is called so."""
    text = re.sub(r"\b(is|are)n['’]t\b", r"\1 not", text)

    def cancelled(match: re.Match[str]) -> str:
        if match[1] == "stable":
            return "is not unstable" if "unstable" in labels else " "
        return f"is {match[1]}"

    return _DOUBLE_NEGATION.sub(cancelled, text)


def with_denials(text: str, labels: Collection[str], parameters: Collection[str]) -> str:
    """Turn such a sentence into `controllable = ¬(b = -2 or b = -3)`."""
    if "?" in text or "unstable" in labels:  # then unstable is more than not stable
        return text
    for label in (label for label in _PROPERTIES if label in labels):
        fails = rf"(?<!output )\b(?i:not\s+(?:completely\s+|fully\s+)?|un){label}\b"
        plain = without_text_commands(text)
        match = re.search(
            rf"{fails}\s+(?:only\s+|exactly\s+)?(?:for|if and only if|iff?|when)\s+({_CONDITION})", plain
        ) or re.search(
            rf"^\s*(?:(?:For|If|When)\s+)?({_CONDITION})(?::|is)?\s*(?:(?:the (?:system|loop)|it) is\s+)?{fails}", plain
        )
        condition = _trimmed(match[1]) if match else ""
        if match and re.search(f"=|{INEQUALITY}", condition) and _are_parameters(condition, parameters):
            text = (
                f"{plain[: match.start()]}; {label} = {DENIED}({_as_alternatives(condition)}); {plain[match.end() :]}"
            )
    return text


def with_equations_as_conditions(text: str, labels: Collection[str], parameters: Collection[str]) -> str:
    """In "diagonalizable only for a = 0", the equation is the condition. Double brackets mark it as one."""
    plain = without_text_commands(text)
    for label in (label for label in _PROPERTIES if label in labels and "?" not in text):
        match = re.search(rf"(?<!not )\b{label}\s*(?:{_EXACTLY_IF})\s*({_CONDITION})", plain)
        condition = _trimmed(match[1]) if match else ""
        if match and re.search("(?<![<>!])=", condition) and _are_parameters(condition, parameters):
            return f"{plain[: match.start()]}; {label} = (({_as_alternatives(condition)})); {plain[match.end() :]}"
    return text


def _trimmed(condition: str) -> str:
    return re.sub(r"(?:\s|,|\band|\$|=>|->|[⇒→])+$", "", condition).replace("$", " ")


def _are_parameters(condition: str, parameters: Collection[str]) -> bool:
    own = {*parameters, *(GREEK.get(name, name) for name in parameters)}
    names = set(re.findall(r"[^\W\d]\w*", condition)) - CONDITION_WORDS
    return bool(names) and all(name in own or set(name) <= own for name in names)


def _as_alternatives(condition: str) -> str:
    """One parameter cannot have two values at once: b = -2, -3 and b = ±1 mean "or"."""
    parts = [part.strip() for part in re.split(r",|\bor\b|\band\b", condition) if part.strip()]
    left = {part.partition("=")[0].strip() for part in parts if "=" in part}
    if len(left) != 1 or re.search(INEQUALITY, condition):
        is_apart = len(parts) == 2 and len(set(re.findall(r"[A-Za-z]\w*", " ".join(parts)))) == 1
        return " or ".join(parts) if is_apart and _point_apart(parts) else condition
    values = [part.rpartition("=")[2] for part in parts]
    signed = dict.fromkeys(re.sub(r"±|\\pm", sign, value) for value in values for sign in "+-")
    return " or ".join(f"{min(left)} = {value}" for value in signed)


def _point_apart(parts: list[str]) -> bool:
    """In "unstable for K < 0 and K > 6", both ranges are meant."""
    found = [re.fullmatch(r"\w+\s*([<>≤≥])=?\s*(-?\d+(?:\.\d+)?)", part) for part in parts]
    ends = sorted((float(match[2]), match[1] in "<≤") for match in found if match)
    return [is_upper for _, is_upper in ends] == [True, False]

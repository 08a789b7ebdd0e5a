"""Conclusions in words, turned into equations about the checkpoints."""

import re
from collections.abc import Collection, Iterable
from functools import partial

from symctrl.checking.page.spellings import (
    without_text_commands,
)
from symctrl.derivation.checkpoint import Checkpoint

_NUMBERS = {word: str(n) for n, word in enumerate(("no one two three four five six seven eight nine").split())}
_LIE = r"(?:roots?|poles?) (?:lies? |are |is )?"
_COUNTED = {
    "sign changes?|changes? of sign": "rhp",
    rf"{_LIE}in the (?:right[- ]half[- ]plane|rhp)|(?:rhp|unstable) (?:roots?|poles?)": "rhp",
    rf"{_LIE}on the (?:imaginary |j\S* ?)?axis": "axis",
    rf"{_LIE}in the (?:left[- ]half[- ]plane|lhp)|lhp (?:roots?|poles?)": "lhp",
}
_REGIONS = {
    "abscissa": r"(?:(?:\\?Re|\\operatorname\{Re\})\s*(?:\\?[({\[]\s*s\s*\\?[)}\]]|s)|(?<![\w|])s|σ)\s*>(?!=)",
    "radius": r"(?:\|\s*z\s*\||abs\(z\))\s*>(?!=)",
}
_ABSENT = {
    "final value": r"(?:does not|doesn't) exist|DNE|no (?:finite )?(?:final value|limit)",
    "inverse": r"(?:does not|doesn't) exist|no inverse|not invertible|(?<!not )(?<!non-)singular",
    "solution": r"no solutions?|(?<!not )inconsistent",
}
_PROPERTIES = ("able", "definite", "similar")
_MATRICES = r"[A-Z]\w?(?:\s+and\s+[A-Z]\w?)?\s+"  # A and B are similar
_AT_THE_END = r"WORD\s*(?=[.!,;]|$)"
# In these, WORD stands for a checkpoint's name. Each has the value that it gives; with none, the value follows.
_SAID_OF_A_PROPERTY = (
    (rf"\b(?:(?:{_MATRICES}(?:is|are)\s+)?not\s+(?:asymptotically\s+)?|un|non-?|marginally\s+){_AT_THE_END}", "no"),
    (rf"(?:^|(?:\b{_MATRICES})?\b(?:is|are)\s+|(?<=[,;:>⇒])|\bso\s+)\s*(?:asymptotically\s+)?{_AT_THE_END}", "yes"),
    (r"(?<!not )\bWORD\s*(?:for|if and only if|iff?|when|exactly when)\s+(?=[^=]*[<>≤≥∈\\]|\w+ in )", ""),
    (r"(?:^|(?<=\bis ))WORD(?=\s+(?:for|when|at)\s+\$?\w+\s*=[^=<>]*$)", "yes"),
)
_NAMED = r"\bWORD\s*(?:(?:are|is)\b(?:\s+at\b)?\s*:?|:|(?<=s )at\b)\s*(?=[-−+$\\(\[\d]|yes|no\b|\w\b)(?![^,;<>]*=)"
_REPEATED = re.compile(r"([^\s,=]+)\s*\((?:(double|twice|triple)(?: \w+)?|(?:\w+ )?multiplicity (\d))\)")
_LAST_OF_A_LIST = re.compile(r"(= [^=;<>]*[\d)\]j])\s*,?\s+and\s+(?=[-−(\[\d][-−+±\d\s.,;/()\[\]j]*$)")
_TIMES = {"double": 2, "twice": 2, "triple": 3}


def with_own_phrases(text: str, checkpoints: Iterable[Checkpoint]) -> str:
    """Turn the phrases that the checkpoints declare into equations. A question states nothing."""
    plain = without_text_commands(text)
    turned = _turned(plain, list(checkpoints))
    return text if turned == plain else turned


def _turned(text: str, checkpoints: list[Checkpoint]) -> str:
    for pattern, replacement in (spelling for checkpoint in checkpoints for spelling in checkpoint.spellings):
        text = re.sub(pattern, replacement, text)
    if _is_question(text):
        return text
    stated: list[str] = []

    def put_aside(key: str, value: str, match: re.Match[str]) -> str:
        said = match.expand(value)
        stated.append(f"; {key} = {said if said == value else _NUMBERS.get(said.lower(), said)};")
        return f"\1{len(stated) - 1}\1"  # so that no later phrase matches within it

    for checkpoint in checkpoints:
        for pattern, value in checkpoint.phrases:
            text = re.sub(pattern, partial(put_aside, checkpoint.key, value), text, flags=re.I)
    return re.sub("\1(\\d+)\1", lambda match: stated[int(match[1])], text) if stated else text


def in_symbols(text: str, labels: Collection[str]) -> str:
    """Turn "two sign changes", "the poles are" and "is not stable" into equations."""
    text = _with_absences(_with_regions(_with_counts(text, labels), labels), labels)
    text = re.sub(r"(?i)\bsemi[- ]definite", "semidefinite", re.sub(r"\bkind\s*[=:]\s*", "", text))
    if "norm" not in labels:
        text = re.sub(r"(\|\||‖|\\\|)\s*([a-z][\w{}]*)\s*\1", r" length(\2)", text)
    text = _REPEATED.sub(lambda m: ", ".join([m[1]] * (_TIMES.get(m[2]) or int(m[3]))), text)
    if _is_question(text):
        return text
    for label in labels:
        word = re.escape(label).replace(r"\ ", r"\s+")
        is_property = label.endswith(_PROPERTIES) and label != "unstable"  # which has stricter phrases of its own
        for pattern, value in (*(_SAID_OF_A_PROPERTY if is_property else ()), (_NAMED, "")):
            text = re.sub(pattern.replace("WORD", word), f"; {label} = {value}", text, flags=re.I)
    return _LAST_OF_A_LIST.sub(r"\1, ", text)


def _is_question(text: str) -> bool:
    return "?" in text or bool(re.search(r"\bwhether\b", text))


def _with_counts(text: str, labels: Collection[str]) -> str:
    for pattern, label in _COUNTED.items() if "rhp" in labels else ():
        counted = rf"\b(\d+|{'|'.join(_NUMBERS)})\s+(?:{pattern})"
        text = re.sub(counted, partial(_as_count, label), text, flags=re.I)
    return text


def _as_count(label: str, match: re.Match[str]) -> str:
    return f"; {label} = {_NUMBERS.get(match[1].lower(), match[1])};"


def _with_regions(text: str, labels: Collection[str]) -> str:
    """The region of convergence is all of it; a condition beside a formula may be less."""
    for label, pattern in _REGIONS.items():
        if label in labels:
            text = re.sub(rf"\b(?:ROC|(?i:region of convergence))\s*(?::|is\b)?\s*{pattern}", f"; {label} = ", text)
            text = re.sub(rf"(?:\b(?:for|if)\s+)?{pattern}", "; bound = ", text)
    return text


def _with_absences(text: str, labels: Collection[str]) -> str:
    for label, pattern in _ABSENT.items():
        if label in labels and not re.search(r"\b(?:if|whether|unless|when|for|not have)\b", text, re.I):
            text = re.sub(rf"(^|[,;])[^=?,;]*?\b(?:{pattern})\s*\.?\s*$", rf"\1 {label} = none", text, flags=re.I)
    return text

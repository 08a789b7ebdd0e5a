"""How people write rates, V and its signs, as rewritings into the checker's own notation."""

import re
from collections.abc import Iterator

from symctrl.reading.candidate import Candidate
from symctrl.tasks.stability import verdict_phrases


def _rate_spellings(letter: str) -> str:
    """x', \\dot{x}_1, dx/dt and the like."""
    stem, index = re.fullmatch(r"(.*?)_?(\d*)", letter).groups()  # type: ignore[union-attr]
    stem, index = rf"\\?{re.escape(stem)}", rf"_?\{{?{index}\}}?" if index else ""
    word = stem + index
    dotted = rf"\\dot\s*\{{\s*{word}\s*\}}|\\dot\s*\{{?\s*{stem}\s*\}}?{index}|{stem}\u0307{index}"
    named = rf"{word}\s*_?dot\b|{stem}_?dot{index}|d{word}\s*/\s*dt|\\[dt]?frac\{{d\s*{word}\}}\{{dt\}}"
    return rf"(?:{dotted}|{named}|{word}(?:['’′]|\^\{{?\\prime\}}?))(?!\d)"


def spellings(problem: Candidate) -> Iterator[tuple[str, str]]:
    """A state's rate, or its next value, is its right side."""
    lowered = {chr(0x2080 + n): str(n) for n in range(10)} | {"ẋ": "x\u0307", "ẏ": "y\u0307"}
    yield from lowered.items()
    symbols = {y.name for e in (problem.V, *problem.f) for y in e.free_symbols} - {x.name for x in problem.states}
    stems = "|".join(re.escape(x.name.rstrip("_0123456789")) for x in problem.states)
    if symbols:  # bx_2 is b times x_2
        parameters = "|".join(map(re.escape, sorted(symbols, key=len, reverse=True)))
        yield rf"(?<![A-Za-z\\])((?:{parameters})+)(?=(?:{stems})_?\{{?\d)", r"\1 "
    letters = "|".join(["x", "t", "k", r"x_?\{?\d\}?", *(re.escape(x.name) for x in problem.states)])
    arguments = rf"(?:\((?:\s*(?:{letters})\s*(?:\([tk]\)|\[k\])?\s*,?)+\)|\[k\])?"
    for x, entry in zip(problem.states, problem.f, strict=True):
        word = re.sub(r"_?(\d+)$", r"_?\\{?\1\\}?", re.escape(x.name))
        following = rf"{word}\s*[(\[]\s*k\s*\+\s*1\s*[)\]]" if problem.discrete else _rate_spellings(x.name)
        yield rf"{following}(?:\(t\))?", f"({entry})"
        yield rf"({word})(?:\([tk]\)|\[k\])", r"\1"
    yield r"V\s*\((?:f\(x\)|x\s*[(\[]k\s*\+\s*1[)\]]|k\s*\+\s*1)\)|V\[k\s*\+\s*1\]", "(Vdot + V)"
    yield (
        rf"(?:{_rate_spellings('V')}|(?:Δ|\\?Delta)\s*V|\bdV(?=\s*=))(?:{arguments})",
        "Vdot",
    )
    yield rf"\b(V|Vdot){arguments}", r"\1"
    # LaSalle's argument supposes that Vdot is zero, and follows that up.
    onward = (
        r"(?:implies|gives|means|forces|requires|only|exactly|if|iff|when|where|on|along|then|=>|⇒|⟹|→|\\[A-Za-z]+)"
    )
    conclusion = r"(?:(?!\b(?:[Ss]o|[Hh]ence|[Tt]hus|[Tt]herefore|[Bb]y),? (?:the|by|LaSalle))[^;.])*"
    yield rf"\bVdot\s*(?:=|≡|\\equiv)\s*0\s*,?\s*{onward}(?=[^;]*(?:=|≡|\\equiv)){conclusion}", ""
    yield r"^\s*&?\s*=(?=[^;]*(?:[<≤]|\\l[et]))", "Vdot ="  # a sign on a line that goes on from the one before
    # A sign behind a formula is a claim of its own. People write < 0 loosely, so it counts as at most 0.
    ends = r"\s*0(?![\d.]\d)(?:\s*(?:for|if|when|near|\\forall|∀)\b[^;]*)?"
    yield rf"\bVdot(\s*=[^<>≤≥;]*?)\s*(?:<=?|≤|\\leq?|\\lt){ends}", r"Vdot\1; Vdot is negative semidefinite;"
    yield rf"\bVdot\s*(?:<=?|≤|\\leq?|\\lt){ends}", "Vdot is negative semidefinite;"
    yield rf"\b(V|Vdot)(\s*=[^<>≤≥;]*?)\s*(?:>=?|≥|\\geq?|\\gt){ends}", r"\1\2; \1 is positive semidefinite;"
    yield rf"\b(V|Vdot)\s*(?:>=?|≥|\\geq?|\\gt){ends}", r"\1 is positive semidefinite;"
    yield r"\bV\((?:0\s*,?\s*)+\)\s*=\s*0(?![.\d]\d)", "V is centred;"
    yield verdict_phrases.SUPPOSED

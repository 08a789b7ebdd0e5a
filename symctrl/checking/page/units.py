"""Units in a line of work. Each becomes one character, so that it is taken neither for prose nor for a name."""

import re

_SPELLINGS = {
    "rad/sample": r"rad(?:ians?)?\s*(?:/|per)\s*sample",
    "rad/s": r"rad(?:ians?)?\s*(?:(?:/|per)\s*s(?:ec(?:ond)?)?|[·*]?\s*s\s*(?:\^\{?-1\}?|⁻¹))|r/s",
    "rad": r"rad(?:ians?)?",
    "Hz": r"Hz|hertz",
    "dB": r"d[Bb]|decibels?",
    "%": r"\\?%|per\s?cent",
    "ms": r"ms(?:ec)?|milliseconds?",
    "s": r"secs?(?!\s*\()|seconds?",
    "samples": r"samples?",
}
_MARKS = {unit: chr(0xE000 + index) for index, unit in enumerate(_SPELLINGS)}
MARK = f"[{''.join(_MARKS.values())}]"
_BLANK = r"(?:\s|\\[,;:! ]|~|\\thinspace)*"
_VALUE_END = r"(?:(?<=[\d)\]}∞π|])|(?<=\\infty)|(?<=pi)|(?<=[oO]o)|(?<=[iI]nf)|(?<=[A-Za-z] ))"
_NUMBER = r"[-−+]?\s*\d+(?:\.\d+)?"
_FONT = re.compile(r"\\(?:text|textrm|mathrm|mbox|operatorname)\{([^{}]*)\}")
_CALLED = r"[A-Za-z]\w*\s*(?:\\left)?\((?:[^()]|\([^()]*\))*\)"


def with_unit_marks(text: str) -> str:
    """Also settles how the quantities that have units are spoken of: infinite, angles, logarithms, indices of ω."""
    words = "|".join([*_SPELLINGS.values(), "s", "deg(?:rees?)?"])
    text = _FONT.sub(lambda m: f" {m[1]}" if re.fullmatch(rf"{_BLANK}(?:{words})\s*", m[1]) else m[0], text)
    text = re.sub(r"\\?%\s?OS\b", "OS", text).replace("º", "°").replace("˚", "°")
    text = re.sub(r"\b(?:is|are)\s+(?:infinite|infinity|unbounded)\b|=\s*(?:infinite|unbounded)\b", "= ∞", text)
    text = re.sub(r"[=:]\s*(?:undefined|does not exist|NaN|n/a)\b", "= none", text)
    text = re.sub(r"(?<=margin|ssover|dwidth|rshoot)\s+of\s+(?=[-−\d∞])|\s*(?::|\bis\b)\s*(?=∞|[iI]nf\b)", " = ", text)
    text = re.sub(r"(?:_\{?\s*dB\s*\}?|(?<=[A-Z])dB|\s*[(\[]dB[)\]]|\s+in dB)(\s*[=≈][^,;]*)", _all_in_decibels, text)
    text = re.sub(rf"{_VALUE_END}{_BLANK}deg(?:rees?)?\b|(?<=\d)\^\{{?o\}}?", "°", text)
    for unit, spelling in _SPELLINGS.items():
        ahead = r"(?<=[\d)}])" if unit in ("s", "ms", "samples") else _VALUE_END
        text = re.sub(rf"{ahead}{_BLANK}(?:{spelling})(?![A-Za-z_])", _MARKS[unit], text)
    text = re.sub(rf"(?<=\d)\s*(?:\\angle|∠)\s*\(?({_NUMBER}°?)\)?", r" exp(sqrt(-1)*(\1))", text)
    text = re.sub(rf"(?:\\angle|∠|\\?\barg\b)\s*({_CALLED})", r" arg(\1)", text)
    text = re.sub(rf"\b(Re|Im)\s+({_CALLED})", r"\1(\2)", text)
    text = re.sub(
        r"\\?(?:log_?\{?10\}?|log₁₀|\blg\b)|(?<=[124]0)\s*(?:[*·]|\\cdot)?\s*\\?log(?![a-z_₁]|10)", " log10", text
    )
    text = re.sub(r"log10\s*(\d+(?:\.\d+)?|\|[^|]*\|)", r"log10(\1)", text)
    text = re.sub(r"ω_?(c[gp]?|[gp]c|[gpbBrmu]|π)(?!\w)", lambda m: "ω_" + m[1].replace("π", "pi"), text)
    other_form = rf"{_NUMBER}\s*(?:{MARK}|°)"
    text = re.sub(
        rf"(?<=[\d°]|{MARK})\s+(?:\(\s*[=≈]?\s*({other_form})\s*\)|or\s+({_NUMBER}{_MARKS['dB']}))", r" = \1\2", text
    )
    text = re.sub(r"\((at\s[^()]*)\)", r" \1", text)
    text = re.sub(rf"\bat\s+({_NUMBER}{_MARKS['rad/s']})", r"; ω = \1", text)
    text = re.sub(rf"(?<=\d|{MARK}|°),?\s+and\s+(?=[-−]?[\d.]+\s*(?:{MARK}|°)?\s*\.?$)", ", ", text)
    return re.sub(rf"([=≈]\s*{_NUMBER}\s*(?:{MARK}|°)?)\s*[<>]\s*[01]\s*(?:{MARK}|°)?(?![\d.])", r"\1", text)


def _all_in_decibels(match: re.Match[str]) -> str:
    return re.sub(r"(?<=[\d)])(?=\s*(?:[=≈]|$))", " dB", match[1])


def units_in(text: str) -> set[str]:
    found = {unit for unit, mark in _MARKS.items() if mark in text}
    return found | ({"deg"} if re.search(r"°|\\circ|\\degree", text) else set())


def without_marks(text: str) -> str:
    return re.sub(MARK, " ", text)

"""Characters in LaTeX: the commands for signs, and text that stays text."""

import re
import unicodedata

from symctrl.derivation.letters import GREEK, LOWERED, RAISED

SYMBOLS = {
    **{letter: "\\" + name for name, letter in GREEK.items()},
    **{"ο": "o", "ε": r"\varepsilon", "φ": r"\varphi", "∞": r"\infty", "ℒ": r"\mathcal{L}", "𝒵": r"\mathcal{Z}"},
    **{"·": r"\cdot", "×": r"\times", "≈": r"\approx", "≠": r"\neq", "≤": r"\le", "≥": r"\ge", "±": r"\pm"},
    **{"∓": r"\mp", "↔": r"\longleftrightarrow", "→": r"\to", "←": r"\leftarrow", "⇒": r"\Rightarrow", "∈": r"\in"},
    **{"…": r"\dots", "⋯": r"\cdots", "✓": r"\checkmark", "✗": r"\times", "↳": r"\hookrightarrow"},
    **{"°": r"^\circ", "−": "-", "√": r"\surd"},
    **{"∫": r"\int", "∂": r"\partial", "∠": r"\angle", "∑": r"\sum", "‖": r"\|", "∼": r"\sim"},
    **{small: f"{{}}^{{{plain}}}" for plain, small in RAISED.items()},
    **{small: f"{{}}_{{{plain}}}" for plain, small in LOWERED.items()},
}
_TEXT = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "<": r"\textless{}"},
    **{">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}", "`": r"\textasciigrave{}"},
    **{"[": "{[}", "]": "{]}"},
    **{"‘": "`", "’": "'", "“": "``", "”": "''", "„": r"\quotedblbase{}", "€": r"\texteuro{}"},
    **{"–": r"\textendash{}", "—": r"\textemdash{}"},
    **{"\u00a0": "~", "…": r"\dots{}", "°": r"\textdegree{}", "•": r"\textbullet{}"},
}
_LONGEST_WORD = 24  # beyond which TeX is told where it may break
_HARMLESS = re.compile(rf"(?:[A-Za-z0-9.:;()']{{0,{_LONGEST_WORD - 1}}},? )*[A-Za-z0-9.:;()']{{0,{_LONGEST_WORD}}}")
_CHARACTER = re.compile(r".[\u0300-\u036f]*", re.DOTALL)
_MATH_ACCENTS = dict(zip("\u0302\u0303\u0304\u0305\u0307\u0308", "hat tilde bar bar dot ddot".split(), strict=True))
_TEXT_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0305\u0306\u0307\u0308\u030c\u0323\u0326", "`'^~==u.\"vdc", strict=True)
)
_MISSING_IN_T1 = "ĦħĸĿŀŉŦŧſ"


def escape(text: str) -> str:
    """Text that TeX will print as it stands, whatever it holds."""
    if _HARMLESS.fullmatch(text):
        return text
    parts = []
    run = 0
    for character in _CHARACTER.findall(unicodedata.normalize("NFC", text)):
        run = 0 if character.isspace() else run + 1
        if run > _LONGEST_WORD and run % 4 == 0:
            parts.append(r"\allowbreak{}")
        parts.append(_character(character))
    escaped = "".join(parts).replace(r" $\checkmark$", r"~$\checkmark$")
    return re.sub(r"(?<=[-,])(?=[-,])", "{}", escaped)


def _character(character: str) -> str:
    """One with its combining marks. What TeX cannot set is shown by its number."""
    if character in _TEXT:
        return _TEXT[character]
    if character in SYMBOLS:
        return f"${SYMBOLS[character]}$"
    if character.isspace():
        return " "
    if len(character) == 1 and character.isprintable() and character < "\u017f" and character not in _MISSING_IN_T1:
        return character
    if accented := _accented(*unicodedata.normalize("NFD", character)):
        return accented
    return f"{{[}}U+{ord(character):04X}{{]}}" if len(character) == 1 else "".join(map(_character, character))


def _accented(letter: str, *marks: str) -> str | None:
    is_greek = letter in GREEK.values()
    accents = _MATH_ACCENTS if is_greek else _TEXT_ACCENTS
    if not marks or not (is_greek or (letter.isascii() and letter.isalpha())) or not set(marks) <= accents.keys():
        return None
    code = SYMBOLS.get(letter, letter)
    for mark in marks:
        code = f"\\{accents[mark]}{{{code}}}"
    return f"${code}$" if is_greek else code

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
_MISSING_IN_T1 = "ĦħĸĿŀŉŦŧſ"


def escape(text: str) -> str:
    """Text that TeX will print as it stands, whatever it holds."""
    if _HARMLESS.fullmatch(text):
        return text
    parts = []
    run = 0
    for character in unicodedata.normalize("NFC", text):
        run = 0 if character.isspace() else run + 1
        if run > _LONGEST_WORD and run % 4 == 0:
            parts.append(r"\allowbreak{}")
        if character in _TEXT:
            parts.append(_TEXT[character])
        elif character in SYMBOLS:
            parts.append(f"${SYMBOLS[character]}$")
        elif character.isspace():
            parts.append(" ")
        elif character.isprintable() and ord(character) < 0x17F and character not in _MISSING_IN_T1:
            parts.append(character)
        else:
            parts.append(f"{{[}}U+{ord(character):04X}{{]}}")
    escaped = "".join(parts).replace(r" $\checkmark$", r"~$\checkmark$")
    return re.sub(r"(?<=[-,])(?=[-,])", "{}", escaped)

"""The patterns of numbers, names, accents and the signs of calculus, in plain text, Unicode and LaTeX."""

import re

from symctrl.derivation.letters import GREEK, LOWERED, RAISED
from symctrl.reading.syntax import vocabulary as known

LETTER_NAMES = {letter: name for name, letter in GREEK.items()} | {"ϕ": "phi", "ϵ": "epsilon", "ϑ": "theta", "µ": "mu"}
_GREEK_LETTERS = "".join(LETTER_NAMES)
FROM_RAISED = {small: plain for plain, small in RAISED.items()} | {"ᵗ": "t", "ˢ": "s", "ᴬ": "A", "ᵃ": "a"}
FROM_LOWERED = str.maketrans({small: plain for plain, small in LOWERED.items()})
ACCENTS = {"\u0307": 1, "\u0308": 2, "\u20db": 3}
# A letter under one of these is a name of its own, such as A_bar.
COVERS = {"\u0304": "bar", "\u0305": "bar", "\u0303": "tilde", "\u0302": "hat"}
LATEX_COVERS = {**{name: name for name in COVERS.values()}, "overline": "bar", "widetilde": "tilde", "widehat": "hat"}
DOTS = {"dot": 1, "ddot": 2, "dddot": 3, "ddddot": 4}

BLANK = re.compile(r"(?:[^\S\n]|[\u200b-\u200f\u2060-\u2063\ufeff$`]|\.\.\.[ \t]*\r?\n|(?<!\S)[%#][^\n]*)+")
_NUMBER = r"(?:\d+(?:{point}\d+|\.(?![*/^'A-Za-z_.])|\.(?=e[-+]\d))?|\.\d+)(?:[eE][-+−]?\d+(?!\.\d))?"
NUMBERS = {
    False: re.compile(_NUMBER.format(point=r"(?:\.|\{,\})"), re.ASCII),
    True: re.compile(_NUMBER.format(point=r"(?:[.,]|\{,\})"), re.ASCII),
}
MIXED_NUMBER = re.compile(r"([0-9]+)([¼-¾⅐-⅞])")
TIMES_TEN = re.compile(r"(?:(?<=\d)|(?<=\d ))x(?= ?10[\^⁻²³⁴-⁹])")  # as in 2.5 x 10^-3
LATEX_SKIP = re.compile(r"\[[\d.]+(?:pt|ex|em|mm)\]")
LATEX_ARGUMENT = re.compile(r"\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\\[A-Za-z]+|[A-Za-z0-9]))")
UNIT_AHEAD = re.compile(r"[ij](?=\d+\.\d)")  # as in j1.41
MODULE = re.compile(rf"(?:{'|'.join(known.MODULES)})\.(?:linalg\.)?(?=[A-Za-z])")
WORD = re.compile(r"[A-Za-z][A-Za-z0-9]*")
GREEK_WORD = re.compile(rf"([{_GREEK_LETTERS}])([0-9]*)")
SUBSCRIPT = re.compile(
    rf"_(?:\{{\s*(?:\\(?:mathrm|text)\{{(\w+)\}}|\\?([A-Za-z0-9]+(?:,[0-9]+)?))\s*\}}|([0-9]+|[A-Za-z][A-Za-z0-9]*))"
    rf"|([{''.join(LOWERED.values())}]+)"
)
SHIFTED_SUBSCRIPT = re.compile(r"_[{(]\s*([kn])\s*([-+−])\s*([0-9]+)\s*[})]")
SUPERSCRIPT = re.compile(f"[{''.join(FROM_RAISED)}]+")
COMMAND = re.compile(r"\\([A-Za-z]+|.)", re.DOTALL)
BRACED = re.compile(r"\s*\{([^{}]*)\}")
DEGREES = re.compile(r"\^\s*(?:\\circ|\{\\circ\})")
_D = r"(?:d|\\(?:mathrm|text)\{d\})"
_ORDER = r"(?:\^\{?([0-9]{1,3})\}?|([²³⁴]))?"
_OPERAND = rf"\s*+((?:\\?[A-Za-z{_GREEK_LETTERS}][A-Za-z0-9]*(?:_\{{?\w+?\}}?)?(?:\([tszx]\))?)?)\s*"
DERIVATIVES = [
    re.compile(rf"\\[dt]?frac\s*\{{\s*{_D}{_ORDER}{_OPERAND}\}}\s*\{{\s*{_D}\s*([tszx]){_ORDER}\s*\}}"),
    re.compile(rf"{_D}{_ORDER}{_OPERAND}/\s*{_D}([tszx])(?![A-Za-z0-9_]){_ORDER}"),
    re.compile(rf"d([2-9])(){_OPERAND}/\s*d(t)\1(?![A-Za-z0-9_])"),  # d2y/dt2
]
_WHERE = r"\s*(\\?[A-Za-zλ]+)\s*(?:=|→|->|\\to|\\rightarrow)((?:[^{}()]|\{[^{}]*\}|\([^()]*\))*)"
AT = re.compile(rf"(?:\\right|\\[bB]igg?r?)?(?:\||\\r?vert)\s*_?[{{(]{_WHERE}[}})]")
LIMIT = re.compile(rf"\\?lim(?:\\limits)?\s*_?[{{(]{_WHERE}[}})]")
_BOUND = r"(\{(?:[^{}]|\{[^{}]*\})*\}|\([^()]*\)|-?(?:\\[A-Za-z]+|\d++(?:\.\d++)?|oo|inf|pi|[^\s\\^]))"
_BOUNDS = rf"\s*(?:_\s*{_BOUND}[-⁻]?|([₀-₉]+))\s*(?:\^\s*{_BOUND}|([{''.join(FROM_RAISED)}∞]+))"
BETWEEN = re.compile(rf"(?:\||\\r?vert){_BOUNDS}")
INTEGRAL = re.compile(
    rf"(?:∫|\\int(?:\\limits)?){_BOUNDS}([^∫=]*?){_D}\s*(\\[a-z]+|tau|[{_GREEK_LETTERS}rstuvxy])(?![A-Za-z0-9])"
)
_NAME = rf"\\?[A-Za-z{_GREEK_LETTERS}][A-Za-z0-9]*(?:_\{{\w+\}}|_\w+|[₀-₉]+)?"
_CURLY = r"\s*(?:∂|\\partial)\s*+"
PARTIALS = [
    re.compile(rf"\\[dt]?frac\s*\{{{_CURLY}({_NAME}(?:\(\w\))?)?\s*\}}\s*\{{{_CURLY}({_NAME})\s*\}}"),
    re.compile(rf"{_CURLY}({_NAME}(?:\(\w\))?)?\s*/{_CURLY}({_NAME})"),
]
SUM = re.compile(r"(?:Σ|∑|\\sum(?:\\limits)?|sum)_?(?=[\[{][^\]}]*(?:\{[^}]*\}[^\]}]*)*=)")

"""The words and signs that the grammar knows, in each of their spellings."""

from symctrl.derivation.letters import GREEK

FUNCTIONS = {
    **{name: name for name in ("exp sin cos tan cot sec csc sinh cosh tanh sqrt log asin acos atan atan2").split()},
    **{name: name for name in ["factorial", "binomial", "erf", "erfc", "erfi", "det", "adj", "rank"]},
    **{name: name for name in ("log2", "log10", "coth")},
    **{"log_2": "log2", "log_10": "log10"},
    **{"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "trace": "tr", "binom": "binomial"},
}
INVERSES = {name: f"a{name}" for name in ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")}
# Ahead of a bracket these would pass for parameters, so they are known in order to be refused.
REFUSED_FUNCTIONS = {
    *("floor ceil ceiling round mod rand randn linspace").split(),
    *("feedback series parallel minreal ss c2d ss2tf tf2ss polyval deconv").split(),
}
# These are also plausible parameters, so they are functions only ahead of a bracket.
BRACKET_FUNCTIONS = {
    **{name: name for name in ("tr inv diag eye zeros ones transpose expm arg diff max min abs").split()},
    **dict.fromkeys(("matrix", "array", "immutablematrix", "mat", "immutabledensematrix"), "matrix"),
    **dict.fromkeys(("heaviside", "step", "unitstep"), "step"),
    **dict.fromkeys(("diracdelta", "dirac", "kroneckerdelta"), "impulse"),
    **dict.fromkeys(("sign", "sgn"), "sign"),
    **{name: name for name in ("acot", "asinh", "acosh", "atanh", "cbrt", "pow", "conv", "poly", "zpk")},
    **{name: name for name in ("sind", "cosd", "tand", "deg2rad", "rad2deg", *REFUSED_FUNCTIONS)},
    **{"real": "re", "imag": "im", "blkdiag": "blkdiag"},
    **{"piecewise": "cases", "rational": "rational", "eq": "==", "ne": "!=", "tf": "tf", "conj": "conj"},
}
_EXACT_FUNCTIONS = {"Re": "re", "Im": "im", "re": "re", "im": "im", "Gamma": "gamma"}
_WITH_AMPLITUDE = {"Asin", "Acos", "Asinh", "Acosh"}  # no inverse functions
STEPS = {"u", "H", "sigma", "theta", "u_s", "us", "epsilon"}
IMPULSES = {"delta"}
CONSTANTS = {"pi", "Pi", "oo", "inf", "Inf", "infinity", "Infinity"}
WHOLE_WORDS = {*GREEK, *CONSTANTS, "eps", "lam", "mass", "and", "or", "in", "not"}
MODULES = ("numpy", "np", "sympy", "sp", "sym", "math", "control", "ct")

SIGNS = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("·⋅×∗•∙", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("’′‘´ʹ", "'"),
    **{"≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "≈": "~", "≃": "~", "ˆ": "^", "∈": "in"},
    **{"∧": "and", "∨": "or", "∪": "or", "⇒": "=>", "⟹": "=>", "→": "=>", "⇔": "=>", "⟺": "=>", "∴": "=>"},
    **{"**": "^", ".*": "*", "./": "/", ".^": "^", ".'": "'", "==": "=", ":=": "=", "+/-": "±"},
    **{"<=": "<=", ">=": ">=", "!=": "!=", "~=": "!=", "<>": "!=", "=>": "=>", "->": "=>", "&&": "and", "||": "or"},
    **{sign: sign for sign in "+-*/^()[]{},;=<>'!|&:±∓°√~↔"},
}

LATEX_SIGNS = {
    **{"cdot": "*", "times": "*", "ast": "*", "div": "/", "pm": "±", "mp": "∓", "prime": "'", "approx": "~"},
    **{"le": "<=", "leq": "<=", "ge": ">=", "geq": ">=", "ne": "!=", "neq": "!=", "lt": "<", "gt": ">", "in": "in"},
    **{"leqslant": "<=", "geqslant": ">=", "land": "and", "wedge": "and", "lor": "or", "vee": "or", "cup": "or"},
    **dict.fromkeys(("Rightarrow", "implies", "Longrightarrow", "iff", "Leftrightarrow", "therefore", "to"), "=>"),
    **{"{": "(", "}": ")", "lbrack": "[", "rbrack": "]", "lvert": "|", "rvert": "|", "vert": "|", "degree": "°"},
    **{"\\": "\\\\", "cr": "\\\\", "frac": "frac", "dfrac": "frac", "tfrac": "frac", "cfrac": "frac", "equiv": "="},
    **{"sqrt": "√", "binom": "binom", "leftrightarrow": "↔", "longleftrightarrow": "↔"},
}
LATEX_BLANKS = {
    *("quad qquad enspace thinspace displaystyle textstyle hline nonumber notag limits allowbreak checkmark").split(),
    *",;:! ()[]",
}
LATEX_SIZES = {
    "left",
    "right",
    "middle",
    *(size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")),
}
LATEX_FONTS = set(("mathrm mathbf mathit mathsf mathcal mathscr boldsymbol bm operatorname text textrm mbox").split())
LATEX_MATRICES = {"matrix", "bmatrix", "pmatrix", "Bmatrix", "vmatrix", "smallmatrix", "array"}


def builtin(word: str, bracket: bool) -> str | None:
    """The function that a word names, if any; `bracket` says whether one follows it."""
    if word in _WITH_AMPLITUDE:
        return None
    found = FUNCTIONS.get(word.lower())
    if found or not bracket:
        return found
    return _EXACT_FUNCTIONS.get(word) or (None if word.isupper() else BRACKET_FUNCTIONS.get(word.lower()))

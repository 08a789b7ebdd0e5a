"""The spellings of the signs that many patterns look for, in plain text, Unicode and LaTeX."""

import re

EQUALS = r"(?<![<>!~=:])(?::?==?(?!>)|≈|≃|~(?!=)|\\approx\b|\\equiv\b)"
APPROXIMATELY = ("≈", "≃", "~", r"\approx")
ORDER = r"(?:[<>]=?|[≤≥]|\\[lg](?:eq?|t)\b)"
INEQUALITY = rf"(?:{ORDER}|!=|≠|\\neq?\b)"
THEREFORE = r"=>|->|[⇒⟹→⇔⟺∴]|\\(?:Rightarrow|implies|Longrightarrow|iff|Leftrightarrow|therefore|to)\b"
ELLIPSIS = r"(?:\.\.\.|…|⋯|\\[lc]?dots)"
PLAIN_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
# Words in a condition that are no parameters.
CONDITION_WORDS = frozenset("and or sqrt pi frac pm le leq ge geq lt gt ne neq".split())

_TEXT_COMMAND = re.compile(r"\\(?:text|textrm|mbox|textbf|emph|intertext)\{([^{}]*)\}")


def without_text_commands(text: str) -> str:
    return re.sub(r"\\(?:enspace|thinspace)\b", " ", _TEXT_COMMAND.sub(r" \1 ", text))

"""What stands around the formulas on a page: LaTeX's scaffolding, Markdown's bullets and stress, and comments."""

import re

from symctrl.checking.page.brackets import MATRIX_ENVIRONMENT

_SCAFFOLDING = re.compile(
    r"(?:\\noindent\{)?\\setlength\{[^{}]*\}\{[^{}]*\}(?:\\fbox\{)?|\\end\{minipage\}\}*"
    rf"|\\(?:begin|end)\{{(?!{MATRIX_ENVIRONMENT}\}})[A-Za-z*]+\}}(?:\{{[^{{}}]*\}})?"
    r"|\\(?:label|tag|rule\{[^}]*\}|vspace|hspace|(?:sub)*section|paragraph|usepackage|documentclass)"
    r"\*?(?:\[[^\]]*\])?\{[^{}]*\}"
    r"|\\(?:item|sloppy|begingroup|endgroup|allowdisplaybreaks|noindent|maketitle|hline|nonumber|notag"
    r"|displaystyle|newline|par)\b"
    r"|\$\$|(?<!\\)\\[\[\]]"
)
_BULLET = re.compile(
    r"^(?!\s{6,}[->]\s)\s*(?:"  # a line that is indented far is a wrapped one, which may begin with > or a minus
    r">+\s*|[*•]\s+"
    r"|-\s+(?=\$|(?!(?:sinh?|cosh?|tan|exp|sqrt|ln|delta)\b)[A-Za-z]{2}|(?:(?!Σ|\\sum).)*=)"  # a dash that is no minus
    r"|\(?(?:\d+\.)*\d+[.)]\s+(?=\S.*[A-Za-z])|\(?[a-h]\)\s+|\(?(?:i{1,3}|iv)\)\s+(?![-+*/^=])|(?:step|line)\s*\d+\s*[:.]\s*)",
    re.I,
)
_NO_FORMULA = re.compile(r"\s*(?:#|%(?!OS\b)|```|~~~|[-=─┼|: ]{3,}$)")
_TITLE = re.compile(r"(?:#+|%+(?!OS\b))(.{1,80})$|\\(?:(?:sub)*section|paragraph)\*?\{([^{}]{1,80})\}")
_BOLD = re.compile(r"(?<![\w)\]])\*\*(\S.*?)\*\*(?![\w(])")
# Behind a number, and with nothing but more of the sentence to follow, % is a unit.
_AFTER_PER_CENT = r"$|[,;.)=≈]|(?:and|at|of|band|criterion|tolerance|rule|settling|overshoot)\b"
_COMMENT = re.compile(rf"(?<=\s)(?:#|//|(?!(?<=[\d)] )%\s*(?:{_AFTER_PER_CENT}))%(?!OS\b)).*")
_ROUTH_ARRAY = re.compile(r"\\begin\{array\}\{[^}]*\}(?=[^$]{0,80}?\bs\s*\^\s*\{?\d+\}?\s*&)(.*?)\\end\{array\}", re.S)


def body_of(page: str) -> str:
    """Without a document's preamble, and with the rows of a Routh array set free. Each line keeps its number."""
    page = re.sub(r"\A.*?\\begin\{document\}", lambda match: "\n" * match[0].count("\n"), page, flags=re.S)
    return _ROUTH_ARRAY.sub(r"\1", page)


def title_in(line: str) -> str:
    """The words of a Markdown heading, a comment on a line of its own, or a LaTeX section."""
    found = _TITLE.match(line.strip())
    return (found[1] or found[2] or "").strip() if found else ""


def without_markup(line: str) -> str:
    if _NO_FORMULA.match(line):
        return ""
    line = _BOLD.sub(r"\1", _COMMENT.sub("", _SCAFFOLDING.sub(" ", line)))
    line = line.replace("`", "").replace("{}", " ").replace("{:}", ":")
    return re.sub(r"\\[()]", "$", _BULLET.sub("", line)).rstrip(" ✓✔□∎")

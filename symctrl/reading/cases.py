"""Signals and matrices that are typed in cases, rewritten in the grammar's own spelling."""

import re

from symctrl.errors import SymctrlError
from symctrl.reading.items import TIMED_LABEL

WHEN = r"&|\b(?:if|for|when)\b|(?=\b(?:otherwise|else)\b)"
_AND_CASE = r"\band\b(?=[^<>≤≥=;]{1,200}?\b(?:if|for|when|otherwise|else)\b)"  # no part of a condition
_FROM_ZERO = re.compile(r",\s*(?:\\q?quad\s*)?(?:[tkn]\s*(?:>=|≥|\\geq?)|t\s*>)\s*0\s*+(?=\$*\s*\Z)")
_MATRIX_CASE = re.compile(
    r"(\[.*?\])\s*+,?\s*(?:(?:for|if|when)\s([^\[;\n]*?)(?<!\s)|otherwise|else)"
    r"(?:(?:[^\S\n]*\n|\s*[,;])\s*(?=\[)|\s*+[;.]?\s*$)"  # up to the next case, or to the end
)


def without_start(text: str) -> str:
    """Without a closing ", t >= 0": every signal starts there."""
    has_cases = len(re.findall(r"[<>≤≥]|\\[lg]eq?\b", text)) > 1 or re.search(WHEN, text)
    return text if has_cases else _FROM_ZERO.sub("", text)


def scalar_cases(text: str) -> str:
    """`t for 0 < t < 1; 0 otherwise`, or LaTeX's cases, as a Piecewise; other text as it is."""
    plain = re.sub(r"\\(?:text|mbox)\{([^{}]*)\}", r" \1 ", text)
    latex = re.search(r"\\begin\{cases\}(.*)\\end\{cases\}", plain, re.DOTALL)
    if not latex and ";" in plain and re.search("[<>≤≥]", plain) and not re.search(WHEN, plain):
        plain = re.sub(r",(?=[^,;]*[<>≤≥])", " if ", plain)
    if not latex and not re.search(r"\b(?:if|for|when)\b", plain):
        return text
    body = latex[1] if latex else TIMED_LABEL.sub("", plain).strip()
    body = body[1:-1] if body.startswith("{") and body.endswith("}") else body
    ends = r"\\\\" if latex else r"[;\n]" if re.search(r"[;\n]", body) else r",(?!\s*(?:if|for|when|otherwise|else)\b)"
    cases = []
    for row in filter(str.strip, re.split(ends if latex else f"{ends}|{_AND_CASE}", body)):
        value, *rest = re.split(WHEN, row)
        if sum(bool(re.search(r"[<>≤≥=]|otherwise|else", part)) for part in rest) > 1:
            raise SymctrlError("Part the cases with semicolons, as in: t for t < 1; 0 otherwise.")
        condition = re.sub("otherwise|else", "True", " ".join(rest)).strip(",. \n")
        cases.append(f"({value.strip().strip(',')}, {condition or 'True'})")
    return f"Piecewise({', '.join(cases)})"


def matrix_cases(text: str) -> str:
    """`[0 1; -1 0] for t < 1; [0 1; -4 0] otherwise` as a Piecewise; other text as it is."""
    body = TIMED_LABEL.sub("", text)
    if "[" not in body and re.search(r"\b(?:if|for|when)\b", body):
        return scalar_cases(body)
    cases = _MATRIX_CASE.findall(body)
    if not cases or _MATRIX_CASE.sub("", body).strip():
        return text
    return f"Piecewise({', '.join(f'({matrix}, {condition or True})' for matrix, condition in cases)})"

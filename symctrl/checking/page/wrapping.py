"""Whether a line is the rest of a formula that was too long for the line above."""

import re

from symctrl.checking.page.spellings import (
    INEQUALITY,
)

_OPERATOR_AHEAD = re.compile(r"[+×/·]|[-−]\s|\\times|\\cdot")
_INDENT = re.compile(r"^[&\s]*(?:\\quad\s*)?")
_OVER_ROOTS = re.compile(r"(?:Σ|\\sum_)\s*[\[{][^=]*=\s*0[\]}]")
_INEQUALITY = re.compile(rf"(?!(?<=[=-])>){INEQUALITY}")
_EQUALS = re.compile(r"(?<![<>!])=|≈|\\approx")
_RELATION = re.compile(f"{_INEQUALITY.pattern}|{_EQUALS.pattern}")
_CONNECTIVE = re.compile(r"\b(?:and|or)\b")
_WORDS = re.compile(r"(?<![\\\w])[A-Za-z]{2,} [A-Za-z]{2,}")
_ROW_OPERATION = re.compile(r"\W*R_?\{?[\d₁-₉][^=\[]*R_?\{?[\d₁-₉][^=\[]*$")
_LEAD_ALONE = re.compile(r"\s*(?:For|If|When|Case)")
_BRACKET_AHEAD = re.compile(r"(?:\{\})?(?:\\(?:left|[bB]igg?l?))?\(.*\band\b")
_ROW_LABEL = re.compile(r"[\s|$]*s[\s^{}\d⁰¹²³⁴⁵⁶⁷⁸⁹$]*[:|│&]")


def without_indent(line: str) -> str:
    return _INDENT.sub("", line)


def continues(before: str, line: str) -> bool:
    if _ROW_OPERATION.match(before):
        return False
    if _LEAD_ALONE.fullmatch(before):  # its condition is displayed, on a line of its own
        return not _has_words(line)
    if _ROW_LABEL.match(before) and not re.search(r",\s*(?:\\enspace)?$", before):
        return bool(re.match(r"[&\s]*\\quad", line))
    is_indented = bool(re.match(r"[&\s]*\\quad", line))
    if is_indented and re.search(r":\s*\\enspace$", before):  # the label stands alone, since its value is long
        return True
    before, line = (re.sub(r"\\text\{\s*(and|or)\s*\}", r" \1 ", part).strip() for part in (before, line))
    line = without_indent(line)
    return _continues_condition(before, line) or _continues_formula(before, line, is_indented)


def _continues_condition(before: str, line: str) -> bool:
    """A condition may be cut anywhere: at an and, at an inequality sign, or within one of the sides."""
    if not _INEQUALITY.search(before + line) or _has_words(line):
        return False
    last, first = _CONNECTIVE.split(before)[-1], _CONNECTIVE.split(line)[0]
    if not last.strip() or not first.strip():
        is_open = before.count("(") > before.count(")")
        return bool(_RELATION.search(before)) and (is_open or not _EQUALS.search(line) or _is_compound(before, line))
    if _INEQUALITY.match(line) or re.search(rf"(?:{_INEQUALITY.pattern})=?$", before):
        return not _has_words(last.rpartition(":")[2])
    is_cut = _OPERATOR_AHEAD.match(line) or before.endswith(("+", "-", "*")) or before.count("(") > before.count(")")
    return bool(is_cut) and not (_EQUALS.search(first) or (_INEQUALITY.search(last) and _INEQUALITY.search(first)))


def _is_compound(before: str, line: str) -> bool:
    return len(_CONNECTIVE.findall(f"{before} {line}")) > 1 or bool(_INEQUALITY.search(line))


def _has_words(text: str) -> bool:
    return bool(_WORDS.search(_CONNECTIVE.sub("|", text)))


def _continues_formula(before: str, line: str, is_indented: bool) -> bool:
    related = _RELATION.search(_OVER_ROOTS.sub("", line))
    goes_on = is_indented or _OPERATOR_AHEAD.match(line)
    words = _WORDS.search(f"{line}|{before}")
    if not _RELATION.search(before):
        return bool((_RELATION.match(line) or (goes_on and not related)) and not words)
    if re.search(r"\b(?:and|or)$", before):
        return "=" not in line or bool(_BRACKET_AHEAD.match(line)) or before.count("(") > before.count(")")
    if before.endswith(("-", "+", "=", "*")):
        return not words and not related
    words = _WORDS.search(f"{line}|{_RELATION.split(before, 1)[1]}")
    unclosed = before.count("(") > before.count(")") or re.search(r",\s*(?:\\enspace)?$", before)
    return bool(not related and not _ROW_LABEL.match(line) and (goes_on or (unclosed and not words)))

"""A function that is written interval by interval, on several lines, as one formula with cases."""

import re
from collections.abc import Callable, Sequence

_BOUNDED = r"[^=:;]*(?:[<>≤≥]=?|\\[lg]eq?\b|\\[lg]t\b)[^:;]*?"
_HEADING = re.compile(rf"\s*(?:For|If|When)\s+({_BOUNDED})\s*:\s*(.*)", re.S | re.I)
_TRAILING = re.compile(rf"(.*?)[,\s]*(?:\\q?quad\s*)?\b(?:(?:for|if|when)\s+({_BOUNDED})|otherwise)[\s.,;]*$", re.S)
_LABEL = re.compile(r"[\s$&]*([^=]*?[(\[]\s*([tk])\b[^=]*?)[\s&]*=")


def joined_intervals(lines: Sequence[str], last_member: Callable[[str], str]) -> list[str]:
    """The formula stands in the first of its lines; its other lines, and the headings, are emptied."""
    result, heading = list(lines), None
    groups: dict[str, list[tuple[int, int | None, str, str]]] = {}

    def join() -> None:
        for label, parts in groups.items():
            if len({condition for *_, condition in parts}) == len(parts) > 1:
                for line, own_heading, _, _ in parts:
                    result[line] = result[line if own_heading is None else own_heading] = ""
                cases = ", ".join(f"({last_member(formula)}, {condition})" for *_, formula, condition in parts)
                result[parts[0][0]] = f"{label} = Piecewise({cases})"
        groups.clear()

    for index, line in enumerate(lines):
        text = re.sub(r"\\(?:text|mbox)\{\s*(for|if|when|otherwise)\s*\}", r" \1 ", line).replace("$", " ")
        if opening := _HEADING.fullmatch(text):
            heading, text = (index, opening[1]), opening[2]
            if not _holds(opening[1], "[tk]"):
                join()
        elif re.match(r"\s*(?:For|If|When)\b.*:\s*$", text):
            heading = None
            join()
        trailing = _TRAILING.fullmatch(text)
        where, condition = (None, trailing[2] or "0 < 1") if trailing else heading or (None, "")
        label = _LABEL.match(text)
        if label and (_holds(condition, label[2]) or condition == "0 < 1"):
            groups.setdefault(label[1], []).append((index, where, trailing[1] if trailing else text, condition))
    join()
    return result


def _holds(condition: str, letter: str) -> bool:
    return bool(re.search(rf"(?<![A-Za-z\\]){letter}(?![\w₀-₉])", condition))

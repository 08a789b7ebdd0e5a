"""Searching and splitting a line at its top level, outside all brackets and matrices."""

import re

MATRIX_ENVIRONMENT = r"(?:[bpvB]?matrix|smallmatrix|array|cases)"
_OPENING = re.compile(rf"\\begin\{{{MATRIX_ENVIRONMENT}\}}|\\?[(\[{{]")
_CLOSING = re.compile(rf"\\end\{{{MATRIX_ENVIRONMENT}\}}|\\?[)\]}}]")
_BRACKET = re.compile(rf"\\\\(?:\[[^\]]*\])?|{_OPENING.pattern}|{_CLOSING.pattern}")


def outside_brackets(text: str) -> str:
    """The text with all that is inside brackets blanked out, so that a search finds only the top level."""
    result, depth, position = [], 0, 0
    for match in _BRACKET.finditer(text):
        result.append(text[position : match.start()] if depth <= 0 else "\0" * (match.start() - position))
        is_row_end = match[0].startswith("\\\\")
        result.append(match[0] if is_row_end and depth <= 0 else "\0" * len(match[0]))
        if not is_row_end:
            depth += 1 if _OPENING.fullmatch(match[0]) else -1
        position = match.end()
    return "".join([*result, text[position:] if depth <= 0 else "\0" * (len(text) - position)])


def split_outside(text: str, pattern: str) -> list[str]:
    """Split at a pattern outside all brackets; the separators are at the odd places."""
    parts, position = [], 0
    for match in re.finditer(pattern, outside_brackets(text)):
        parts += [text[position : match.start()], text[match.start() : match.end()]]
        position = match.end()
    return [*parts, text[position:]]


def open_matrices(text: str) -> int:
    """How many more begin than end."""
    begun, ended = (len(re.findall(rf"\\{word}\{{{MATRIX_ENVIRONMENT}", text)) for word in ("begin", "end"))
    return text.count("[") - text.count("]") + begun - ended

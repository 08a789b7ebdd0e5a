"""JSON for programs. docs/output.md describes the format; a change to it needs a new version."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from symctrl.derivation.derivation import Derivation
from symctrl.derivation.step import Step
from symctrl.derivation.verdict import Verdict
from symctrl.render.latex import LatexWriter
from symctrl.render.notation import Notation
from symctrl.render.numerals import whole
from symctrl.render.text import TextWriter

VERSION = 1


class _Printer(StrPrinter):
    """sympy's syntax, without its limit on digits and without the marks of its internal symbols."""

    def _print_Integer(self, expr: sp.Integer) -> str:
        return whole(expr.p)

    def _print_Rational(self, expr: sp.Rational) -> str:
        return whole(expr.p) + (f"/{whole(expr.q)}" if expr.q != 1 else "")

    def _print_ComplexRootOf(self, expr: sp.CRootOf) -> str:
        return f"CRootOf({self._print(expr.poly.as_expr(sp.Symbol('x')))}, {expr.index})"


def _plain_value(value: Any) -> Any:
    """Expressions become strings in sympy's syntax, and matrices lists of rows."""
    if isinstance(value, sp.MatrixBase):
        return [[_plain_value(entry) for entry in row] for row in value.tolist()]
    if isinstance(value, sp.Basic):
        return _Printer({"order": "none" if value.has(sp.CRootOf) else None}).doprint(value)
    if isinstance(value, (tuple, list)):
        return [_plain_value(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _plain_value(item) for key, item in value.items()}
    if is_dataclass(value):
        return {field.name: _plain_value(getattr(value, field.name)) for field in fields(value)}
    return value


def of_step(step: Step, notation: Notation) -> dict[str, Any]:
    own = replace(step, substeps=())
    return {
        "title": step.title,
        "text": TextWriter(notation, step.style).step(own),
        "latex": LatexWriter(notation, step.style).step(own),
        "substeps": [of_step(substep, notation) for substep in step.substeps if notation.detail == "full"],
    }


def of_derivation(derivation: Derivation, notation: Notation) -> dict[str, Any]:
    return {
        "version": VERSION,
        "task": derivation.task,
        "method": derivation.method,
        "given": _plain_value(dict(derivation.given)),
        "results": _plain_value(derivation.results),
        "assumptions": _plain_value(derivation.assumptions),
        "notes": list(derivation.notes),
        "verified": derivation.verify(),
        "steps": [] if notation.detail == "answer" else [of_step(step, notation) for step in derivation.steps],
    }


def of_verdict(verdict: Verdict, notation: Notation) -> dict[str, Any]:
    text, latex = TextWriter(notation, verdict._style), LatexWriter(notation, verdict._style)
    lines = [
        {
            "number": line.number,
            "text": line.text,
            "status": line.status,
            "read": [text.math.line(text.layout.formula(reading)) for reading in line.reading],
            "latex": [latex.math(latex.layout.formula(reading)) for reading in line.reading],
            "message": line.message,
        }
        for line in verdict.lines
    ]
    return {
        "version": VERSION,
        "task": verdict.task,
        "given": _plain_value(dict(verdict.given)),
        "correct": verdict.correct,
        "first_error": verdict.first_error,
        "finished": verdict.finished,
        "message": verdict.message,
        "notes": list(verdict.notes),
        "lines": lines,
    }

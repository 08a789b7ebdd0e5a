"""An answer that comes as a Python object, written out so that it is read like any other."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from symctrl.errors import SymctrlError
from symctrl.reading.objects import nested


class _Typed(StrPrinter):
    def _print_ImaginaryUnit(self, expr: sp.Expr) -> str:
        return "sqrt(-1)"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_Float(self, expr: sp.Float) -> str:
        return repr(float(expr)).removesuffix(".0")

    def _print_Heaviside(self, expr: sp.Expr) -> str:
        return f"Heaviside({self._print(expr.args[0])})"


def as_text(answer: Any) -> Any:
    if isinstance(answer, str):
        return answer
    if isinstance(answer, Mapping):
        return "\n".join(
            f"{key} = {as_text(value)}" for key, value in answer.items() if value is not None and key != "system"
        )
    if all(hasattr(answer, letter) for letter in "ABCD") and not isinstance(answer, sp.MatrixBase):
        return as_text({letter: getattr(answer, letter) for letter in "ABCD"})
    answer = nested(answer)
    if isinstance(answer, (list, tuple)):
        rows = [nested(item) for item in answer]
        if rows and all(isinstance(row, (list, tuple)) for row in rows):
            return "[" + "; ".join(", ".join(f"({as_text(entry)})" for entry in row) for row in rows) + "]"
        return ", ".join(map(as_text, answer))
    if isinstance(answer, bool):
        return "yes" if answer else "no"
    try:
        return _Typed().doprint(sp.S(answer) if isinstance(answer, sp.Basic) else sp.sympify(answer, strict=True))
    except sp.SympifyError:
        raise SymctrlError(
            f"The answer must be text, a number, a matrix or a sympy object, not a {type(answer).__name__}."
        ) from None

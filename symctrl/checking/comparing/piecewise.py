"""Formulas by cases, made plain: the assumptions pick a case, and cases in time become steps."""

import sympy as sp

from symctrl.algebra.signs import NEGATIVE, POSITIVE
from symctrl.algebra.symbols import contains
from symctrl.checking.comparing.outcome import Setting


def without_cases(expr: sp.Expr, setting: Setting) -> sp.Expr:
    """Cases that cannot be resolved stay as they are."""
    if not contains(expr, sp.Piecewise):
        return expr
    return expr.xreplace({cases: _resolved(cases, setting) for cases in expr.atoms(sp.Piecewise)})


def with_steps_settled(expr: sp.Expr, setting: Setting) -> sp.Expr:
    """A step in the parameters alone is 0 or 1 where the facts tell which."""
    steps = expr.atoms(sp.Heaviside) if contains(expr, sp.Heaviside) else ()
    signs = {step: setting.facts.signs(step.args[0]) for step in steps if not step.has(setting.time.variable)}
    settled = {step: sp.Integer(own == POSITIVE) for step, own in signs.items() if own in (POSITIVE, NEGATIVE)}
    return expr.xreplace(settled) if settled else expr


def _resolved(cases: sp.Piecewise, setting: Setting) -> sp.Expr:
    total, remaining = sp.S.Zero, sp.S.One
    for value, condition in cases.args:
        holds = indicator(condition, setting)
        if holds is None:
            return cases
        if holds != 0:
            total += remaining * holds * without_cases(value, setting)
        remaining *= 1 - holds
        if remaining == 0:
            return total
    return total if remaining.has(setting.time.variable) else cases


def indicator(condition: sp.Basic, setting: Setting) -> sp.Expr | None:
    """A signal that is 1 where the condition holds, and 0 elsewhere."""
    if condition in (sp.true, sp.false):
        return sp.Integer(bool(condition))
    if isinstance(condition, (sp.And, sp.Or)):
        parts = [indicator(part, setting) for part in condition.args]
        if any(part is None for part in parts):
            return None
        return sp.Mul(*parts) if isinstance(condition, sp.And) else 1 - sp.Mul(*(sp.S.One - part for part in parts))
    if not condition.is_Relational:
        return None
    x, gap, sign = setting.time.variable, condition.lhs - condition.rhs, condition.rel_op
    if not gap.has(x):
        holds = setting.facts.holds(condition)
        return None if holds is None else sp.Integer(holds)
    if sign in ("==", "!="):
        hit = sp.KroneckerDelta(gap, 0) if setting.time.discrete else sp.S.Zero
        return hit if sign == "==" else 1 - hit
    gap = gap if sign[0] == ">" else -gap
    return sp.Heaviside(gap - int(setting.time.discrete and len(sign) == 1), 1)

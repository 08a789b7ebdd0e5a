"""What must hold for every derivation, whatever its task."""

import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import mpmath
import sympy as sp

import symctrl
from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.numeric import NoValue, Point, agree_at
from symctrl.algebra.symbols import k, s, t, z
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.algebra.transforms.signals import normal_form
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import Cases, Chain
from symctrl.derivation.display import Unvalued
from symctrl.tasks import catalog

TASKS = [catalog.load(name) for name in catalog.NAMES]


def blocks_of(derivation):
    def of_blocks(blocks):
        for block in blocks:
            if isinstance(block, Cases):
                for _, inner in block.branches:
                    yield from of_blocks(inner)
            else:
                yield block

    def of_step(step):
        yield from of_blocks(step.blocks)
        for substep in step.substeps:
            yield from of_step(substep)

    for step in derivation.steps:
        yield from of_step(step)
    yield from of_blocks(derivation._source.answer())


def _value(node):
    try:
        return node.value()
    except Unvalued:
        return None


def _without_integrals(expr, values):
    def quadrature(integral):
        (variable, low, high), point = integral.limits[0], Point(values, 30)
        with mpmath.workdps(30):
            value = mpmath.quad(lambda x: point.moved(variable, x)(integral.function), [point(low), point(high)])
            return sp.sympify(value)

    return expr.xreplace({integral: quadrature(integral) for integral in expr.atoms(sp.Integral)})


def _equal(left, right, facts, discrete):
    symbols = left.free_symbols | right.free_symbols
    fixed = {t: sp.Rational(7, 10), s: sp.Rational(31, 7), z: sp.Rational(37, 9)} | ({k: 3} if discrete else {})
    fixed |= {x: 2 for x in symbols if discrete and x.name in ("j", "m")}  # the index of a sum, and of an impulse
    values = facts.points(symbols - set(fixed), 1)[0] | fixed
    if left.has(sp.Integral) or right.has(sp.Integral):
        gap = sp.N(_without_integrals(left - right, values).subs(values), 25)
        return abs(gap) < 1e-15
    try:
        return agree_at(left, right, values)
    except NoValue:
        return False


def false_equalities(derivation):
    """The printed equals signs and transform pairs that do not hold, and how many were tested."""
    discrete = derivation.steps[0].style.discrete
    bounds = [relation for relation in derivation.assumptions if isinstance(relation, (sp.Gt, sp.Lt))]
    if omega not in symbols_in(dict(derivation.given)):  # then it is a frequency
        bounds.append(omega > 0)
    facts, false, tested = Facts([*derivation.given.get("assume", ()), *bounds]), [], 0
    for chain in (block for block in blocks_of(derivation) if isinstance(block, Chain)):
        before = _value(chain.first)
        for link in chain.links:
            after = _value(link.right)
            if before is not None and after is not None:
                shown = after
                if link.relation == "↔":
                    shown = normal_form(after, DISCRETE if discrete else CONTINUOUS, facts).transform()
                tested += 1
                if not _equal(before, shown, facts, discrete):
                    false.append((before, link.relation, after))
            before = after if after is not None or link.relation != "=" else before
    return false, tested


def assert_renders(item):
    assert max(map(len, item.text().splitlines())) <= 100
    assert item.text(ascii=True).isascii()
    latex = item.latex()
    assert "U+" not in latex  # a character that TeX has no command for
    assert re.sub(r"\\[{}]", "", latex).count("{") == re.sub(r"\\[{}]", "", latex).count("}")
    assert item.markdown().count("$") % 2 == 0
    ElementTree.fromstring(
        re.search("<body>.*</body>", item.html(figures=False), re.S)[0].replace("<details open>", "<details>")
    )
    assert json.loads(item.json())["version"] == 1


def assert_lawful(derivation):
    assert derivation.verify()
    assert derivation.steps[-1].title == "Check."
    assert all(step.latex().partition("\n")[2].strip() for step in derivation.steps)
    assert false_equalities(derivation)[0] == []
    assert_renders(derivation)


def method_of(task, method):
    """A task with one method takes no `method`."""
    return method if len(task.methods) > 1 else None


def spoiled(value):
    """The same kind of value, but wrong: no rescaling or reordering makes it right again."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, sp.Eq) and value.has(sp.core.function.AppliedUndef):
        return sp.Eq(value.lhs, 2 * value.rhs)
    if isinstance(value, str):
        return f"not {value}"
    if isinstance(value, sp.MatrixBase):
        if not value.cols:
            return sp.ImmutableMatrix.ones(value.rows, 1)
        if value.shape == (1, 1):
            return sp.ImmutableMatrix([int(value[0] == 0)])
        changed = sp.Matrix(value)
        changed[0, 0] = spoiled(changed[0, 0])
        changed[-1, 0] += sp.Rational(3, 11) * int(value.rows > 1)
        return changed.as_immutable()
    if isinstance(value, tuple):
        return (spoiled(value[0]), *value[1:])
    if isinstance(value, symctrl.StateSpace):
        return replace(value, A=spoiled(value.A))
    if isinstance(value, sp.logic.boolalg.Boolean) and not value.is_Symbol:
        return value.xreplace({x: x + 2**n + 1 for n, x in enumerate(sorted(value.free_symbols, key=str), 1)})
    if isinstance(value, sp.Piecewise) and isinstance(value.args[0].expr, sp.Tuple):  # a list by cases
        return sp.Piecewise(*((sp.Tuple(7, *own[1:]), where) for own, where in value.args), evaluate=False)
    value = sp.S(value)
    return -3 * value + sp.Rational(1, 7) * int(value == 0 or value.has(sp.Piecewise))

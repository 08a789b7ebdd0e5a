"""The inverse Z-transform."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_reads
from tests.tasks.strategies import polynomial_with, roots, seeded, small

z, k = sp.symbols("z k")


@seeded
@given(
    st.lists(roots, min_size=1, max_size=3),
    st.lists(small, min_size=1, max_size=2),
    st.sampled_from(["partial_fractions", "residues", "long_division"]),
)
def test_samples_follow_the_recursion(found, top, method):
    bottom = sp.Poly(polynomial_with(found, z), z).all_coeffs()
    inputs, samples = [*[0] * (len(bottom) - len(top)), *top, *[0] * 10], []
    for index in range(10):
        samples.append(inputs[index] - sum(a * y for a, y in zip(bottom[1:], samples[::-1], strict=False)))
    f = symctrl.inverse_z(sp.Poly(top, z).as_expr() / sp.Poly(bottom, z).as_expr(), method=method).result
    assert all(abs((f.subs(k, index) - sample).evalf(30, chop=True)) < 1e-20 for index, sample in enumerate(samples))


def test_typed_decimals_come_back_beside_the_exact_value():
    assert_reads(symctrl.inverse_z("z/(z-0.8)"), "Answer f[k] = (4/5)^k = (0.8)^k")


def test_a_term_stands_under_the_pair_that_it_uses():
    before_the_term = str(symctrl.inverse_z("(z+2)/(z^2-1)")).partition("(1/2)z/(z + 1) ↔")[0]
    assert before_the_term.rstrip().endswith("By the pair z/(z - p) ↔ p^k:")


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("in place of F(z)/z", "inverse_z", {"F": "1/(z-1/2)"}, ["f[k] = (1/2)^k"]),
        ("one step late", "inverse_z", {"F": "z/(z-3)"}, ["f[k] = 3^(k-1)"]),
        ("pole at z = 0", "inverse_z", {"F": "1/(z-3)"}, ["f[k] = 3^(k-1)"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


def test_a_parameter_called_s_leaves_the_figure_undrawn():
    assert "needs a value for s" in " ".join(symctrl.inverse_z("z/(z - s)").latex().split())

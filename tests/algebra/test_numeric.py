"""The comparison of values at a point."""

import pytest
import sympy as sp

from symctrl.algebra.numeric import NoValue, agree_at


def test_infinity_agrees_only_with_itself():
    assert agree_at(sp.oo, sp.oo, {})
    assert not agree_at(sp.oo, 1, {})
    assert not agree_at(sp.oo, -sp.oo, {})


def test_what_is_not_a_number_has_no_value():
    x = sp.Symbol("x")
    with pytest.raises(NoValue):
        agree_at(x * sp.log(x), 1, {x: 0})

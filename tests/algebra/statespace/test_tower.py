"""Towers of square roots."""

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.premises import Premises
from symctrl.algebra.statespace.tower import Tower


def test_a_root_that_lies_in_the_tower_is_not_adjoined():
    tower = Tower(Field([]), Premises(Facts()), 1000)
    two, three = tower.sqrt(tower.number(2)), tower.sqrt(tower.number(3))
    assert tower.expr(tower.sqrt(tower.number(5) - tower.number(2) * two * three)) == sp.sqrt(3) - sp.sqrt(2)
    assert len(tower.roots) == 2

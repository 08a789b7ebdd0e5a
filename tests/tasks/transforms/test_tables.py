"""The tables of pairs and rules."""

import pytest
import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.algebra.transforms.signals import normal_form
from symctrl.cli.main import main
from symctrl.tasks.transforms import pairs
from tests.tasks.helpers import value_at


@pytest.mark.parametrize(("time", "table"), [(CONTINUOUS, pairs.LAPLACE), (DISCRETE, pairs.Z)], ids=["laplace", "z"])
def test_every_pair_of_the_table_holds(time, table):
    values = dict(zip(sp.symbols("a p r n omega beta theta"), map(sp.Integer, (1, 2, 3, 2, 5, 1, 1)), strict=True))
    for key, pair in table.items():
        transform = normal_form(pair.signal.value().xreplace(values), time, Facts()).transform()
        assert value_at(transform, s=7, z=7) == pytest.approx(
            value_at(pair.transform.value().xreplace(values), s=7, z=7)
        ), key


def test_the_table_command_prints_and_saves(capsys, tmp_path):
    assert main(["table", "laplace"]) == main(["table", "Z"]) == 0
    printed = capsys.readouterr().out
    assert "s F(s) - f(0)" in printed
    assert "z/(z - p)" in printed
    assert main(["table", "z", "-o", str(tmp_path / "z.tex")]) == 0
    assert r"\frac{z}{z - p}" in (tmp_path / "z.tex").read_text().replace("dfrac", "frac")
    assert main(["table", "fourier"]) == 2
    assert "laplace, z" in capsys.readouterr().err

"""Figures show the right numbers, in every format, and say what they need where they cannot."""

import base64
import re
import sys
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy as sp
from matplotlib import pyplot
from scipy import signal

import symctrl
from symctrl.derivation.drawing import Plot
from symctrl.render.figures.export import figures_in
from symctrl.render.pdf import compile_latex
from symctrl.tasks.figures.portrait import linear_portrait
from tests.laws import TASKS


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    pyplot.close("all")


def drawings(derivation):
    return [figure.draw() for figure in figures_in(derivation.steps) if figure.draw]


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.name)
def test_each_figure_is_drawn_in_each_format(task):
    derivation = symctrl.solve(task.name, **task.example)
    found = drawings(derivation)
    pictures = re.findall("<svg.*?</svg>", derivation.html(), re.S)
    assert len(pictures) == derivation.latex().count(r"\begin{tikzpicture}") == len(found)
    assert all(ElementTree.fromstring(picture).tag.endswith("svg") for picture in pictures)
    assert "tikz" not in derivation.latex(figures=False)
    for panel in (panel for drawing in found if isinstance(drawing, Plot) for panel in drawing.panels):
        assert panel.x.low < panel.x.high
        assert panel.y.low < panel.y.high


def test_a_signal_is_drawn_where_scipy_has_it():
    (line,) = (
        line for line in symctrl.inverse_laplace("1/(s^2 + 0.2s + 4)").plot().axes[0].lines if len(line.get_xdata()) > 2
    )
    times = np.linspace(0, line.get_xdata()[-1], 50)
    expected = signal.impulse(([1], [1, 0.2, 4]), T=times)[1]
    assert np.allclose(np.interp(times, *line.get_data()), expected, atol=0.01)
    assert times[-1] > 40  # long enough to settle


def test_a_sequence_has_stems():
    (curve,) = drawings(symctrl.inverse_z("z/(z - 1/2)"))[0].panels[0].curves
    assert (curve.style, curve.points[:3]) == ("stems", ((0, 1), (1, 0.5), (2, 0.25)))


def test_poles_and_zeros_are_marked():
    marks = drawings(symctrl.poles_zeros("(s + 3)/(s^2 + 2s + 5)"))[0].panels[0].marks
    assert {(mark.shape, mark.at) for mark in marks} == {("zero", (-3, 0)), ("pole", (-1, 2)), ("pole", (-1, -2))}


def test_trajectories_follow_the_field():
    A = np.array([[0, 1], [-2, -1]])
    for curve in linear_portrait(sp.Matrix(A)).draw().panels[0].curves:
        for start, end in pairwise(np.array(curve.points)):
            move, field = end - start, A @ (start + end) / 2
            assert np.hypot(*start) < 0.2 or move @ field > 0.99 * np.hypot(*move) * np.hypot(*field)


def test_a_block_diagram_holds_the_coefficients():
    texts = [text.get_text() for text in symctrl.realize("(5s + 7)/(s^2 + 3s + 2)").plot().axes[0].texts]
    assert sorted(filter(None, texts)) == sorted(["1/s", "1/s", "−3", "−2", "5", "7", "u", "y", "x₁", "x₂"])


def test_parameters_need_values():
    derivation = symctrl.poles_zeros("1/(s + a)")
    assert "needs a value for a" in " ".join(derivation.text().split())
    with pytest.raises(symctrl.SymctrlError, match="a value for a"):
        derivation.plot()
    assert symctrl.poles_zeros("1/(s + a)", assume="a = 2").plot().axes
    with pytest.raises(symctrl.SymctrlError, match="no figure"):
        symctrl.det("[1 2; 3 4]").plot()


def test_without_matplotlib_the_derivation_is_complete(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "symctrl.render.figures.plotting", raising=False)
    derivation = symctrl.poles_zeros("1/(s + 2)")
    assert "needs matplotlib" in derivation.html()
    assert "tikzpicture" in derivation.latex()
    with pytest.raises(symctrl.SymctrlError, match="extra plot"):
        derivation.plot()


def test_jupyter_gets_svg():
    (picture,) = re.findall('svg\\+xml;base64,(.*?)"', symctrl.poles_zeros("1/(s + 2)")._repr_markdown_())
    assert base64.b64decode(picture).startswith(b"<svg")


def test_the_command_saves_a_plot(command, tmp_path):
    assert command("poles_zeros", "1/(s + 2)", "--plot", "map.png").status == 0
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
    refused = command("poles_zeros", "1/(s + 2)", "--plot", "map.docx")
    assert (refused.status, refused.out) == (2, "")
    assert "Figure" not in command("poles_zeros", "1/(s + 2)", "--no-figures").out


@pytest.mark.usefixtures("tex")
def test_a_fragment_compiles_without_tikz():
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\usepackage[T1]{fontenc}\begin{document}"
    pdf, _ = compile_latex(f"{preamble}\n{symctrl.poles_zeros('1/(s + 2)').latex()}\n\\end{{document}}")
    assert pdf.startswith(b"%PDF")


def test_a_pole_called_t_is_a_parameter_of_the_figure():
    assert "a value for t" in " ".join(symctrl.place(A="[1 2; 3 4]", B="[0; 1]", poles="-1, t").text().split())

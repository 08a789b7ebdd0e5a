"""Notation, files, and the page."""

import re

import pytest
import sympy as sp

import symctrl
from symctrl.derivation.blocks import table
from symctrl.derivation.step import step
from symctrl.render import pdf

COMPLEX = symctrl.jordan("[0 1; -5 -2]")


def test_notation_is_the_same_in_every_format():
    options = {"imaginary": "i", "brackets": "round"}
    assert all(part in COMPLEX.text(**options) for part in ("-1 + 2i", "⎛"))
    for written in (COMPLEX.latex(**options), COMPLEX.markdown(**options)):
        assert all(part in written for part in ("-1 + 2i", "pmatrix"))
        assert "bmatrix" not in written
    assert "<mn>2</mn><mi>i</mi>" in COMPLEX.html(**options)


def test_the_index_is_renamed_only_where_it_is_time():
    assert "f[n] = (1/2)^n" in symctrl.inverse_z("z/(z-1/2)").text(index="n")
    assert "e^(-kt)" in symctrl.inverse_laplace("1/(s+k)").text(index="n")


def test_decimals_are_marked_where_they_are_rounded():
    assert "(1/3) sin(3t) ≈ 0.333 sin(3t)" in symctrl.inverse_laplace("1/(s^2+9)").text(decimals=True, digits=3)
    assert "0.5" not in symctrl.inverse_laplace("1/(s+0.5)").text(decimals=False).partition("Solution")[2]


def test_a_wide_matrix_is_listed_entry_by_entry():
    assert "Φ₃₃(t) ≈" in symctrl.expm("[1 2 0; 0 -1 1; 1 0 -2]").text()


def test_a_fragment_names_its_packages():
    assert COMPLEX.steps[0].latex().startswith(r"% Needs \usepackage{amsmath,amssymb}")


def test_markdown_has_no_escapes_that_github_would_eat():
    formulas = re.findall(r"\$\$(.*?)\$\$", symctrl.routh("s^3+3s^2+2s+K").markdown() + COMPLEX._repr_markdown_(), re.S)
    assert formulas
    assert not any(re.search(r"\\[^A-Za-z]|[<>*]", formula) for formula in formulas)


def test_the_page_stands_alone():
    page = symctrl.routh("s^4+2s^3+3s^2+4s+5").html()
    assert not re.search(r"<script|<link|src=|href=|url\(", page)
    assert all(
        part in page for part in ("<math", "<details", "@media print", '<table class="ruled stub">', 'class="marked"')
    )


def test_a_symbols_name_stays_text():
    derivation = symctrl.expm([[sp.Symbol(r"<b>\input x")]])
    assert "<b>" not in derivation.html()
    assert r"\input" not in derivation.latex() + derivation.markdown()


def test_without_tex_the_error_says_what_to_do_and_the_old_file_stays(tmp_path, monkeypatch):
    target = tmp_path / "old.pdf"
    target.write_text("old")
    monkeypatch.setattr(pdf.shutil, "which", lambda name: None)
    with pytest.raises(symctrl.SymctrlError, match=r"Install TeX Live.*\.html, which needs nothing"):
        COMPLEX.save(target)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.pdf", "old")]


def test_tex_cannot_run_commands_or_run_for_ever(tex, tmp_path, monkeypatch):
    pdf.compile_latex(
        rf"\documentclass{{article}}\begin{{document}}x\immediate\write18{{touch {tmp_path}/ran}}\end{{document}}"
    )
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(pdf, "SECONDS", 1)
    with pytest.raises(symctrl.SymctrlError, match="did not finish"):
        pdf.compile_latex(r"\def\x{\x}\x")


def test_an_unknown_option_gets_a_suggestion():
    with pytest.raises(symctrl.SymctrlError, match="Did you mean digits"):
        COMPLEX.text(digit=3)


def test_a_sum_with_the_variable_in_an_exponent_is_printed():
    assert "s^s" in symctrl.sensitivity("K/(s^s + K)", parameter="K").text()


def test_a_fraction_over_a_fraction_is_bracketed_behind_its_sign():
    assert "-(3/4)/(z + 2)" in symctrl.inverse_z("-3z/(4(z + 2))").text()


def test_a_sum_behind_both_signs_is_bracketed():
    assert "±(√2 + √3)" in symctrl.eigen("[0 1; 5 + 2sqrt(6) 0]").text()


def test_a_fraction_ahead_of_a_factorial_sign_is_bracketed():
    assert "read as: (1/2)! = 2" in symctrl.check(work="(1/2)! = 2").text()


def test_the_index_and_the_imaginary_unit_give_way_to_a_parameter():
    assert "n^k" in symctrl.matrix_power("[n]").text(index="n")
    assert "eigenvalues = j + i, j - i" in symctrl.eigen("[j 1; -1 j]").text()


def test_the_names_of_roots_give_way_to_a_parameter():
    assert "r₁ = -p₁" in symctrl.poles_zeros("1/(s + p1)").text()
    assert "Σ[q(r) = 0] (1/(3r² + p)) e^(rt)" in symctrl.inverse_laplace("1/(s^3 + p s + 1)").text()
    assert "(p/(3r² + 2))/(s - r)" in symctrl.partial_fractions("p/(s^3 + 2s + 1)").text()


def test_what_is_said_of_named_roots_is_true():
    assert "no short closed form" not in symctrl.poles_zeros("1/(s^3 - 2)").text(width=200)
    assert "Call them p₁, …, p₇." in symctrl.poles_zeros("1/(s^7 + s + 1)").text(width=200)


def test_a_table_that_is_too_wide_keeps_the_places_of_its_empty_cells():
    wide = step("Title.", table([[10**40, None, 3, None]], ["a", "b", "c", "d"]))
    assert wide.text(width=40).endswith("–, 3")


def test_an_option_that_is_no_flag_is_refused():
    with pytest.raises(symctrl.SymctrlError, match="decimals must be True or False"):
        COMPLEX.text(decimals="no")

"""The `symctrl` command."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import symctrl
from symctrl.tasks import solving

A = "[0 1; -2 -3]"


def results(run):
    assert run.status == 0, run.err
    return json.loads(run.out)["results"]


def test_json_has_its_documented_keys(command):
    whole = json.loads(command("inverse-laplace", "-1/(s+a)", "--format", "json").out)
    assert list(whole) == ["version", "task", "method", "given", "results", "assumptions", "notes", "verified", "steps"]
    assert (whole["version"], whole["task"], whole["results"]) == (1, "inverse_laplace", {"f": "-exp(-a*t)"})
    assert list(whole["steps"][0]) == ["title", "text", "latex", "substeps"]


def test_values_that_start_with_a_minus_sign(command):
    run = command("transfer_function", "--A", "-a", "--B", "-1", "--C=-2", "--discrete", "--format", "json")
    assert results(run)["G"] == "2/(a + z)"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("A.txt", b"A = [0 1\n     -2.5 -3];\n"),
        ("A.csv", b"0,1\n-2.5,-3\n"),
        ("A.csv", "\ufeff0;1\r\n-2,5;-3\r\n\r\n".encode()),
        ("A.csv", 'sep=,\n"0","1"\n"-2,5","-3"\n'.encode("utf-16")),
        ("A.csv", "0\t1\n−2.5\t−3".encode("utf-16-le")),
        ("A.csv", "Matrice système,,\nx1,x2,\n0,1,\n–2.5,-3,\n,,\n".encode("cp1252")),
    ],
)
def test_a_matrix_from_a_file_as_people_save_it(command, name, content):
    Path(name).write_bytes(content)
    assert results(command("charpoly", f"@{name}", "--format", "json"))["charpoly"] == "s**2 + 3*s + 5/2"


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("(2)", "accounting"), ("NaN", "missing"), ("#DIV/0!", "missing"), ("", "empty cell"), ('"1,000"', "one way")],
)
def test_a_doubtful_cell_is_refused(command, cell, cause):
    Path("A.csv").write_text(f"{cell},1.5\n2,3\n")
    run = command("charpoly", "@A.csv")
    assert run.status == 2
    assert cause in run.err


@pytest.mark.parametrize("arguments", [["-"], [], ["--A", "-"]])
def test_a_value_from_standard_input(command, arguments):
    assert results(command("charpoly", *arguments, "--format", "json", stdin=b"2 0\n0 2\n"))["minpoly"] == "s - 2"


def test_detail_and_digits(command):
    answer, outline, full = (command("expm", A, "--detail", detail).out for detail in ("answer", "outline", "full"))
    assert len(answer) < len(outline) < len(full)
    assert "1.32471796" in command("eigen", "[0 1 0; 0 0 1; 1 1 0]", "--digits", "9").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["exmp", A], "Did you mean expm?"),
        (["expm", A, "--metod", "jordan"], "Did you mean --method?"),
        (["expm", "[0 1; -2 -3"], "^"),
        (["expm"], "A is missing"),
        (["expm", "@nowhere.csv"], "nowhere.csv"),
        (["expm", A, "--digits", "0"], "digits"),
        (["expm", A, "-o", "x.docx"], ".pdf"),
        (["expm", A, "-o", "nowhere/x.md"], "Cannot write"),
        (["check", "expm", A], "--answer"),
        (["check", "expm", A, "--work", "Phi = 1"], "name of a file"),
        (["expm", *A.split()], "in quotes"),
        (["expm", "-A", A], "Give A as --A"),
        (["place", f"A={A}", "B=[0; 1]"], "Give B as --B"),
        (["resolvent", A, "--discrete", "true"], "takes no value"),
        (["solve", "expm", A], "symctrl expm"),
    ],
)
def test_bad_input_exits_with_2(command, arguments, words):
    run = command(*arguments)
    assert (run.status, run.out) == (2, "")
    assert words in run.err


def test_a_file_without_its_sign_is_pointed_out(command):
    Path("A.csv").write_text("1,2\n3,4\n")
    assert "write @A.csv" in command("det", "A.csv").err


def test_a_comma_that_may_mark_thousands_gets_a_warning(command):
    Path("A.csv").write_text('"1,500",0\n0,2\n')
    run = command("det", "@A.csv", "--format", "json")
    assert (results(run)["det"], "thousands" in run.err) == ("3", True)


@pytest.mark.parametrize("words", [["det", "@mine.txt"], ["check", "--work", "mine.txt"]])
def test_the_output_never_replaces_an_input(command, words):
    Path("mine.txt").write_text("A = [1]")
    assert command(*words, "-o", "./mine.txt").status == 2
    assert Path("mine.txt").read_text() == "A = [1]"


def test_a_flag_can_be_set_to_false(command):
    assert results(command("transition_matrix", "k", "--no-discrete", "--format", "json"))["Phi"] == [["exp(k*t)"]]


def test_an_unverified_answer_is_flagged(command, monkeypatch):
    right = symctrl.inverse_laplace("1/s")
    monkeypatch.setattr(solving, "solve", lambda *_, **__: replace(right, results={"f": right.result * 2}))
    run = command("inverse_laplace", "1/s", "--detail", "answer")
    assert run.status == 1
    assert "FAILED" in run.out
    assert "FAILED" in run.err


@pytest.mark.parametrize(("answer", "status"), [("-1, -2", 0), ("1, 2", 1), ("det(sI - A) = (s+1)(s+2)", 3), ("", 2)])
def test_exit_status_of_a_check(command, answer, status):
    assert command("check", "eigen", A, "--answer", answer).status == status


def test_work_from_a_file_without_a_task(command):
    Path("work.txt").write_bytes("f(t) = t·e^(–t)\r\nf’(t) = e^(–t)\r\n".encode("cp1252"))
    verdict = json.loads(command("check", "--work", "work.txt", "--format", "json").out)
    assert (verdict["correct"], verdict["first_error"]) == (False, 2)
    assert [(line["status"], line["read"]) for line in verdict["lines"]][1] == ("wrong", ["f'(t) = e^(-t)"])


def test_a_console_that_is_not_utf8():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    run = subprocess.run([sys.executable, "-m", "symctrl", "expm", A], capture_output=True, env=environment, check=True)
    assert "det(sI - A) = s(s + 3) - (-1)(2) = s^2 + 3s + 2" in run.stdout.decode("ascii")


def test_other_libraries_are_not_imported():
    program = (
        "import sys, symctrl; str(symctrl.expm('1')); print({'numpy', 'scipy', 'control', 'yaml'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout == "set()\n"
    )


@pytest.mark.parametrize("words", [["--help"], ["expm", "--help"], ["--version"]])
def test_the_help_does_not_load_sympy(words):
    run = subprocess.run([sys.executable, "-X", "importtime", "-m", "symctrl", *words], capture_output=True, text=True)
    assert (run.returncode, "symctrl" in run.stdout, "sympy" in run.stderr) == (0, True, False)


def test_a_plot_does_not_replace_the_solution(command):
    run = command("poles_zeros", "1/(s + 1)", "-o", "x.pdf", "--plot", "./x.pdf")
    assert (run.status, "a file each" in run.err) == (2, True)

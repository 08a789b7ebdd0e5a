"""Every derivation compiles, and nothing runs past the margin."""

import pytest

import symctrl
from symctrl.render import formats, latex
from symctrl.render.pdf import compile_latex
from tests.benchmarks.workload import WORKLOAD
from tests.laws import TASKS, method_of
from tests.problems import PROBLEMS, SPECIAL

pytestmark = pytest.mark.usefixtures("tex")
PLAIN_ARTICLE = "\\documentclass{article}\\usepackage{amsmath,amssymb}\\usepackage[T1]{fontenc}\n\\begin{document}\n"


def derivations(task):
    for method in task.methods:
        for given in SPECIAL.get((task.name, method), [task.example]):
            yield symctrl.solve(task.name, method=method_of(task, method), **given)
    hard = [p["given"] for p in WORKLOAD if p["task"] == task.name and p["tier"] == "hard"]
    yield from (symctrl.solve(task.name, **given) for given in [*hard, *PROBLEMS.get(task.name, {}).values()])


def assert_compiles(source):
    pdf, log = compile_latex(source)
    assert pdf.startswith(b"%PDF")
    assert [line for line in log.splitlines() if line.startswith(("Overfull", "Missing character"))] == []


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.name)
def test_documents_and_fragments_fit(task):
    found = list(derivations(task))
    documents = (formats.file_text(derivation, "latex") for derivation in found)
    assert_compiles(
        latex.complete("\n".join(d.partition("\\begin{document}")[2].rpartition("\\end{")[0] for d in documents))
    )
    assert_compiles(PLAIN_ARTICLE + "\n\n".join(derivation.latex() for derivation in found) + "\n\\end{document}")


def test_whatever_a_writer_typed_stays_text():
    work = [
        r"\input{/etc/hostname} = 100 & ^^5c $ _ # ~ 漢 é ω",
        "f(t) = e^(-t) + " + " + ".join(["t/7"] * 60),
        "x = " + "9" * 300,
    ]
    assert_compiles(formats.file_text(symctrl.check("inverse_laplace", F="1/(s+1)", work=work), "latex"))


def test_accents_and_dashes_in_text_are_set():
    source = formats.file_text(symctrl.check(work=["x̂ = 1 – Ā", "θ̇ = ẋ + B̄ (Ștefan Nguyễn)"]), "latex")
    assert all(code in source for code in (r"\^{x}", r"$\dot{\theta}$", r"\.{x}", r"\={B}", r"\textendash"))
    assert "U+" not in source
    assert_compiles(source)

import io
import os
import shutil
import sys
from dataclasses import dataclass

import pytest

from symctrl.cli.main import main

pytest.register_assert_rewrite("tests.tasks.helpers")


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs `symctrl` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def tex():
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "needs pdflatex, such as Debian's texlive-latex-recommended"
        )

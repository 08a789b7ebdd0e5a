"""A command ends at its time limit, shows that it is alive, and stops at Ctrl-C."""

import os
import signal
import subprocess
import sys

import pytest

ALL_SYMBOLS = "[" + "; ".join(" ".join(f"a{i}{j}" for j in range(1, 7)) for i in range(1, 7)) + "]"


@pytest.mark.parametrize("words", [["expm", ALL_SYMBOLS], ["check", "expm", ALL_SYMBOLS, "--answer", "0"]])
def test_a_problem_that_explodes_ends_with_advice(command, words):
    run = command(*words, "--timeout", "0.5")
    assert (run.status, run.out) == (2, "")
    assert "ran out of time after 0.5 seconds" in run.err
    assert "36 (a11, " in run.err
    assert "--assume" in run.err


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "soon"])
def test_the_limit_must_be_a_time(command, seconds):
    assert "positive number" in command("expm", "1", "--timeout", seconds).err


def test_a_terminal_sees_progress_and_ctrl_c_ends_it():
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "symctrl", "expm", ALL_SYMBOLS],
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        shown = os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
    os.write(theirs, b".")
    assert b"Solving: " in shown
    assert process.returncode == 130
    assert b"Traceback" not in os.read(ours, 10_000)
    os.close(ours)
    os.close(theirs)

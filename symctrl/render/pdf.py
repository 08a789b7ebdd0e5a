"""LaTeX to PDF, by whichever TeX engine is installed."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from symctrl.errors import SymctrlError

SECONDS = 120
_QUIET = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
_ENGINES = {"pdflatex": _QUIET, "latexmk": ["-pdf", "-norc", *_QUIET], "tectonic": ["--untrusted", "--keep-logs"]}


def installed_engine() -> str | None:
    return next((name for name in _ENGINES if shutil.which(name)), None)


def compile_latex(source: str) -> tuple[bytes, str]:
    """The PDF, and TeX's log."""
    engine = installed_engine()
    if engine is None:
        raise SymctrlError(
            "A PDF needs TeX, and none of pdflatex, latexmk and tectonic was found. Install TeX Live, MacTeX or "
            "MiKTeX (on Debian and Ubuntu: texlive-latex-recommended), or save as .html, which needs nothing."
        )
    with tempfile.TemporaryDirectory(prefix="symctrl-") as folder:
        Path(folder, "solution.tex").write_text(source, encoding="utf-8")
        try:
            run = subprocess.run(
                [shutil.which(engine) or engine, *_ENGINES[engine], "solution.tex"],
                cwd=folder,
                env={**os.environ, "openin_any": "p", "openout_any": "p"},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise SymctrlError(f"{engine} did not finish in {SECONDS} seconds. Save as .html instead.") from None
        except OSError as error:
            raise SymctrlError(f"{engine} could not be started: {error.strerror}.") from None
        pdf, log_file = Path(folder, "solution.pdf"), Path(folder, "solution.log")
        log = (log_file.read_bytes() if log_file.exists() else run.stdout + run.stderr).decode("utf-8", "replace")
        if run.returncode or not pdf.exists():
            reason = next((line for line in log.splitlines() if line.startswith(("!", "error"))), "it gave no reason")
            raise SymctrlError(f"{engine} failed: {reason.lstrip('! ')} Save as .tex to look into it, or as .html.")
        return pdf.read_bytes(), log

"""The one door from data back up to the renderers."""

import os
from importlib import import_module
from typing import Any


class Printable:
    """Gives steps, derivations and verdicts their output formats.

    The options are the same in all formats: `detail` ("full", "outline" or "answer"), `digits`,
    `decimals`, `imaginary` ("j" or "i"), `brackets` ("square" or "round"), `index` ("k" or "n")
    and `figures` (False leaves them out).
    """

    def _render(self, form: str, options: dict[str, Any]) -> str:
        return str(import_module("symctrl.render.formats").render(self, form, **options))

    def text(self, **options: Any) -> str:
        """Unicode text for a terminal; `str()` gives the same.

        >>> import symctrl
        >>> print(symctrl.inverse_laplace("1/(s + 2)").text(detail="answer").splitlines()[-1].strip())
        f(t) = e^(-2t)
        """
        return self._render("text", options)

    def latex(self, **options: Any) -> str:
        r"""A LaTeX fragment to paste; its first line names the packages that it needs.

        >>> import symctrl
        >>> "e^{-2t}" in symctrl.inverse_laplace("1/(s + 2)").latex()
        True
        """
        return self._render("latex", options)

    def markdown(self, **options: Any) -> str:
        """Markdown with LaTeX formulas, for GitHub and Jupyter.

        >>> import symctrl
        >>> symctrl.inverse_laplace("1/(s + 2)").markdown().splitlines()[0]
        '## Inverse Laplace transform'
        """
        return self._render("markdown", options)

    def html(self, **options: Any) -> str:
        """A complete page with MathML formulas, which works offline.

        >>> import symctrl
        >>> "<math" in symctrl.inverse_laplace("1/(s + 2)").html()
        True
        """
        return self._render("html", options)

    def json(self, **options: Any) -> str:
        """JSON, as docs/output.md describes it.

        >>> import json, symctrl
        >>> json.loads(symctrl.inverse_laplace("1/(s + 2)").json())["results"]
        {'f': 'exp(-2*t)'}
        """
        return self._render("json", options)

    def save(self, path: str | os.PathLike[str], **options: Any) -> None:
        """Write a file, whole or not at all, in the format that its ending names.

        >>> import pathlib, tempfile, symctrl
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "problem.tex")
        ...     symctrl.expm("[0 1; -2 -3]").save(path)
        ...     path.read_text().splitlines()[-1][1:]
        'end{document}'
        """
        import_module("symctrl.render.formats").save(self, path, **options)

    def __str__(self) -> str:
        return self.text()

    def _repr_markdown_(self) -> str:
        return self._render("notebook", {})

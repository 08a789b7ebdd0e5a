"""The formats by name and by file ending."""

import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from symctrl.derivation.step import Step
from symctrl.derivation.style import Style
from symctrl.derivation.verdict import Verdict
from symctrl.errors import SymctrlError
from symctrl.render import as_json, document, html, latex, markdown
from symctrl.render.document import Document
from symctrl.render.files import write_whole
from symctrl.render.latex_text import escape
from symctrl.render.notation import Notation
from symctrl.render.text import TextWriter
from symctrl.render.text_math import to_ascii
from symctrl.render.writer import Writer

ENDINGS = {
    ".txt": "text",
    ".tex": "latex",
    ".pdf": "pdf",
    ".md": "markdown",
    ".html": "html",
    ".htm": "html",
    ".json": "json",
}
_WRITERS: dict[str, Callable[[Notation, Style], Writer]] = {
    "text": TextWriter,
    "markdown": markdown.MarkdownWriter,
    "notebook": markdown.NotebookWriter,
    "html": html.HtmlWriter,
}


def form_of(path: str | os.PathLike[str]) -> str:
    ending = Path(path).suffix.lower()
    if ending not in ENDINGS:
        raise SymctrlError(f"The ending of {os.fspath(path)} names no format. Use one of {', '.join(ENDINGS)}.")
    return ENDINGS[ending]


def writer_for(form: str, notation: Notation, style: Style, whole_page: bool = True) -> Writer:
    if form in ("latex", "pdf"):
        return latex.LatexWriter(notation, style, latex.PAGE_WIDTH if whole_page else latex.FRAGMENT_WIDTH)
    return _WRITERS[form](notation, style)


def document_of(item: Any, notation: Notation) -> Document:
    if isinstance(item, Verdict):
        return document.of_verdict(item, notation.detail)
    return document.of_derivation(item, notation.detail, notation.figures)


def json_of(item: Any, notation: Notation) -> dict[str, Any]:
    if isinstance(item, Verdict):
        return as_json.of_verdict(item, notation)
    return as_json.of_step(item, notation) if isinstance(item, Step) else as_json.of_derivation(item, notation)


def _body(item: Any, form: str, notation: Notation, whole_page: bool) -> tuple[str, str]:
    """A title and the rendered content."""
    if isinstance(item, Step):
        return item.title if form == "html" else "", writer_for(form, notation, item.style, whole_page).step(item)
    content = document_of(item, notation)
    return content.title, writer_for(form, notation, content.style, whole_page).document(content)


def render(item: Any, form: str, **options: Any) -> str:
    """A derivation, a step or a verdict as a string."""
    notation = Notation.of(options)
    if form == "title":
        writer = TextWriter(notation, item.style)
        return writer.inline(writer.run(item.heading))
    if form == "json":
        return json.dumps(json_of(item, notation), indent=2, ensure_ascii=notation.ascii)
    title, body = _body(item, form, notation, whole_page=False)
    if form == "html":
        return html.complete(title, body)
    return latex.fragment(body, whole=not isinstance(item, Step)) if form == "latex" else body


def bound_together(title: str, bodies: Sequence[str], form: str, notation: Notation) -> str:
    """Rendered documents as one complete file, under a common title if there is one."""
    if form == "html":
        heading = f"<h1>{html.escape(title)}</h1>\n" if title else ""
        return html.complete(title or "symctrl", heading + "\n".join(bodies))
    parts = [_main_heading(title, form, notation), *bodies] if title else bodies
    body = ("\n\n\n" if form == "text" else "\n\n").join(parts)
    return latex.complete(body) if form in ("latex", "pdf") else body + "\n"


def _main_heading(title: str, form: str, notation: Notation) -> str:
    if form == "text":
        shown = to_ascii(title) if notation.ascii else title
        return f"{shown}\n{'#' * len(shown)}"
    if form == "markdown":
        return f"# {markdown.escape(title)}"
    return f"\\begin{{center}}\\LARGE {escape(title)}\\end{{center}}"


def file_text(item: Any, form: str, **options: Any) -> str:
    """What goes into a file: for LaTeX and PDF, a complete document."""
    if form not in ("latex", "pdf"):
        return render(item, form, **options).rstrip("\n") + "\n"
    return latex.complete(_body(item, form, Notation.of(options), whole_page=True)[1])


def write(path: str | os.PathLike[str], text: str, form: str) -> None:
    if form == "pdf":
        from symctrl.render.pdf import compile_latex

        write_whole(path, compile_latex(text)[0])
    else:
        write_whole(path, text.encode("utf-8", "replace"))


def save(item: Any, path: str | os.PathLike[str], **options: Any) -> None:
    form = form_of(path)
    write(path, file_text(item, form, **options), form)

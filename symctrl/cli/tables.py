"""`symctrl table`: the transform pairs and rules."""

from collections.abc import Sequence

from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.cli import options
from symctrl.cli.destination import Destination
from symctrl.cli.parser import Parser
from symctrl.derivation.blocks import say
from symctrl.derivation.blocks import table as rows
from symctrl.derivation.display import joined, name, signal_name
from symctrl.derivation.style import Style
from symctrl.errors import SymctrlError
from symctrl.render import formats
from symctrl.render.document import Document, Section
from symctrl.render.notation import Notation
from symctrl.tasks.givens import chosen
from symctrl.tasks.transforms import pairs

_TABLES = {"laplace": CONTINUOUS, "z": DISCRETE}


def _document(time: Time) -> Document:
    header = [signal_name("f", None, time.variable, time.discrete), name("F", None, time.frequency)]
    rules = pairs.Z_RULES if time.discrete else pairs.LAPLACE_RULES
    start = "" if time.discrete else " Values at 0 are those just before any impulse or jump there."
    convention = say(f"The transform is one-sided: signals are taken for {{}}.{start}", joined("≥", time.variable, 0))
    period = say("{} is the transform of the first period alone.", name("F_1", None, time.frequency))
    pair_rows = [(pair.signal, pair.transform) for pair in pairs.pairs_of(time).values()]
    rule_rows = [(key, rule.signal, rule.transform) for key, rule in rules.items()]
    sections = (
        Section("Pairs", (convention, rows(pair_rows, header))),
        Section("Rules", (rows(rule_rows, ["rule", "signal", "transform"], stub=True), period)),
    )
    return Document(f"{'Z' if time.discrete else 'Laplace'} transforms", sections, Style(time.discrete))


def table(arguments: Sequence[str]) -> int:
    parser = Parser("table", "Prints the pairs and the rules that the steps quote.")
    parser.add_argument("which", metavar="laplace|z", help="the transform")
    options.add_output(parser, forms=[form for form in options.FORMS if form != "json"])
    parsed = parser.read(arguments)
    content = _document(_TABLES[chosen("The table", parsed["which"], tuple(_TABLES))])
    destination = Destination.of(parsed)
    if destination.form == "json":
        raise SymctrlError("A table cannot be written as JSON. Use text, LaTeX, PDF, Markdown or HTML.")
    notation = Notation.of(destination.options)
    body = formats.writer_for(destination.form, notation, content.style).document(content)
    destination.deliver(formats.bound_together("", [body], destination.form, notation))
    return 0

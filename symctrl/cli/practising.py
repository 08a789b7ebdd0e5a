"""`symctrl practice`."""

from collections.abc import Sequence

from symctrl.cli import console
from symctrl.cli.parser import Parser
from symctrl.errors import SymctrlError
from symctrl.exercises.catalog import EXERCISES
from symctrl.exercises.making import new_seed
from symctrl.exercises.sheet import series, sheet_text
from symctrl.render.files import write_whole
from symctrl.render.formats import ENDINGS

_COUNT, _MOST = 5, 200
_EXAMPLE = """\
example:
  symctrl practice routh --count 8 --seed 1 -o routh.yaml
  symctrl sheet routh.yaml --problems-only -o handout.pdf
  symctrl sheet routh.yaml -o solutions.pdf"""


def practice(arguments: Sequence[str]) -> int:
    levels = (f"  {name}: {', '.join(level.name for level in one.levels)}" for name, one in EXERCISES.items())
    epilog = "\n".join(["tasks, and their levels from 1 on:", *levels, "", _EXAMPLE])
    parser = Parser("practice", "Write a problem sheet of practice problems with tidy answers.", epilog)
    parser.add_argument("task", metavar="TASK", help="one of those below")
    parser.add_argument("--count", type=int, default=_COUNT, metavar="N", help=f"how many problems (default {_COUNT})")
    parser.add_argument(
        "--seed", type=int, metavar="S", help="the same seed gives the same sheet; by default a new one"
    )
    parser.add_argument("--level", metavar="LEVEL", help="a number or a name; by default the levels rise")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the sheet, which is YAML, here")
    parsed = parser.read(arguments)
    target = parsed["output"]
    if not 1 <= parsed["count"] <= _MOST:
        raise SymctrlError(f"--count must be from 1 to {_MOST}.")
    if target and target.lower().endswith(tuple(ENDINGS.keys() - {".txt"})):
        raise SymctrlError(f"A sheet is YAML. Write it to a .yaml file, then run: symctrl sheet FILE -o {target}")
    seed = new_seed() if parsed["seed"] is None else parsed["seed"]
    text = sheet_text(series(parsed["task"], parsed["count"], seed, parsed["level"]))
    if target in (None, "-"):
        console.show(text)
    else:
        write_whole(target, text.encode())
    return 0

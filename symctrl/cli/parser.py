"""argparse, fit for formulas as values, and with messages that say what to type instead."""

import argparse
import re
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
from typing import Any, NoReturn

from symctrl.errors import SymctrlError, is_misspelt, suggestion

GIVEN = "given "  # ahead of the keys under which givens are parsed, so that none meets an option of that name
_SHIELD = " \0"  # ahead of a value, so that argparse does not take it for an option


class Parser(argparse.ArgumentParser):
    """Takes a value that starts with a minus sign, such as -s/(s+1), for a value.

    `takes_further` says whether an option that was not declared may be a given.
    """

    def __init__(self, command: str, description: str, epilog: str = "") -> None:
        super().__init__(
            f"symctrl {command}",
            description=description,
            epilog=epilog,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        self.takes_further: Callable[[str], bool] = lambda key: False

    @property
    def option_names(self) -> Collection[str]:
        return self._option_string_actions.keys()

    def error(self, message: str) -> NoReturn:
        raise SymctrlError(f"{message.replace(_SHIELD, '')}. See {self.prog} --help.")

    def read(self, arguments: Sequence[str]) -> dict[str, Any]:
        shielded = []
        for argument in (argument for argument in arguments if argument != "--"):
            option = argument.partition("=")[0]
            if option.startswith("--") and option not in self.option_names:
                self._meet_unknown(option)
            is_value = argument.startswith("-") and option not in self.option_names
            shielded.append(_SHIELD + argument if is_value else argument)
        parsed, extra = self.parse_known_intermixed_args(shielded)
        if extra:
            self.error(f"unrecognized arguments: {' '.join(extra)}. {self._advice(arguments)}")
        return {key: _unshielded(value) for key, value in vars(parsed).items()}

    def _meet_unknown(self, option: str) -> None:
        key = option.removeprefix("--")
        if self.takes_further(key) and not is_misspelt(key, (name[2:] for name in self.option_names)):
            self.add_argument(option, dest=GIVEN + key, action="append", help=argparse.SUPPRESS)
        elif re.fullmatch(r"--[A-Za-z][\w-]*", option):
            hint = suggestion(option, self.option_names) or f" See {self.prog} --help."
            raise SymctrlError(f"{self.prog} has no option {option}.{hint}")

    def _advice(self, arguments: Sequence[str]) -> str:
        """On arguments that are left over."""
        for argument, following in pairwise([*arguments, ""]):
            if argument.startswith("--") and following.lower() in ("true", "false"):
                return f"The option {argument} takes no value"
        named = (re.match(r"-(\w+)$|(\w+)=", argument) for argument in reversed(arguments))
        for name in (match[1] or match[2] for match in named if match):
            if f"--{name}" in self.option_names:
                return f'Give {name} as --{name} "..."'
        return 'Put a value that holds blanks or brackets in quotes, as in "[0 1; -2 -3]"'


def _unshielded(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_unshielded, value))
    return value.removeprefix(_SHIELD) if isinstance(value, str) else value

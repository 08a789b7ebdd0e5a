"""Writing a file whole or not at all."""

import os
import secrets
from pathlib import Path

from symctrl.errors import SymctrlError


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".symctrl-{secrets.token_hex(6)}.part")
    try:
        if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
            target.write_bytes(content)
            return
        try:
            partial.write_bytes(content)
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise SymctrlError(f"Cannot write {os.fspath(path)}: {error.strerror}.") from None

"""Finds the `nomasim` command, and writes its arguments."""

import json
import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from ._version import __version__
from .errors import CommandError, InputError

_ADVICE = "install it with npm, or set NOMASIM to the command or to its dist/cli/main.js"


def find_command() -> tuple[str, ...]:
    """The words that start a command of this package's version."""
    name = os.path.expanduser(os.environ.get("NOMASIM") or "nomasim")
    is_script = name.endswith(".js")
    path = name if is_script else shutil.which(name)
    if path is None or not os.path.isfile(path):
        where = f"NOMASIM names {name}, which is not a command" if os.environ.get("NOMASIM") else None
        raise CommandError(f"{where or 'there is no nomasim on the PATH'}; {_ADVICE}")
    command: tuple[str, ...] = (os.path.abspath(path),)
    if is_script:
        node = shutil.which("node")
        if node is None:
            raise CommandError(f"{name} needs Node.js, and there is no node on the PATH")
        command = (node, *command)
    _check_version(command)
    return command


@cache
def _check_version(command: tuple[str, ...]) -> None:
    try:
        asked = subprocess.run([*command, "--version"], stdin=subprocess.DEVNULL, capture_output=True, text=True)
    except OSError as error:
        raise CommandError(f"{command[-1]} does not start: {error}") from None
    if asked.returncode != 0:
        raise CommandError(f"{command[-1]} does not start: {asked.stderr.strip()}")
    if asked.stdout.strip() != __version__:
        raise CommandError(
            f"the Python package is version {__version__}, but {command[-1]} is version {asked.stdout.strip()}; "
            "pip install the python folder that came with the command, or set NOMASIM to a matching command"
        )


def hand_over(command: Sequence[str], arguments: Sequence[str]) -> tuple[list[str], str]:
    """What to start, and the line of ASCII that then gives it the arguments on its standard input.

    On Windows the command is a batch file, so cmd.exe would act on a `>`, `&` or `%` in its command line.
    """
    return [*command, "--arguments-on-stdin"], json.dumps([os.fspath(one) for one in arguments]) + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError("it is not a number, text, list or dict")


def as_json(name: str, value: Any) -> str:
    """JSON is also YAML, so the command reads it as it would the scenario's own text."""
    try:
        return json.dumps(value, default=_plain, allow_nan=False, ensure_ascii=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} cannot be {value!r}: {error}") from None


def set_flags(changes: Mapping[str, Any] | None) -> list[str]:
    if changes is not None and not isinstance(changes, Mapping):
        raise InputError(f'set must be a dict, such as {{"cell.channels": 30}}, not {changes!r}')
    return [f"--set={key}={as_json(key, value)}" for key, value in (changes or {}).items()]

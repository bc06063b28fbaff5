"""Runs a scenario with the command, and reads its tables."""

import contextlib
import json
import os
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any, cast

from tqdm import tqdm

from ._command import find_command, hand_over, set_flags
from .errors import InputError, NomasimWarning, RunError
from .results import Results

_BAD_INPUT = 2
_PROGRESS = re.compile(r"progress: (\d+)/(\d+)$")
_FAILURE = re.compile(r"error: |[\d,]+ runs? failed, and will be tried again")
_PATIENCE_S = 10


def run(
    scenario: str | os.PathLike[str],
    *,
    set: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    strategies: Sequence[str | os.PathLike[str]] = (),
    seed: int | None = None,
    replications: int | None = None,
    jobs: int | None = None,
    timeout: str | None = None,
    fresh: bool = False,
    report: bool = True,
    progress: bool = True,
    flags: Sequence[str] = (),
) -> Results:
    """Does what `nomasim run` does, and returns the tables. `flags` are any others of that command."""
    if isinstance(strategies, str | os.PathLike) or isinstance(flags, str):
        raise InputError('strategies and flags are lists, such as strategies=["anneal"]')
    valued = {"out": out, "seed": seed, "replications": replications, "jobs": jobs, "timeout": timeout}
    switches = {"--fresh": fresh, "--no-report": not report, "--progress-lines": progress, "--quiet": not progress}
    arguments = [
        *set_flags(set),
        *(f"--strategy={os.fspath(strategy)}" for strategy in strategies),
        *(f"--{name}={value}" for name, value in valued.items() if value is not None),
        *(name for name, wanted in switches.items() if wanted),
        *flags,
    ]
    code, printed, failure, notes = _call(["run", "--json", *arguments, "--", os.fspath(scenario)])
    for note in notes:
        warnings.warn(note, NomasimWarning, stacklevel=2)
    if code == _BAD_INPUT:
        raise InputError(failure)
    # A plug-in may have written to standard output before the results.
    start = printed.rfind('{\n  "name":')
    results = Results(json.loads(printed[start:])["out"]) if start >= 0 and code in (0, 1) else None
    if code == 0 and results is not None:
        return results
    error = RunError(failure or f"nomasim ended with exit code {code}, and gave no results")
    error.results = results
    raise error


def _call(arguments: list[str]) -> tuple[int, str, str, list[str]]:
    """The exit code, the standard output, what went wrong, and the warnings."""
    command, line = hand_over(find_command(), arguments)
    # A `.py` strategy then runs on this interpreter, even where its environment was never activated.
    environment = {"NOMASIM_PYTHON": sys.executable, **os.environ}
    with (
        tempfile.TemporaryFile() as output,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            env=environment,
            encoding="utf-8",
            errors="replace",
        ) as child,
    ):
        try:
            # If it has died already, its standard error says why.
            with contextlib.suppress(OSError), cast(IO[str], child.stdin) as pipe:
                pipe.write(line)
            # Or `communicate` would flush the closed pipe.
            child.stdin = None
            failure, notes = _follow(child.stderr or ())
            child.wait()
        except BaseException:
            # Asked first, so that it keeps the finished runs and cancels a Slurm job.
            child.terminate()
            try:
                child.communicate(timeout=_PATIENCE_S)
            finally:
                child.kill()
            raise
        output.seek(0)
        return child.returncode, output.read().decode(errors="replace"), failure, notes


def _follow(lines: Iterable[str]) -> tuple[str, list[str]]:
    """Shows progress and whatever plug-ins print, and keeps back the failure and the warnings."""
    failure: list[str] = []
    notes: list[str] = []
    bar = None
    try:
        for line in (line.rstrip("\n") for line in lines):
            if counts := _PROGRESS.match(line):
                if bar is None:
                    bar = tqdm(total=int(counts[2]), unit="run")
                bar.total = int(counts[2])
                bar.update(int(counts[1]) - bar.n)
            elif line.startswith("warning: "):
                notes.append(line.removeprefix("warning: "))
            elif _FAILURE.match(line):
                failure.append(line.removeprefix("error: "))
            else:
                if failure:
                    failure.append(line)
                if not (failure and line.startswith(" ")):
                    tqdm.write(line, file=sys.stderr)
    finally:
        if bar is not None:
            bar.close()
    return "\n".join(failure), list(dict.fromkeys(notes))

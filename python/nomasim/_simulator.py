"""The child process that steps episodes; src/cli/commands/episodes.ts is the other side."""

import contextlib
import os
import subprocess
import warnings
import weakref
from collections.abc import Mapping, Sequence
from typing import IO, Any, cast

from numpy.typing import ArrayLike

from ._wire import Arrays, Header, read_frame, write_frame
from .errors import InputError, NomasimWarning, RunError

_PATIENCE_S = 2


def _end(child: "subprocess.Popen[bytes]") -> None:
    for pipe in (child.stdin, child.stdout):
        with contextlib.suppress(OSError):
            cast(IO[bytes], pipe).close()
    child.terminate()
    try:
        child.wait(_PATIENCE_S)
    except subprocess.TimeoutExpired:
        child.kill()
        child.wait()


class Simulator:
    """It ends when it is closed or collected, and by itself when its input closes because Python has died."""

    def __init__(self, command: Sequence[str], arguments: str, folder: str, warned: set[str]) -> None:
        # In a session of its own, or a Ctrl-C between two steps would end it.
        self._child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=folder, start_new_session=True
        )
        self._input = cast(IO[bytes], self._child.stdin)
        self._output = cast(IO[bytes], self._child.stdout)
        self._warned = warned
        self._end = weakref.finalize(self, _end, self._child)
        _STARTED.add(self)
        # If it has died already, the first request says so.
        with contextlib.suppress(OSError):
            self._input.write(arguments.encode())

    @property
    def running(self) -> bool:
        return self._end.alive

    def ask(self, header: Mapping[str, Any], arrays: Mapping[str, ArrayLike] | None = None) -> tuple[Header, Arrays]:
        try:
            write_frame(self._input, header, arrays)
            reply, columns = read_frame(self._output)
        except (EOFError, OSError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(_PATIENCE_S)
            self.close()
            code = self._child.returncode
            if header["type"] == "open" and code == 2:
                raise InputError("nomasim refused its arguments; its message is on standard error") from None
            raise RunError(f"the simulator has ended with exit code {code}; reset() starts another") from None
        except BaseException:
            # After a Ctrl-C, the reply that is under way would be taken for that of the next request.
            self.close()
            raise
        for message in reply["warnings"]:
            if message not in self._warned:
                self._warned.add(message)
                warnings.warn(message, NomasimWarning, stacklevel=4)
        if "error" in reply:
            raise (InputError if reply["isInput"] else RunError)(reply["error"])
        return reply, columns

    def close(self) -> None:
        self._end()

    def disown(self) -> None:
        """After a fork, the process is the parent's. A copy of its pipes would keep it alive, and mix up its frames."""
        if not self._end.detach():
            return
        # Replaced and not closed: another of the parent's threads may have held the streams' locks at the fork.
        with open(os.devnull, "r+b") as nothing:
            for pipe in (self._input, self._output):
                os.dup2(nothing.fileno(), pipe.fileno(), inheritable=False)
        self._child.returncode = 0


_STARTED: "weakref.WeakSet[Simulator]" = weakref.WeakSet()


def _disown_all() -> None:
    for simulator in _STARTED:
        simulator.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)

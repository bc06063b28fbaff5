"""The files that a policy opens; src/plugins/opened-files.ts is the other side."""

from __future__ import annotations

import os
import sys
from typing import Any

_LOADER = "importlib._bootstrap"


def _stamp(path: str) -> str:
    """The size and the time of the last write, in ns; empty for a missing file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return ""
    return f"{status.st_size},{status.st_mtime_ns}"


class OpenedFiles:
    """Notes, from its making on, what Python's audit events (PEP 578) show to be read, listed or written."""

    def __init__(self) -> None:
        self._files: dict[str, dict[str, Any]] = {}
        sys.addaudithook(self._audit)

    def _audit(self, event: str, details: tuple[Any, ...]) -> None:
        if event == "os.rename":
            self._note(details[1], reads=False, writes=True)
        elif event == "sqlite3.connect":
            self._note(details[0], reads=True, writes=False)
        elif event in ("open", "os.listdir", "os.scandir"):
            # An import lists folders and reads compiled files. It is the module's source that counts.
            caller = sys._getframe().f_back
            if caller and _LOADER in caller.f_code.co_filename:
                return
            flags = details[2] if event == "open" else 0
            reads, writes = not flags & (os.O_WRONLY | os.O_TRUNC), bool(flags & (os.O_WRONLY | os.O_RDWR))
            self._note("." if details[0] is None else details[0], reads=reads, writes=writes)

    def _note(self, given: object, *, reads: bool, writes: bool) -> None:
        if not isinstance(given, (str, bytes, os.PathLike)):
            return
        path = os.path.abspath(os.fsdecode(given))
        if path not in self._files:
            self._files[path] = {"stamp": _stamp(path), "written": writes} if reads else {"written": True}
        self._files[path]["written"] |= writes

    def report(self) -> dict[str, dict[str, Any]]:
        """By absolute path, with the sources of the imported modules, and without Python's own library."""
        for module in list(sys.modules.values()):
            self._note(getattr(module, "__dict__", {}).get("__file__"), reads=True, writes=False)
        library = os.path.join(os.path.dirname(os.__file__), "")
        return {path: use for path, use in list(self._files.items()) if not path.startswith(library)}

"""A user's policy file: what it declares, and how it is loaded."""

from __future__ import annotations

import inspect
import json
import os
import sys
import types
from collections.abc import Callable, Iterator
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from typing import Any, cast

import numpy as np

#: The module of a policy whose file's name is taken, or has a dot in it.
_RENAMED = "_policy"
_FILE_VARIABLE = "NOMASIM_POLICY_FILE"


class RenamedPolicyFinder:
    """Lets a worker process import such a policy, as it must to unpickle the policy's functions."""

    @staticmethod
    def find_spec(name: str, *_: object) -> ModuleSpec | None:
        return spec_from_file_location(name, os.environ[_FILE_VARIABLE]) if name == _RENAMED else None


class _Options(dict[str, Any]):
    """Notes which options are read. Going through them all, as `**options` does, reads them all."""

    def __init__(self, given: dict[str, Any]) -> None:
        super().__init__(given)
        self.unread = set(given)

    def __getitem__(self, key: str) -> Any:
        self.unread.discard(key)
        return super().__getitem__(key)

    def get(self, key: str, default: Any = None) -> Any:
        self.unread.discard(key)
        return super().get(key, default)

    def pop(self, key: str, *default: Any) -> Any:
        self.unread.discard(key)
        return super().pop(key, *default)

    def setdefault(self, key: str, default: Any = None) -> Any:
        self.unread.discard(key)
        return super().setdefault(key, default)

    def __iter__(self) -> Iterator[str]:
        self.unread.clear()
        return super().__iter__()

    def items(self) -> Any:
        self.unread.clear()
        return super().items()

    def values(self) -> Any:
        self.unread.clear()
        return super().values()


class PolicyFile:
    """Runs the file in its own folder, which is also where its imports are looked for first.

    Each cell of a network has one, so that no cell meets another's globals, in the file or in the modules beside it.
    """

    def __init__(self, file: str, earlier: PolicyFile | None = None) -> None:
        self.folder = Path(file).parent
        self.options = _Options({})
        #: Its own modules, once a later cell has set them aside, and the names of those that were there before any.
        self.modules: dict[str, types.ModuleType] = {}
        self.foreign: set[str] = earlier.foreign if earlier else set(sys.modules)
        if earlier:
            earlier._note_modules()
            for name in earlier.modules:
                del sys.modules[name]
        else:
            sys.path.insert(0, str(self.folder))
        os.chdir(self.folder)
        sys.argv[:] = [file]
        stem = Path(file).stem
        module = types.ModuleType(_RENAMED if stem in sys.modules or "." in stem else stem)
        os.environ[_FILE_VARIABLE] = file
        module.__file__ = file
        sys.modules[module.__name__] = module
        self.names = vars(module)
        code = compile(Path(file).read_bytes(), file, "exec", dont_inherit=True)
        exec(code, self.names)  # noqa: S102 - running the user's file is the purpose
        if not any(callable(self.names.get(name)) for name in ("create", "regroup")):
            raise ValueError("a policy must define regroup(cell), or create(options, rng) that returns such a function")
        if earlier:
            self._note_modules()

    def _note_modules(self) -> None:
        for name in set(sys.modules) - self.foreign:
            path = Path(str(getattr(sys.modules[name], "__dict__", {}).get("__file__")))
            if path.suffix == ".py" and self._is_own(path):
                self.modules[name] = sys.modules[name]

    def _is_own(self, path: Path) -> bool:
        inside = self.folder in path.parents and "site-packages" not in path.parts[len(self.folder.parts) :]
        return inside and not (self.folder in Path(sys.prefix).parents and Path(sys.prefix) in path.parents)

    def activate(self) -> None:
        """Makes this cell's modules the ones that an import or a pickle finds."""
        sys.modules.update(self.modules)

    def _declared(self) -> tuple[list[str], dict[str, Any] | None]:
        files, defaults = self.names.get("FILES", []), self.names.get("OPTIONS")
        if not isinstance(files, (list, tuple)) or not all(isinstance(one, (str, Path)) for one in files):
            raise ValueError('FILES must be a list of paths, such as ["weights.npz"]')
        if defaults is not None and not (isinstance(defaults, dict) and "create" in self.names):
            raise ValueError("OPTIONS must be a dict of defaults, and goes with create(options, rng)")
        return [str(self.folder / one) for one in files], defaults

    def describe(self) -> dict[str, Any]:
        files, defaults = self._declared()
        paths = {key: str(self.folder / value) for key, value in (defaults or {}).items() if isinstance(value, Path)}
        declared = None if defaults is None else {**defaults, **paths}
        try:
            json.dumps(declared, allow_nan=False)
        except (TypeError, ValueError):
            raise ValueError(
                "a default in OPTIONS must be a Path, or what JSON can hold; for infinity use None"
            ) from None
        return {
            "files": files,
            "defaults": declared if "create" in self.names else {},
            "paths": list(paths),
            "schedules": self.names.get("SCHEDULES") is True,
            "description": " ".join(str(self.names.get("__doc__") or "").strip().split("\n\n")[0].split()),
        }

    def create(
        self, options: dict[str, Any], rng: np.random.Generator, replication: int, cell_index: int
    ) -> Callable[..., Any]:
        if "create" not in self.names:
            return cast(Callable[..., Any], self.names["regroup"])
        for key, default in self.names.get("OPTIONS", {}).items():
            if isinstance(default, Path):
                options[key] = Path(options[key])
            elif isinstance(default, float):
                options[key] = float(options[key])
        self.options = _Options(options)
        if "OPTIONS" in self.names:
            self.options.unread.clear()
        create = self.names["create"]
        offered = {"replication": replication, "cell_index": cell_index}
        more = {name: value for name, value in offered.items() if name in inspect.signature(create).parameters}
        regroup = create(self.options, rng, **more)
        if not callable(regroup):
            raise TypeError("create must return a function of the cell")
        return cast(Callable[..., Any], regroup)

    def close(self) -> None:
        """Calls the file's `close`."""
        self.activate()
        if callable(self.names.get("close")):
            self.names["close"]()

"""Gives `Env` an id in Gymnasium, without making a policy or a reader of results import Gymnasium."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

ENV_ID = "nomasim/Cell-v0"


def _register(gymnasium: ModuleType) -> None:
    # A user's own gymnasium.py has no registry.
    if hasattr(gymnasium, "registry") and ENV_ID not in gymnasium.registry:
        gymnasium.register(ENV_ID, entry_point="nomasim:Env")


class _AfterGymnasium:
    """Finds Gymnasium as the other finders would, and has its import end with `_register`."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != "gymnasium":
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (finder.find_spec(name, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec = next(filter(None, specs), None)
        if spec is None or spec.loader is None:
            return spec
        load = spec.loader.exec_module

        def load_and_register(module: ModuleType) -> None:
            load(module)
            if module.__name__ == name:
                _register(module)

        spec.loader.exec_module = load_and_register  # type: ignore[method-assign]
        return spec


def register() -> None:
    """Now if Gymnasium is loaded, or else as soon as it is."""
    if sys.modules.get("gymnasium"):
        _register(sys.modules["gymnasium"])
    else:
        sys.meta_path.insert(0, _AfterGymnasium())

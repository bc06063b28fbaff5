"""The nomasim simulator from Python. It drives the `nomasim` on the PATH, or the one that NOMASIM names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _registry
from ._version import __version__
from .errors import CommandError, InputError, NomasimError, NomasimWarning, RunError

if TYPE_CHECKING:
    from ._built_in import built_in
    from .agent import as_policy
    from .campaign import run
    from .env import Env, default_reward
    from .results import Results

__all__ = [
    "CommandError",
    "Env",
    "InputError",
    "NomasimError",
    "NomasimWarning",
    "Results",
    "RunError",
    "__version__",
    "as_policy",
    "built_in",
    "default_reward",
    "run",
]

_registry.register()

# Loaded on first use, so that a policy needs numpy alone, and does not wait for pandas or gymnasium.
_MODULES = {
    "built_in": "_built_in",
    "as_policy": "agent",
    "run": "campaign",
    "Env": "env",
    "default_reward": "env",
    "Results": "results",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module 'nomasim' has no attribute {name!r}")
        return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__

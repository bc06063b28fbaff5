"""What the package raises and warns."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .results import Results


class NomasimError(Exception):
    """The base of the errors below."""


class InputError(NomasimError, ValueError):
    """A scenario, an option or an action is wrong."""


class CommandError(NomasimError):
    """The `nomasim` command is missing, or its version is not this package's."""


class RunError(NomasimError):
    """A run failed. After `run`, `results` holds the tables of the runs that did finish, if there are any."""

    results: "Results | None" = None


class NomasimWarning(UserWarning):
    """A way in which the set-up or the figures may mislead."""

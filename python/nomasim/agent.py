"""Turns a cell into an agent's observation, and its action into an answer. `Env` and `as_policy` share this code."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .cell import Cell, Floats, Ints
from .errors import InputError, NomasimWarning

Observation = dict[str, NDArray[Any]]

MAX_USERS = 64
#: Gains are clipped to this many dB either way, so that a gain of 0 is finite too.
GAIN_LIMIT_DB = 400.0


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least}, not {value!r}")
    return int(value)


def row_count(max_users: int | None) -> int:
    return MAX_USERS if max_users is None else whole_number("max_users", max_users, 1)


class Rows:
    """Gives each user of one run a row, which it keeps while it stays. A newcomer takes the first free one."""

    def __init__(self, max_users: int | None, channels: int, max_group_size: float) -> None:
        self.max_users = row_count(max_users)
        #: Users may go without a row only under a number that was asked for.
        self._may_overflow = max_users is not None
        self.channels = channels
        self.max_group_size = max_group_size
        #: Users in the last observation for whom there was no row.
        self.without_row = 0
        #: Users whom the last action put in a group that was full.
        self.refused = 0
        self._warned = False
        self._ids: list[str] = []
        self._row_of: dict[str, int] = {}
        # The users who have a row, as positions in the cell, with their rows and their present channels.
        self._users = self._rows = self._held = np.zeros(0, dtype=np.int64)

    def ids(self) -> list[str | None]:
        """The user in each row."""
        user_in = {row: user for user, row in self._row_of.items()}
        return [user_in.get(row) for row in range(self.max_users)]

    def observe(self, ids: Sequence[str], gains: Floats, rates: Floats, channels: Floats | Ints) -> Observation:
        if ids != self._ids:
            self._assign_rows(ids)
        users, rows = self._users, self._rows
        self._held = channels[users].astype(np.int64)
        observation: Observation = {
            "gains_db": np.zeros((self.max_users, self.channels)),
            "rates": np.zeros(self.max_users),
            "channels": np.full(self.max_users, -1, dtype=np.int64),
            "present": np.zeros(self.max_users, dtype=np.int8),
        }
        most = 10 ** (GAIN_LIMIT_DB / 10)
        shown = gains.reshape(len(ids), self.channels)[users]
        observation["gains_db"][rows] = 10 * np.log10(shown.clip(1 / most, most))
        observation["rates"][rows] = rates[users]
        observation["channels"][rows] = self._held
        observation["present"][rows] = 1
        return observation

    def answer(self, action: ArrayLike) -> Ints:
        """A channel for each user of the last observation, in the cell's order."""
        wanted = self._read(action)
        self.refused = self._refuse_overflow(wanted) if self.max_group_size < math.inf else 0
        answer = np.full(len(self._ids), -1, dtype=np.int64)
        answer[self._users] = wanted
        return answer

    def _assign_rows(self, ids: Sequence[str]) -> None:
        if len(ids) > self.max_users and not self._may_overflow:
            raise InputError(
                f"the cell has {len(ids)} users, and by default an observation has {MAX_USERS} rows; "
                f"write max_users={len(ids)}, or more if others may come"
            )
        row_of = {user: self._row_of[user] for user in ids if user in self._row_of}
        free = sorted(set(range(self.max_users)) - set(row_of.values()))
        newcomers = [user for user in ids if user not in row_of]
        row_of.update(zip(newcomers, free))  # noqa: B905 - a policy may run on Python 3.9, which has no `strict`
        self._ids, self._row_of = list(ids), row_of
        self._users = np.array([k for k, user in enumerate(ids) if user in row_of], dtype=np.int64)
        self._rows = np.array([row_of[user] for user in ids if user in row_of], dtype=np.int64)
        self.without_row = len(ids) - len(row_of)
        if self.without_row and not self._warned:
            self._warned = True
            warnings.warn(
                f"the cell has more users than max_users ({self.max_users}); those without a row get no channel, "
                "and count as outage. Raise max_users [left-out]",
                NomasimWarning,
                stacklevel=4,
            )

    def _read(self, action: ArrayLike) -> Ints:
        array = np.asarray(action)
        if array.shape != (self.max_users,) or array.dtype.kind not in "iuf":
            raise InputError(
                f"an action is one channel for each of the {self.max_users} rows, "
                f"but this has shape {array.shape} and dtype {array.dtype}"
            )
        wanted = array[self._rows]
        valid = (wanted >= -1) & (wanted < self.channels) & (wanted == np.floor(wanted))
        if not valid.all():
            row = self._rows[valid.argmin()]
            raise InputError(
                f"the action gives row {row} the channel {array[row]}; use 0 to {self.channels - 1}, or -1 for none"
            )
        return wanted.astype(np.int64)

    def _refuse_overflow(self, wanted: Ints) -> int:
        """In a group that is too large, those already on the channel stay first, then the lowest rows."""
        order = np.lexsort((self._rows, wanted != self._held, wanted))
        queue = wanted[order]
        place_in_group = np.arange(len(queue)) - np.searchsorted(queue, queue)
        refused = order[(place_in_group >= self.max_group_size) & (queue >= 0)]
        wanted[refused] = -1
        return len(refused)


def as_policy(agent: Callable[[Observation], ArrayLike], max_users: int | None = None) -> Callable[[Cell], Any]:
    """Makes a `.py` strategy's function of the cell from an agent that was trained on `Env(max_users=max_users)`."""
    row_count(max_users)
    rows: Rows | None = None

    def regroup(cell: Cell) -> dict[str, Any]:
        nonlocal rows
        if rows is None or cell.last is None:
            rows = Rows(max_users, cell.channels, cell.max_group_size)
        channels = rows.answer(agent(rows.observe(cell.ids, cell.gains, cell.rates, cell.pending_channels)))
        return {"channels": channels, "diagnostics": {"refused": rows.refused, "without_row": rows.without_row}}

    return regroup

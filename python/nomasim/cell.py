"""What a policy sees at one epoch. Values are SI and linear."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._fields import CellFields, Floats, Ints, OutcomeColumns, OutcomeFields, UserColumns
from ._wire import Arrays, Header

__all__ = ["Cell", "Evaluation", "Floats", "Ints", "Outcome", "UserOutcomes"]

#: Sends the simulator a frame, and gives its reply.
Ask = Callable[[Header, dict[str, ArrayLike]], tuple[Header, Arrays]]

#: The values of the fields that a pickle of an earlier version may lack.
_EARLIER = {
    **{"index": 0, "slot": math.nan, "bandwidth": math.nan, "evm": 0.0},
    **{"switch_time": 0.0, "decision_delay": 0.0, "direction": "downlink"},
}


@dataclass
class Outcome(OutcomeFields):
    """How the last epoch went for the cell."""


@dataclass(eq=False)
class UserOutcomes(OutcomeColumns):
    """How the last epoch went for each user; NaN for one who has yet to meet a slot."""


@dataclass(eq=False)
class Evaluation:
    """What a grouping would give in one slot."""

    power: float  #: In W.
    rates: Floats  #: What each user would decode, in bit/s/Hz.
    served: int  #: How many users would get their QoS rate.


@dataclass(eq=False)
class Cell(UserColumns, CellFields):
    """The policy's own copy: editing it changes nothing else. Users are in order of arrival."""

    index: int  #: Which cell of a network it is.
    last: Outcome | None  #: None before the first slot.
    gains: Floats  #: Known power gains, users x channels. In a network, the interference lowers them.
    ids: list[str]
    populations: list[str]
    users_last: UserOutcomes

    _ask: Ask | None = field(default=None, repr=False)
    _interference: Floats | None = field(default=None, repr=False)

    @property
    def backlog(self) -> Floats:
        """`backlogs`, by its name in TypeScript."""
        return self.backlogs

    @property
    def wait(self) -> Floats:
        """`waits`, by its name in TypeScript."""
        return self.waits

    def interference(self, user: Any = slice(None), channel: Any = slice(None)) -> Any:
        """From the other cells as last reported, in W. It takes any numpy indexes; with none, users x channels."""
        return (np.zeros_like(self.gains) if self._interference is None else self._interference)[user, channel]

    def evaluate(self, channels: Any = None, powers: Any = None, *, groups: Any = None) -> Evaluation:
        """What a grouping would give if it were sent now and the gains shown were true.

        It takes a channel for each user, a list of users for each channel, or a whole answer.
        """
        if isinstance(channels, Mapping):
            channels, powers, groups = channels.get("channels"), channels.get("powers", powers), channels.get("groups")
        elif isinstance(channels, (list, tuple)) and len(channels) > 0 and np.ndim(channels[0]) > 0:
            channels, groups = None, channels
        header, arrays = self._call({"type": "evaluate"}, encode_grouping(channels, groups, powers))
        return Evaluation(float(arrays["power"][0]), arrays["rates"], header["served"])

    def group_power(self, channel: int, users: ArrayLike) -> float:
        """The least power in W that gives these users, by row, their QoS rates on one channel, or math.inf."""
        _, arrays = self._call({"type": "groupPower", "channel": channel}, vectors(users=users))
        return float(arrays["power"][0])

    def rates_alone(self) -> Floats:
        """Users x channels, in bit/s/Hz: what each would get alone there, with an equal part of the budget.

        In the uplink the user has no other channel, and sends its limit, or what `fractional` gives it.
        """
        _, arrays = self._call({"type": "ratesAlone"}, {})
        return arrays["rates"].reshape(len(self.ids), self.channels)

    def _call(self, header: Header, arrays: dict[str, ArrayLike]) -> tuple[Header, Arrays]:
        if self._ask is None:
            raise RuntimeError("this cell can no longer ask the simulator: use the present epoch's own cell")
        return self._ask(header, arrays)

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle holds the data, and not the pipe."""
        return {**self.__dict__, "_ask": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({**_EARLIER, **state})


def vectors(**given: ArrayLike | None) -> dict[str, ArrayLike]:
    """Those that are not None, as arrays. The wire would flatten a matrix, and turn a mask or text into numbers."""
    arrays: dict[str, ArrayLike] = {}
    for name, value in given.items():
        if value is None:
            continue
        array = np.asarray(value)
        if array.ndim != 1 or array.dtype.kind not in "iuf":
            found = f"{type(value).__name__} of shape {array.shape} and dtype {array.dtype}"
            raise ValueError(f"{name} must be a flat list or array of numbers, but is a {found}")
        arrays[name] = array
    return arrays


def _flattened(name: str, lists: Iterable[Any]) -> dict[str, ArrayLike]:
    """A list for each channel, as one array and their lengths."""
    if isinstance(lists, np.ndarray) and lists.ndim == 2 and lists.dtype.kind in "iuf":
        return {name: lists.ravel(), name + ".sizes": [lists.shape[1]] * len(lists)}
    try:
        rows = [list(row) for row in lists]
    except TypeError:
        raise ValueError(f"{name} must hold a list for each channel") from None
    return {**vectors(**{name: [item for row in rows for item in row]}), name + ".sizes": [len(row) for row in rows]}


def encode_grouping(channels: Any, groups: Any, powers: Any) -> dict[str, ArrayLike]:
    """The arrays of an answer, which has channels or else groups."""
    if channels is not None or groups is None:
        return vectors(channels=channels, powers=powers)
    return {**_flattened("groups", groups), **({} if powers is None else _flattened("powers", powers))}


_SHARED = fields(CellFields)
_COLUMNS = [column.name for column in fields(UserColumns)]
_WHOLE_COLUMNS = [column.name for column in fields(UserColumns) if column.type == "Ints"]
_ROWS = len(_COLUMNS) + len(fields(OutcomeColumns))


def facts_of(cell: Cell) -> Floats:
    """What a strategy goes by besides the gains: the cell's limits, and the users' columns."""
    limits = [cell.channels, cell.noise, cell.max_group_size, cell.power_budget, cell.margin]
    return np.concatenate([limits, *(getattr(cell, name) for name in _COLUMNS)], dtype=float)


def decode_cells(order: Header, numbers: Floats) -> Iterator[Cell]:
    """The cells that `encodeCells` in cells.ts gave."""
    shared: Header = {"_ask": None, "_interference": None}
    for known, value in zip(_SHARED, order["shared"]):  # noqa: B905 - a policy may run on Python 3.9
        shared[known.name] = math.inf if value is None else float(value) if known.type == "float" else value
    channels, tables = shared["channels"], 2 if order["inNetwork"] else 1
    at = 0
    for index, last, ids, populations in order["cells"]:
        count = len(ids)
        rows = iter(numbers[at : (at := at + _ROWS * count)].reshape(_ROWS, count))
        matrices = numbers[at : (at := at + tables * count * channels)].reshape(tables, count, channels)
        # Passing forty keywords to the constructor would take longer than a simple policy does.
        cell = object.__new__(Cell)
        own = cell.__dict__ = shared.copy()
        own.update(zip(_COLUMNS, rows))  # noqa: B905 - the rows go on
        for name in _WHOLE_COLUMNS:
            own[name] = own[name].astype(np.int64)
        cell.users_last = UserOutcomes(*rows)
        cell.index, cell.ids, cell.populations, cell.last = index, ids, populations, last and Outcome(*last)
        cell.gains = matrices[0]
        if tables > 1:
            cell._interference = matrices[1]
        yield cell

"""What a policy sees at one epoch. Values are SI and linear."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._wire import Arrays, Header

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
#: Sends the simulator a frame, and gives its reply.
Ask = Callable[[Header, dict[str, ArrayLike]], tuple[Header, Arrays]]


def _no_users() -> Floats:
    return np.zeros(0)


@dataclass
class Outcome:
    """How the last epoch went for the cell."""

    power: float  #: The mean power sent, in W.
    outage: float  #: The share of user-slots that were not served.
    throughput: float  #: In bit/s.
    duration: float  #: Of its slots, in s.


@dataclass(eq=False)
class UserOutcomes:
    """The same for each user; NaN for one who has yet to meet a slot."""

    power: Floats
    outage: Floats
    throughput: Floats
    duration: Floats


@dataclass(eq=False)
class Evaluation:
    """What a grouping would give in one slot."""

    power: float  #: In W.
    rates: Floats  #: What each user would decode, in bit/s/Hz.
    served: int  #: How many users would get their QoS rate.


@dataclass(eq=False)
class Cell:
    """The policy's own copy: editing it changes nothing else. Users are in order of arrival."""

    time: float  #: In s.
    epoch: float  #: The time between regular epochs, in s.
    channels: int  #: How many there are.
    noise: float  #: On one channel, in W.
    carrier: float  #: In Hz.
    max_group_size: float  #: An int, or math.inf if there is no limit.
    power_budget: float  #: In W; math.inf if there is none, as in the uplink.
    margin: float
    csi_delay: float  #: The age of the known gains, in s.
    csi_error: float
    sic_residual: float
    access: Literal["noma", "oma"]
    last: Outcome | None  #: None before the first slot.

    gains: Floats  #: Known power gains, users x channels. In a network, the interference lowers them.
    ids: list[str]
    populations: list[str]
    priorities: Floats  #: Higher is dropped later.
    rates: Floats  #: QoS rates, in bit/s/Hz.
    target_sinrs: Floats  #: What each rate needs; math.inf if the link cannot carry it.
    mean_gains: Floats  #: Without fading.
    x: Floats  #: In m east of its own base station.
    y: Floats  #: In m north of it.
    speeds: Floats  #: In m/s.
    current_channels: Ints  #: Each user's present channel, the lowest of several, or -1.
    users_last: UserOutcomes

    _ask: Ask | None = field(default=None, repr=False)
    index: int = 0  #: Which cell of a network it is.
    _interference: Floats | None = field(default=None, repr=False)
    slot: float = math.nan  #: In s.
    bandwidth: float = math.nan  #: Of one channel, in Hz.
    evm: float = 0.0
    backlogs: Floats = field(default_factory=_no_users)  #: In bit; math.inf without packets.
    waits: Floats = field(default_factory=_no_users)  #: The age of each user's oldest packet, in s.
    pauses: Floats = field(default_factory=_no_users)  #: For how much longer it cannot be sent after a switch, in s.
    margins: Floats = field(default_factory=_no_users)  #: Its own, which `failures` sets, on top of `margin`.
    switch_time: float = 0.0  #: For how long a user that changes channel is not sent, in s.
    decision_delay: float = 0.0  #: How long this answer will take to come into force, in s.
    #: What `current_channels` will be by then. They differ only while an earlier answer has yet to take effect.
    pending_channels: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    direction: Literal["downlink", "uplink"] = "downlink"
    #: In W: the most that each user may send over all its channels; math.inf in the downlink.
    max_powers: Floats = field(default_factory=_no_users)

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


#: The users' rows, as `writeUsers` in wire.ts gives them: these, four of the last epoch, and two of channels.
_ROWS = (
    *("priorities", "rates", "target_sinrs", "mean_gains", "x", "y", "speeds"),
    *("backlogs", "waits", "pauses", "margins", "max_powers"),
)
_USER_FIELDS = len(_ROWS) + 6

#: The numbers that the cells of an instant share, each with its name on the wire.
_SHARED = {
    **{name: name for name in ("time", "epoch", "noise", "carrier", "margin", "slot", "bandwidth", "evm")},
    "power_budget": "powerBudget",
    "csi_delay": "csiDelay",
    "csi_error": "csiError",
    "sic_residual": "sicResidual",
    "switch_time": "switchTime",
    "decision_delay": "decisionDelay",
}


def facts_of(cell: Cell) -> Floats:
    """What a strategy goes by besides the gains: the cell's limits, and the users' rows but for their last epoch."""
    rows = [getattr(cell, name) for name in (*_ROWS, "current_channels", "pending_channels")]
    limits = [cell.channels, cell.noise, cell.max_group_size, cell.power_budget, cell.margin]
    return np.concatenate([limits, *rows], dtype=float)


def decode_cells(order: Header, numbers: Floats) -> Iterator[Cell]:
    """The cells that `encodeCells` gave."""
    given: Header = {key: math.inf if value is None else value for key, value in order["shared"].items()}
    channels, tables = given["channels"], 2 if order["inNetwork"] else 1
    shared: Header = {name: float(given[key]) for name, key in _SHARED.items()}
    shared.update(channels=channels, access=given["access"], direction=given["direction"])
    shared.update(max_group_size=given["maxGroupSize"], _ask=None, _interference=None)
    at = 0
    for index, last, ids, populations in order["cells"]:
        count = len(ids)
        rows = numbers[at : (at := at + _USER_FIELDS * count)].reshape(_USER_FIELDS, count)
        matrices = numbers[at : (at := at + tables * count * channels)].reshape(tables, count, channels)
        present = rows[-2:].astype(np.int64)
        # Passing forty keywords to the constructor would take longer than a simple policy does.
        cell = object.__new__(Cell)
        cell.__dict__ = shared.copy()
        each = iter(rows)
        cell.__dict__.update(zip(_ROWS, each))  # noqa: B905 - the rows go on
        cell.users_last = UserOutcomes(next(each), next(each), next(each), next(each))
        cell.index, cell.ids, cell.populations, cell.last = index, ids, populations, last and Outcome(*last)
        cell.gains, cell.current_channels, cell.pending_channels = matrices[0], present[0], present[1]
        if tables > 1:
            cell._interference = matrices[1]
        yield cell

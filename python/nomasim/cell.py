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


#: How many numbers each user has, as `writeUsers` in wire.ts gives them.
_USER_FIELDS = 18


def decode_cells(order: Header, numbers: Floats) -> Iterator[Cell]:
    """The cells that `encodeCells` gave."""
    shared: Header = {key: math.inf if value is None else value for key, value in order["shared"].items()}
    channels, size, access, direction = (shared[key] for key in ("channels", "maxGroupSize", "access", "direction"))
    time, epoch, noise, carrier, budget, margin, delay, error, residual = (
        float(shared[key])
        for key in ("time", "epoch", "noise", "carrier", "powerBudget", "margin", "csiDelay", "csiError", "sicResidual")
    )
    slot, bandwidth, evm, switch_time, decision_delay = (
        float(shared[key]) for key in ("slot", "bandwidth", "evm", "switchTime", "decisionDelay")
    )
    at = 0
    for index, last, ids, populations in order["cells"]:
        count = len(ids)
        rows = numbers[at : (at := at + _USER_FIELDS * count)].reshape(_USER_FIELDS, count)
        gains = numbers[at : (at := at + count * channels)].reshape(count, channels)
        heard = numbers[at : (at := at + count * channels)].reshape(count, channels) if order["inNetwork"] else None
        priorities, rates, targets, means, x, y, speeds, backlogs, waits, pauses, margins, limits, *outcomes = rows[:-2]
        present = rows[-2:].astype(np.int64)
        yield Cell(
            time=time,
            epoch=epoch,
            channels=channels,
            noise=noise,
            carrier=carrier,
            max_group_size=size,
            power_budget=budget,
            margin=margin,
            csi_delay=delay,
            csi_error=error,
            sic_residual=residual,
            access=access,
            last=last and Outcome(*last),
            gains=gains,
            ids=ids,
            populations=populations,
            priorities=priorities,
            rates=rates,
            target_sinrs=targets,
            mean_gains=means,
            x=x,
            y=y,
            speeds=speeds,
            current_channels=present[0],
            users_last=UserOutcomes(*outcomes),
            index=index,
            _interference=heard,
            slot=slot,
            bandwidth=bandwidth,
            evm=evm,
            backlogs=backlogs,
            waits=waits,
            pauses=pauses,
            margins=margins,
            switch_time=switch_time,
            decision_delay=decision_delay,
            pending_channels=present[1],
            direction=direction,
            max_powers=limits,
        )

"""A scenario as a Gymnasium environment: a step is one cell's epoch, and an episode is a replication."""

import builtins
import json
import math
import os
from collections.abc import Callable, Mapping
from typing import Any, Literal

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike

from ._command import as_json, find_command, hand_over, set_flags
from ._simulator import Simulator
from ._wire import Arrays, Header
from .agent import GAIN_LIMIT_DB, Observation, Rows, row_count, whole_number
from .cell import Outcome
from .errors import InputError, RunError

# Unseeded resets draw from replications that no study reaches, up to the last whole number that a double holds.
# Counting on from the seed would not do: a vector seeds its members k, k + 1, ..., so they would repeat each other.
_UNSEEDED = (2**32, 2**53)
_MILLIWATT = 1e-3
# The simulator's limit, in bit/s/Hz. A scenario's own greatest rate would give each scenario another space, so that
# they could not share a vector, and a rescaled rate would not mean the same in training and in use.
_MOST_RATE = 100


def default_reward(outcome: Outcome) -> float:
    """The share served, discounted by the power: divided by about 1.2 at 20 dBm, 1.3 at 30 dBm and 1.4 at 40 dBm.

    Serving nobody earns 0, and serving anybody earns more, whatever the power.
    """
    # A cell that is empty, or whose users need nothing, has no outage either.
    if outcome.throughput == 0:
        return 0.0
    return (1 - outcome.outage) / (1 + math.log10(1 + outcome.power / _MILLIWATT) / 10)


class Env(gymnasium.Env[Observation, ArrayLike]):
    """An agent groups the users at each epoch. `reset(seed=k)` is replication k of `nomasim run`.

    `set` changes keys of the scenario, `point` picks one point of a sweep, and `sees`, `access` and `sim` are those of
    an entry in `strategies`. The scenario's own strategies play no part.
    """

    def __init__(
        self,
        scenario: str | os.PathLike[str],
        max_users: int | None = None,
        *,
        reward: Callable[[Outcome], float] = default_reward,
        set: Mapping[str, Any] | None = None,
        point: int | None = None,
        sees: str | None = None,
        access: Literal["noma", "oma"] | None = None,
        sim: Mapping[str, Any] | None = None,
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:
            # Stable-Baselines3 asks for "rgb_array" unbidden, and tries again without it after a TypeError.
            raise TypeError(f"Env draws nothing, so render_mode must be None, not {render_mode!r}")
        if not callable(reward):
            raise InputError(f"reward must be a function of the outcome, not {reward!r}")
        self.max_users = row_count(max_users)
        self._asked_rows = max_users
        self._reward = reward
        options = {"point": point, "sees": sees, "access": access, "sim": sim}
        self._options = {key: json.loads(as_json(key, value)) for key, value in options.items() if value is not None}
        self._command = hand_over(find_command(), ["episodes", *set_flags(set), "--", os.fspath(scenario)])
        self._folder = os.getcwd()
        self._warned: builtins.set[str] = builtins.set()
        self._simulator: Simulator | None = None
        #: Those of the cell that waits for its action, and of each cell so far.
        self._rows: Rows | None = None
        self._rows_of: dict[int, Rows] = {}
        self._observation: Observation = {}
        self._cell = self._open()[1]
        rows, channels = self.max_users, self._cell[0]
        self.action_space = spaces.MultiDiscrete(np.full(rows, channels))
        self.observation_space: spaces.Space[Any] = spaces.Dict(
            {
                "gains_db": spaces.Box(-GAIN_LIMIT_DB, GAIN_LIMIT_DB, (rows, channels), np.float64),
                "rates": spaces.Box(0, _MOST_RATE, (rows,), np.float64),
                "channels": spaces.Box(-1, channels - 1, (rows,), np.int64),
                "present": spaces.MultiBinary(rows),
            }
        )

    @property
    def ids(self) -> list[str | None]:
        """The id of the user in each row, while an episode is under way."""
        return self._rows.ids() if self._rows else [None] * self.max_users

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        if options:
            raise InputError(f"reset takes no options, but was given {options!r}")
        if seed is not None:
            seed = whole_number("seed", seed, 0)
            if seed >= _UNSEEDED[1]:
                raise InputError(f"seed is the replication, and must be below 2**53, not {seed}")
        super().reset(seed=seed)
        replication = int(self.np_random.integers(*_UNSEEDED)) if seed is None else seed
        self._rows = None
        simulator = self._simulator
        if simulator is None or not simulator.running:
            simulator, cell = self._open()
            if cell != self._cell:
                self.close()
                raise InputError("the scenario's cell has changed since this Env was made; make a new one")
        header, arrays = simulator.ask({"type": "reset", "replication": replication})
        self._rows_of = {}
        info = self._observe(header, arrays)
        return self._copy_of_observation(), {"replication": replication, **info}

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        rows, simulator = self._rows, self._simulator
        if rows is None or simulator is None or not simulator.running:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset()")
        answer = rows.answer(action)
        try:
            header, arrays = simulator.ask({"type": "step"}, {"channels": answer})
        except (InputError, RunError):
            self._rows = None
            raise
        info: dict[str, Any] = {name: float(value) for name, value in header["outcome"].items()}
        info["refused"] = rows.refused
        # It is missing only at the end of a run whose world cannot go on, which the simulator warns of.
        info.update(self._observe(header, arrays) if "ids" in header else {"without_row": rows.without_row})
        ended = "summary" in header
        if ended:
            # All floats, since a vector environment makes one array of each figure.
            summary = {name: math.nan if value is None else float(value) for name, value in header["summary"].items()}
            info["summary"] = summary
            self._rows = None
        # The time runs out while the cell would go on, which Gymnasium calls truncation.
        return self._copy_of_observation(), float(self._reward(Outcome(**header["outcome"]))), False, ended, info

    def close(self) -> None:
        if self._simulator is not None:
            self._simulator.close()
        self._simulator = self._rows = None

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts its own simulator at its first reset."""
        return {**self.__dict__, "_simulator": None, "_rows": None}

    def _open(self) -> tuple[Simulator, tuple[int, float]]:
        """Starts the simulator, which tells the number of channels and the largest group."""
        simulator = Simulator(*self._command, self._folder, self._warned)
        try:
            cell, _ = simulator.ask({"type": "open", "options": self._options})
        except BaseException:
            simulator.close()
            raise
        self._simulator = simulator
        return simulator, (cell["channels"], cell["maxGroupSize"] or math.inf)

    def _observe(self, header: Header, arrays: Arrays) -> dict[str, Any]:
        if header["index"] not in self._rows_of:
            self._rows_of[header["index"]] = Rows(self._asked_rows, *self._cell)
        rows = self._rows = self._rows_of[header["index"]]
        self._observation = rows.observe(header["ids"], arrays["gains"], arrays["rates"], arrays["channels"])
        return {"time": float(header["time"]), "cell": header["index"], "without_row": rows.without_row}

    def _copy_of_observation(self) -> Observation:
        """The last step may have to show it again, whatever the agent has written over it."""
        return {name: array.copy() for name, array in self._observation.items()}

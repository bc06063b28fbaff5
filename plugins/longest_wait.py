"""The delay-aware scheduler of longest-wait.ts, in Python. The two give identical tables."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from nomasim import Cell

SCHEDULES = True
OPTIONS = {"window": 0.1}  # Of each user's mean rate, in s.


def create(options: dict[str, float], rng: np.random.Generator) -> Callable[[Cell], dict[str, list[list[int]]]]:
    known: dict[str, float] = {}

    def schedule(cell: Cell) -> dict[str, list[list[int]]]:
        nonlocal known
        means = np.array([known.get(user, 0.0) for user in cell.ids])
        last = cell.users_last
        means += np.nan_to_num(np.minimum(1, last.duration / options["window"]) * (last.throughput - means))
        known = {user: means[k] for k, user in enumerate(cell.ids)}
        weights = (cell.waits + cell.epoch) / np.maximum(means, 1)
        lacking = np.where(cell.pauses > 0, 0, cell.backlogs)
        groups: list[list[int]] = []
        for rates in cell.rates_alone().T:
            scores = np.where(lacking > 0, weights * rates, 0)
            groups.append([int(scores.argmax())] if scores.any() else [])
            lacking[groups[-1]] -= rates[groups[-1]] * cell.bandwidth * cell.epoch
        return {"groups": groups}

    return schedule

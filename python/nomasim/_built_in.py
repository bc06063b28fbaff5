"""A built-in strategy as a function, for a policy to start from."""

from __future__ import annotations

import itertools
import json
from collections.abc import Callable
from typing import Any

import numpy as np

from .cell import Cell, facts_of

_numbers = itertools.count()


def built_in(name: str, **options: Any) -> Callable[[Cell], Any]:
    """One instance of a built-in strategy, with its options as a scenario would write them.

    Given the present cell, it answers with each user's channel, or as a scheduler with `groups` and any `powers`.
    It sees `cell.gains` as they are then, and all else as the simulator showed it.
    """
    order = {"type": "builtIn", "instance": next(_numbers), "name": name, "options": options}
    try:
        json.dumps(options, allow_nan=False, default=lambda value: value.item())
    except (AttributeError, TypeError, ValueError):
        raise ValueError(f"the options of {name} must be finite numbers or text, as in a scenario") from None

    def regroup(cell: Cell) -> Any:
        header, arrays = cell._call(order, {"gains": cell.gains, "facts": facts_of(cell)})
        return header["answer"] if "answer" in header else arrays["channels"].astype(np.int64)

    return regroup

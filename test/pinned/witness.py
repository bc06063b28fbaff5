"""Gives each channel to its strongest user, and reports all that it is shown, so that this is pinned too."""

import copy
import dataclasses

SCHEDULES = True


def regroup(cell):
    groups = [[int(user)] for user in cell.gains.argmax(axis=0)] if cell.ids else [[]] * cell.channels
    fields = dataclasses.asdict(copy.copy(cell))
    shown = {name: fields[name] for name in sorted(fields) if not name.startswith("_")}
    asked = [cell.interference(), cell.rates_alone(), cell.evaluate(groups=groups).rates]
    return {"groups": groups, "diagnostics": {"cell": shown, "asked": asked}}

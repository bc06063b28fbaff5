"""A grouping policy in Python, for bridge.ts.

Each line of standard input is one epoch's cell, as JSON. Answer each with one line: a list with a channel for each
user. Print anything else to standard error. For random numbers, seed your generator once with cell["seed"].
"""

import json
import sys


def group_power(members: list[tuple[float, float]]) -> float:
    """The power of one channel, given each member's noise over gain and rate."""
    total = 0.0
    for floor, rate in sorted(members):
        total += (2**rate - 1) * (floor + total)
    return total


def regroup(cell: dict) -> list[int]:
    """Users, highest rate first, take the channel where they add least power."""
    users = cell["users"]
    limit = cell["maxGroupSize"] or len(users)
    groups: list[list[tuple[float, float]]] = [[] for _ in range(cell["channels"])]
    answer = [-1] * len(users)
    for n in sorted(range(len(users)), key=lambda n: -users[n]["rate"]):
        seats = [(cell["noise"] / gain, users[n]["rate"]) for gain in users[n]["gains"]]
        added = {
            channel: group_power(group + [seats[channel]]) - group_power(group)
            for channel, group in enumerate(groups)
            if len(group) < limit
        }
        answer[n] = min(added, key=added.__getitem__)
        groups[answer[n]].append(seats[answer[n]])
    return answer


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(regroup(json.loads(line))), flush=True)

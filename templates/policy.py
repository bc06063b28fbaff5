# A grouping policy to start from. It needs only numpy. Try it alone with: nomasim check policy.py
import numpy as np

OPTIONS = {"passes": 1}  # what a scenario may set, with the defaults


def create(options, rng):
    """Called once a run. State that must last from epoch to epoch goes here."""

    def regroup(cell):
        """Called once an epoch. It answers with one channel for each row of cell.gains."""
        users = len(cell.ids)
        channels = np.full(users, -1)  # nobody has a channel yet
        alone = cell.target_sinrs[:, None] * cell.noise / cell.gains  # the power of each user alone on each channel
        order = np.arange(users)

        # Try placing the most demanding users first, and then more passes:
        # order = np.argsort(-cell.rates)

        for _ in range(options["passes"]):
            for user in order:
                channels[user] = -1
                placed = channels >= 0
                sizes = np.bincount(channels[placed], minlength=cell.channels)
                load = np.bincount(channels[placed], cell.rates[placed], minlength=cell.channels)
                # A rough price: each bit/s/Hz already on a channel doubles it. cell.group_power gives the exact one.
                price = np.log2(alone[user]) + load
                free = np.flatnonzero(sizes < cell.max_group_size)
                channels[user] = free[price[free].argmin()]
        return channels

    return regroup

"""An agent with six weights, and the strategy that runs it. train.py finds the weights."""

from functools import partial
from pathlib import Path

import numpy as np

import nomasim

MAX_USERS = 40
WEIGHTS = Path(__file__).with_name("weights.npy")
UNTRAINED = np.zeros(6)

OPTIONS = {"untrained": False}
FILES = ["weights.npy"]


def act(weights, observation):
    """Users choose in turn, each the channel with its best score. With weights of 0, that is its strongest."""
    by_rate, by_gain, per_user, per_rate, per_product, for_staying = weights
    gains, rates, held = observation["gains_db"], observation["rates"], observation["channels"]
    rows = np.flatnonzero(observation["present"])
    turn = by_rate * rates[rows] + by_gain * gains[rows].mean(axis=1) / 10
    users, load = np.zeros((2, gains.shape[1]))
    action = np.zeros(len(rates), dtype=int)
    for row in rows[np.argsort(turn, kind="stable")]:
        score = gains[row] - per_user * users - (per_rate + per_product * rates[row]) * load
        if held[row] >= 0:
            score[held[row]] += for_staying
        channel = action[row] = score.argmax()
        users[channel] += 1
        load[channel] += rates[row]
    return action


def create(options, rng):
    weights = UNTRAINED if options["untrained"] else np.load(WEIGHTS)
    return nomasim.as_policy(partial(act, weights), MAX_USERS)

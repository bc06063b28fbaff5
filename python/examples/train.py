"""Trains agent.py, and compares it with the built-in strategies on replications that it has not met.

The method is the cross-entropy method with added noise (Szita and Lorincz, 2006).
"""

from pathlib import Path

import numpy as np
from agent import MAX_USERS, UNTRAINED, WEIGHTS, act

import nomasim

SCENARIO = Path(__file__).with_name("cell.yaml")
GENERATIONS, CANDIDATES, ELITE, EPISODES = 12, 20, 5, 4
# The comparison counts its replications from 0, and must stay below this.
FIRST_REPLICATION = 1000


def mean_reward(env, weights, replications):
    rewards = []
    for replication in replications:
        observation, _ = env.reset(seed=replication)
        ended = False
        while not ended:
            observation, reward, _, ended, _ = env.step(act(weights, observation))
            rewards.append(reward)
    return np.mean(rewards)


def train(env):
    rng = np.random.default_rng(0)
    mean, spread = UNTRAINED, 2.0
    for generation in range(GENERATIONS):
        # All candidates meet the same worlds, so that luck does not rank them.
        first = FIRST_REPLICATION + generation * EPISODES
        candidates = rng.normal(mean, spread, (CANDIDATES, len(mean)))
        scores = np.array([mean_reward(env, weights, range(first, first + EPISODES)) for weights in candidates])
        elite = candidates[np.argsort(scores)[-ELITE:]]
        mean, spread = elite.mean(axis=0), elite.std(axis=0) + 0.5 / (1 + generation)
        print(f"generation {generation + 1}: mean reward {scores.mean():.4f}")
    return mean


def compare():
    results = nomasim.run(SCENARIO)
    if results.runs.replication.max() >= FIRST_REPLICATION:
        raise SystemExit("the comparison met worlds of the training; raise FIRST_REPLICATION above its replications")
    for table in (results.summary, results.comparison):
        print(table[table.metric.isin(["power_median_dbm", "outage", "moves_per_s"])].to_string(index=False))


if __name__ == "__main__":
    with nomasim.Env(SCENARIO, MAX_USERS) as env:
        np.save(WEIGHTS, train(env))
    compare()

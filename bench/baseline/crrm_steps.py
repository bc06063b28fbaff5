"""Speed baseline: CRRM 2.0.2 moves 210 users among 21 cells, and works out their throughput on 16 subbands.

It has no scheduler and decodes nothing, so a step is less work than a slot of ns3-network.yaml.
Prints the seconds that 1,000 steps take. It needs `pip install crrm scipy matplotlib`.
"""

import os
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import CRRM
import numpy as np

network = CRRM.Simulator(
    CRRM.Parameters(n_cell_locations=21, n_ues=210, n_subbands=16, pathloss_model_name="power-law")
)
users, step = list(range(210)), np.random.default_rng(0).normal(size=(210, 3)) * [1e-3, 1e-3, 0]
network.get_UE_throughputs()
started = time.perf_counter()
for _ in range(1000):
    network.move_ue_locations(users, step)
    network.get_UE_throughputs()
print(time.perf_counter() - started)

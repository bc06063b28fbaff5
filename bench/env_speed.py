"""Prints the speed of nomasim.Env over that of the same policy stepped in TypeScript, for each round."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import nomasim

DIST = Path(__file__).absolute().parents[1] / "dist"
ROUNDS = 5
SCENARIO = """
time: { duration: 10 s, epoch: 20 ms, slot: 1 ms }
cell: { channels: 20, power_budget: 46 dBm }
users:
  - { name: walkers, count: 50, mobility: { model: straight, speed: 3 km/h } }
strategies: [anneal]
"""
TWIN = """
const { loadScenario, startEpisode } = await import(process.argv[1]);
const episode = async () => {
  const run = await startEpisode(await loadScenario(process.argv[2]));
  const start = performance.now();
  while (run.cell) {
    const { users, gains, channels } = run.cell;
    run.step(users.map((_, n) => {
      let best = 0;
      for (let k = 1; k < channels; k++) if (gains[n * channels + k] > gains[n * channels + best]) best = k;
      return best;
    }));
  }
  return (performance.now() - start) / 1000;
};
for await (const _ of process.stdin) console.log(await episode());
"""


def episode_seconds(env):
    observation, _ = env.reset(seed=0)
    start, ended = time.perf_counter(), False
    while not ended:
        observation, _, _, ended, _ = env.step(observation["gains_db"].argmax(axis=1))
    return time.perf_counter() - start


os.environ.setdefault("NOMASIM", str(DIST / "cli/main.js"))
with tempfile.TemporaryDirectory() as folder:
    file = Path(folder, "cell.yaml")
    file.write_text(SCENARIO)
    command = ["node", "--input-type=module", "-e", TWIN, (DIST / "index.js").as_uri(), file]
    with nomasim.Env(file) as env, subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as twin:
        # In turns, so that both meet the same load on the machine.
        python, typescript = [], []
        for _ in range(ROUNDS):
            python.append(episode_seconds(env))
            twin.stdin.write(b"\n")
            twin.stdin.flush()
            typescript.append(float(twin.stdout.readline()))
print([theirs / ours for ours, theirs in zip(python, typescript, strict=True)])

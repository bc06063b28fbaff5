# yaml-language-server: $schema=../scenario.schema.json
# Which strategy needs least power, and has least outage, in a cell of walkers and drivers?
seed: 1
replications: 5 # independent worlds; every strategy meets the very same ones

time:
  duration: 8 s
  warmup: 1 s # simulated, but left out of the figures
  epoch: 40 ms # regroup this often; a newcomer waits for the next epoch, in `unassigned` outage
  slot: 1 ms # set the powers this often

cell:
  channels: 20
  power_budget: 43 dBm # users dropped to keep within it are in `budget` outage
  margin: 3 dB

radio:
  csi: { delay: 1 ms, error: 0.001 } # the known gains are this old and this noisy, which causes `channel` outage

station: { decision_delay: 0 s } # answers hold at once, however long a solver takes

users:
  - name: walkers
    count: 42
    arrivals: 4.2 /s # with sessions of 10 s, this keeps 42 present on average
    session: { exponential: 10 s }
    mobility: { model: straight, speed: { uniform: [1 km/h, 5 km/h] } }
    qos: { rate: { uniform: [0.5, 6] }, hold: { exponential: 5 s } } # bit/s/Hz, redrawn after each hold
  - name: drivers
    count: 8
    arrivals: 1 /s
    session: { exponential: 8 s }
    mobility: { model: straight, speed: { uniform: [20 km/h, 50 km/h] } }
    qos: { rate: { uniform: [0.5, 2] } }

strategies: # the first is what the others are compared with
  - gale-shapley
  - user-preference
  - near-far
  - greedy
  - bellman-ford
  - anneal
  - use: anneal # the same search, by a station that learns to predict the fading
    label: anneal-forecast
    sees: forecast # group for the coming epoch, not for the last report
    sim: { predictor: learned, power: { model: least, outage: 1 % } } # a margin for each user, in place of the 3 dB

# yaml-language-server: $schema=../../scenario.schema.json
# What if the predictor is wrong about the users' speed?
name: mobility-wrong-speed
replications: 4
time: { duration: 1 s, warmup: 0.2 s, epoch: 20 ms, slot: 1 ms } # a predictor first has to gather reports
cell: { channels: 20, power_budget: 46 dBm, margin: 3 dB }
radio:
  csi: { delay: 1 ms, error: 0.001 }
users:
  - name: all
    count: 50
    mobility: { model: straight, speed: 4 m/s }
strategies:
  - { use: anneal, label: last-report, sim: { predictor: none } }
  - { use: anneal, label: forecast, sees: forecast }
  - { use: anneal, label: forecast-target, sees: forecast, sim: { power: { model: least, outage: 1 % } } }
station: { predictor: { model: wiener, assumed_speed: 1 } }
sweep:
  station.predictor.assumed_speed: [0.8, 0.9, 1, 1.2, 1.5]

# yaml-language-server: $schema=../../scenario.schema.json
# What do noisy reports do to a predictor?
name: mobility-noise
replications: 4
time: { duration: 1.3 s, warmup: 0.5 s, epoch: 20 ms, slot: 1 ms } # a predictor first has to learn
cell: { channels: 20, power_budget: 46 dBm, margin: 3 dB }
radio:
  csi: { delay: 1 ms, error: 0.001 }
users:
  - name: all
    count: 50
    mobility: { model: straight, speed: 4 m/s }
strategies:
  - { use: anneal, label: last-report }
  - { use: anneal, label: forecast, sees: forecast, sim: { predictor: learned } }
  - use: anneal
    label: forecast-target
    sees: forecast
    sim: { predictor: learned, power: { model: least, outage: 1 % } }
sweep:
  radio.csi.error: [0.0001, 0.001, 0.01, 0.1]

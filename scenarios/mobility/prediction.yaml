# yaml-language-server: $schema=../../scenario.schema.json
# What does predicting the fading save, and how near does it come to knowing the future?
name: mobility-prediction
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
  - { use: anneal, label: told, sees: forecast, sim: { predictor: wiener } } # told the true speed and fading model
  - { use: anneal, label: future, sees: future, sim: { predictor: learned } } # a yardstick: no real station has it
sweep:
  users.all.mobility.speed: [1 m/s, 2 m/s, 4 m/s, 8 m/s, 16 m/s, 30 m/s]

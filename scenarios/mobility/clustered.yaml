# yaml-language-server: $schema=../../scenario.schema.json
# What does prediction save where the scatterers are few, and Clarke's model is wrong?
name: mobility-clustered
replications: 4
time: { duration: 1.3 s, warmup: 0.5 s, epoch: 20 ms, slot: 1 ms } # a predictor first has to learn
cell: { channels: 20, power_budget: 46 dBm, margin: 3 dB }
radio:
  fading: clustered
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
  - { use: anneal, label: told, sees: forecast, sim: { predictor: wiener } } # told the true speed
  - use: anneal
    label: told-target
    sees: forecast
    sim: { predictor: wiener, power: { model: least, outage: 1 % } }
sweep:
  users.all.mobility.speed: [2 m/s, 4 m/s, 8 m/s, 16 m/s]

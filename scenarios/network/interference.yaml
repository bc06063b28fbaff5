# yaml-language-server: $schema=../../scenario.schema.json
# When do cells race each other up in power, and what stops them?
name: network-interference
replications: 8
time: { duration: 600 ms, warmup: 100 ms, epoch: 21 ms, slot: 1 ms }
network:
  layout: { model: hexagonal, sites: 7, distance: 866 m }
cell: { channels: 10, power_budget: 46 dBm, margin: 3 dB }
radio:
  csi: { delay: 1 ms, error: 0.001 }
users:
  - name: all
    count: 140
    mobility: { model: straight, speed: 2 m/s }
    qos: { rate: { uniform: [0.1, 1] } } # the paper's rates cannot be served beside other cells
strategies:
  - { use: anneal, label: in-turn }
  - { use: anneal, label: ignored, sim: { interference: ignored } }
  - { use: anneal, label: all-at-once, sim: { stagger: false } }
  - { use: anneal, label: limit, sim: { power: { channel_limit: 10 dBm } } }
  - { use: anneal, label: forecast, sees: forecast, sim: { predictor: wiener } }
  - use: anneal
    label: priced-forecast-limit
    sees: forecast
    sim: { predictor: wiener, interference: priced, power: { channel_limit: 10 dBm } }
sweep:
  users.all.mobility.speed: [0.83 m/s, 2 m/s, 4 m/s, 16 m/s]

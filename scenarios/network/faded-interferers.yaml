# yaml-language-server: $schema=../../scenario.schema.json
# How wrong is it to let only a user's strongest interferers fade?
name: network-faded-interferers
replications: 6
time: { duration: 200 ms, warmup: 60 ms, epoch: 57 ms, slot: 1 ms }
network:
  layout: { model: hexagonal, sites: 19, distance: 500 m }
  sectors: 3
cell: { channels: 4, power_budget: 46 dBm, noise_figure: 9 dB, margin: 3 dB }
radio:
  shadowing: { sigma: 8 dB, site_correlation: 0.5 }
  csi: { delay: 1 ms }
users:
  - { name: all, count: 342, mobility: { model: straight, speed: 1 km/h }, qos: { rate: 0.3 } }
strategies:
  - { use: anneal, label: least-power, sim: { power: { channel_limit: 20 dBm } } }
  - { use: near-far, label: full-power, sim: { power: ftpa, rates: adaptive } }
sweep:
  network.faded_interferers: [all, 6, 2, 0]

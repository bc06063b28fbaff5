# yaml-language-server: $schema=../../scenario.schema.json
# With a fixed split of the power, how often are a near and a far user in outage as the SNR rises?
# The noise is 1 W and the mean gain at 100 m is 1, so the budget in dBW is the SNR there in dB.
name: classic-outage
replications: 10
drops: 1000
cell: { channels: 1, min_distance: 100 m, channel_bandwidth: 1 Hz, noise_density: 0 dBW/Hz, power_budget: 20 dBW }
radio:
  path_loss: { model: log-distance, exponent: 2, reference_distance: 100 m, reference_loss: 0 dB }
  fading: rayleigh
station:
  power: { model: fixed, shares: [80 %, 20 %], order: mean }

users:
  - { name: near, count: 1, placement: { at: [100 m, 0 m] }, qos: { rate: 1 } }
  - { name: far, count: 1, placement: { at: [300 m, 0 m] }, qos: { rate: 1 } }

strategies: # one channel leaves no grouping to choose
  - { use: round-robin, label: noma }
  - { use: round-robin, label: oma, access: oma }

sweep: # a rarer outage needs more drops
  - { cell.power_budget: { from: 0 dBW, to: 20 dBW, step: 5 dB }, drops: 1000 }
  - { cell.power_budget: { from: 25 dBW, to: 35 dBW, step: 5 dB }, drops: 10000 }
  - { cell.power_budget: { from: 40 dBW, to: 50 dBW, step: 5 dB }, drops: 40000 }

report:
  formats: [svg, pdf]
  labels: { cell.power_budget: Transmit SNR (dB) }
  crossings: { near.outage: 1 %, far.outage: 1 % }

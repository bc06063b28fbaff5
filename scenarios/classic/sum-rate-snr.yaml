# yaml-language-server: $schema=../../scenario.schema.json
# How much more do a near and a far user get from NOMA than from taking turns, as the SNR rises?
# The noise is 1 W and the mean gain at 100 m is 1, so the budget in dBW is the SNR there in dB.
name: classic-sum-rate-snr
replications: 5
drops: 1000
cell: { channels: 1, min_distance: 100 m, channel_bandwidth: 1 Hz, noise_density: 0 dBW/Hz, power_budget: 20 dBW }
radio:
  path_loss: { model: log-distance, exponent: 2, reference_distance: 100 m, reference_loss: 0 dB }
  fading: rayleigh
station:
  power: { model: fixed, shares: [80 %, 20 %] }
  rates: adaptive

users:
  - { name: near, count: 1, placement: { at: [100 m, 0 m] }, qos: { rate: 0 } }
  - { name: far, count: 1, placement: { at: [300 m, 0 m] }, qos: { rate: 0 } }

strategies: # one channel leaves no grouping to choose
  - { use: round-robin, label: noma }
  - { use: round-robin, label: oma, access: oma }

sweep:
  cell.power_budget: { from: 0 dBW, to: 40 dBW, step: 5 dB }

report:
  labels: { cell.power_budget: Transmit SNR (dB) }

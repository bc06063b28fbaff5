# yaml-language-server: $schema=../../scenario.schema.json
# With a fixed split of the power, how often are a near and a far user in outage as the SNR rises?
# The noise is 1 W and the mean gain at 100 m is 1, so the budget in dBW is the SNR there in dB.
name: classic-outage
replications: 5
time: { duration: 10 s, epoch: 1 s, slot: 1 ms } # 10000 independent fades
cell: { channels: 1, min_distance: 100 m, channel_bandwidth: 1 Hz, noise_density: 0 dBW/Hz, power_budget: 20 dBW }
radio:
  path_loss: { model: log-distance, exponent: 2, reference_distance: 100 m, reference_loss: 0 dB }
  fading: { model: rayleigh, coherence: 1 ms }
station:
  power: { model: fixed, shares: [80 %, 20 %], order: mean }

users:
  - { name: near, count: 1, placement: { at: [100 m, 0 m] }, qos: { rate: 1 } }
  - { name: far, count: 1, placement: { at: [300 m, 0 m] }, qos: { rate: 1 } }

strategies:
  - { use: swap-matching, label: noma }
  - { use: swap-matching, label: oma, access: oma }

sweep:
  cell.power_budget: [0 dBW, 5 dBW, 10 dBW, 15 dBW, 20 dBW, 25 dBW, 30 dBW, 35 dBW, 40 dBW]

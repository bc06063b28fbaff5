# Ten walking users for each of 21 cells, with fading, shadowing, stale reports and handover.
time: { duration: 2 s, epoch: 20 ms }
network:
  layout: { model: hexagonal, sites: 7 }
  sectors: 3
  antenna: tr38901
cell: { channels: 10, power_budget: 46 dBm, noise_figure: 9 dB, margin: 3 dB }
radio: { path_loss: uma, shadowing: standard, csi: { delay: 1 ms } }
station: { power: ftpa, rates: adaptive }
users:
  - { name: walkers, count: 210, mobility: { model: straight, speed: 3 km/h }, qos: { rate: 0.5 } }
strategies: [near-far]

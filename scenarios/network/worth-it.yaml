# yaml-language-server: $schema=../../scenario.schema.json
# Is NOMA worth it? Proportional fairness with and without pairs in 21 urban macro cells with full buffers, for walkers and drivers.
name: network-worth-it
replications: 6
time: { duration: 1.5 s, warmup: 0.5 s, epoch: 1 ms }
network:
  layout: { model: hexagonal, sites: 7, distance: 500 m }
  sectors: 3
  antenna: tr38901
cell: { channels: 24, channel_bandwidth: 360 kHz, power_budget: 46 dBm, noise_figure: 9 dB }
radio:
  path_loss: uma
  shadowing: standard
  fading: { model: rayleigh, channels: { delay_spread: 300 ns } }
  csi: { delay: 5 ms }
  link: nr-mcs
  evm: 8 %
station: { power: ftpa, rates: { model: adaptive, failures: 10 % } }
users:
  - name: phones
    count: 210
    indoor: 80 %
    mobility: { model: straight, speed: 3 km/h }
    traffic: full-buffer
strategies:
  - { use: proportional-fair, label: ofdma, subband: 4, max_users: 1 }
  - { use: proportional-fair, label: noma-ftpa, subband: 4 }
  - { use: proportional-fair, label: noma-best-split, subband: 4, sim: { power: strategy } }
  - { use: proportional-fair, label: ofdma-wideband, subband: all, max_users: 1 }
  - { use: proportional-fair, label: noma-wideband, subband: all, sim: { power: strategy } }
record: { slots: false }
sweep:
  - { users.phones.mobility.speed: [3 km/h], users.phones.indoor: [80 %], radio.sic_residual: [0, 0.01] }
  - { users.phones.mobility.speed: [60 km/h], users.phones.indoor: [0 %], radio.sic_residual: [0, 0.01] }

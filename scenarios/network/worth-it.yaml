# yaml-language-server: $schema=../../scenario.schema.json
# Is NOMA worth it? Proportional fairness with and without pairs in 21 urban macro cells, with downloads and with full buffers.
name: network-worth-it
replications: 8
time: { duration: 4 s, warmup: 1.5 s, epoch: 1 ms }
network:
  layout: { model: hexagonal, sites: 7, distance: 500 m }
  sectors: 3
  antenna: tr38901
cell: { channels: 6, channel_bandwidth: 1.44 MHz, power_budget: 46 dBm, noise_figure: 9 dB }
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
    count: 0
    arrivals: 150 /s
    indoor: 80 %
    mobility: { model: straight, speed: 3 km/h }
    traffic: { model: download, size: 100 kB, deadline: 1 s }
strategies:
  - { use: proportional-fair, label: ofdma, max_users: 1 }
  - { use: proportional-fair, label: noma-ftpa }
  - { use: proportional-fair, label: noma-best-split, sim: { power: strategy } }
record: { slots: false }
sweep:
  - { users.phones.arrivals: [150 /s, 275 /s, 350 /s] }
  - users.phones.arrivals: [0 /s]
    users.phones.count: [210]
    users.phones.traffic: [full-buffer]
    time: [{ duration: 2 s, warmup: 0.5 s, epoch: 1 ms }]

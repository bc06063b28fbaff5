# yaml-language-server: $schema=../../scenario.schema.json
# Is NOMA worth it where cells are not always busy? The network of network/worth-it, with downloads at three loads.
name: network-worth-it-downloads
replications: 6
time: { duration: 4 s, warmup: 1.5 s, epoch: 1 ms }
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
    arrivals: 150 /s
    indoor: 80 %
    mobility: { model: straight, speed: 3 km/h }
    traffic: { model: download, size: 100 kB, deadline: 1 s }
strategies:
  - { use: proportional-fair, label: ofdma, subband: 4, max_users: 1 }
  - { use: proportional-fair, label: noma-ftpa, subband: 4 }
  - { use: proportional-fair, label: noma-best-split, subband: 4, sim: { power: strategy } }
record: { slots: false }
sweep:
  users.phones.arrivals: [150 /s, 275 /s, 350 /s]

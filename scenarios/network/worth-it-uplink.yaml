# yaml-language-server: $schema=../../scenario.schema.json
# Is NOMA worth it in the uplink? The network of network/worth-it, where walkers send under open-loop power control at five targets.
name: network-worth-it-uplink
replications: 6
time: { duration: 1.5 s, warmup: 0.5 s, epoch: 1 ms }
network:
  layout: { model: hexagonal, sites: 7, distance: 500 m }
  sectors: 3
  antenna: tr38901
cell: { channels: 24, channel_bandwidth: 360 kHz, direction: uplink, noise_figure: 5 dB }
radio:
  path_loss: uma
  shadowing: standard
  fading: { model: rayleigh, channels: { delay_spread: 300 ns } }
  csi: { delay: 5 ms }
  link: nr-mcs
station: { power: fractional, rates: { model: adaptive, failures: 10 % } }
users:
  - name: phones
    count: 210
    indoor: 80 %
    mobility: { model: straight, speed: 3 km/h }
    traffic: full-buffer
strategies:
  - { use: proportional-fair, label: ofdma, subband: 4, max_users: 1 }
  - { use: proportional-fair, label: noma, subband: 4 }
record: { slots: false }
sweep:
  station.power.target: [-92 dBm, -89 dBm, -86 dBm, -83 dBm, -80 dBm]

# yaml-language-server: $schema=../../scenario.schema.json
# How large should the handover offset be? A small one brings ping-pongs, and a large one comes too late and fails.
name: network-handover
replications: 4
time: { duration: 12 s, warmup: 2 s, epoch: 210 ms, slot: 10 ms, regroup_on: [handover] }
network:
  layout: { model: hexagonal, sites: 7, distance: 500 m }
  sectors: 3
  handover: { model: a3, offset: 3 dB, time_to_trigger: 160 ms, interruption: 40 ms }
cell: { channels: 10, power_budget: 46 dBm, noise_figure: 9 dB }
radio:
  shadowing: { sigma: 8 dB, distance: 50 m, site_correlation: 0.5 }
  fading: none
station:
  settle: true # with that and no fading, a user is in outage only between two cells, or where it costs too much to reach
  power: { model: least, channel_limit: 20 dBm }
users:
  - name: cars
    count: 105
    mobility: { model: straight, speed: 50 km/h }
    qos: { rate: 1.5 }
strategies: [anneal]
sweep:
  users.cars.mobility.speed: [50 km/h, 120 km/h]
  network.handover.offset: [0 dB, 1 dB, 3 dB, 5 dB, 8 dB]
  network.handover.time_to_trigger: [40 ms, 480 ms]

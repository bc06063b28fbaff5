# yaml-language-server: $schema=../../scenario.schema.json
# With nothing stale, what does a cell gain by heeding its neighbours, and by pricing what it costs them?
name: network-pricing
replications: 5
drops: 40
network:
  layout: { model: hexagonal, sites: 7, distance: 866 m }
  faded_interferers: all
cell: { channels: 10, power_budget: 46 dBm }
station: { power: { model: least, channel_limit: 10 dBm } } # ends any power race
users:
  - { name: all, count: 140, qos: { rate: { uniform: [0.5, 2.5] } } }
strategies:
  - { use: anneal, label: in-turn }
  - { use: anneal, label: ignored, sim: { interference: ignored } }
  - { use: anneal, label: all-at-once, sim: { stagger: false } }
  - { use: anneal, label: priced, sim: { interference: priced } }
sweep:
  users.all.qos.rate.uniform.1: [2, 2.5]

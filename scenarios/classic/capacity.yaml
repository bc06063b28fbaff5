# yaml-language-server: $schema=../../scenario.schema.json
# How many users does a cell carry at 1% outage, under OMA and NOMA, when each must get 1 bit/s/Hz?
name: classic-capacity
replications: 10
drops: 50
cell: { channels: 4, power_budget: 10 dBm }
users: [{ name: all, count: 8, qos: { rate: 1 } }]

strategies:
  - { use: swap-matching, label: oma, access: oma }
  - { use: swap-matching, label: noma }

sweep:
  users.all.count: { from: 18, to: 30, step: 2 }

report:
  labels: { users.all.count: Number of users }
  crossings: { outage: 1 % }

# yaml-language-server: $schema=../../scenario.schema.json
# How does the sum rate change with the number of users, under NOMA and OMA, when each must get 0.5 bit/s/Hz?
name: classic-sum-rate-users
replications: 5
drops: 20
cell: { channels: 5, power_budget: 30 dBm }
station: { power: sum-rate, rates: adaptive }
users: [{ name: all, count: 5, qos: { rate: 0.5 } }]

strategies:
  - { use: swap-matching, objective: sum-rate, label: noma }
  - { use: swap-matching, objective: sum-rate, label: oma, access: oma }

sweep:
  users.all.count: { from: 5, to: 20, step: 5 }

report:
  labels: { users.all.count: Number of users }

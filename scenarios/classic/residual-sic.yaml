# yaml-language-server: $schema=../../scenario.schema.json
# How much interference may SIC leave before NOMA gives the worst-off user less than OMA does?
name: classic-residual-sic
replications: 5
drops: 20
cell: { channels: 4, power_budget: 30 dBm }
station: { power: max-min, rates: adaptive } # sum-rate power does not allow for a residual
users: [{ name: all, count: 8, qos: { rate: 0 } }]

strategies:
  - { use: swap-matching, objective: min-rate, label: noma }
  - { use: swap-matching, objective: min-rate, label: oma, access: oma }

sweep:
  radio.sic_residual: [0, 0.0001, 0.001, 0.003, 0.01, 0.03, 0.1]

report:
  labels: { radio.sic_residual: Residual share after SIC }

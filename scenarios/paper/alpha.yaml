# yaml-language-server: $schema=../../scenario.schema.json
# How does greedy's alpha matter, from 20 to 100 channels with two users each?
# With no `time` a run is one instant, and `cell` and `radio` default to the paper's values.
name: paper-alpha
replications: 30
users: [{ name: all, count: 40 }]
strategies:
  - { use: greedy, alpha: 5, label: greedy-5 }
  - { use: greedy, alpha: 0.1, label: greedy-0.1 }
  - { use: greedy, alpha: 1, label: greedy-1 }
  - { use: greedy, alpha: 10, label: greedy-10 }
  - bellman-ford
sweep: # a list, so that the two keys change together
  - { cell.channels: 20, users.all.count: 40 }
  - { cell.channels: 40, users.all.count: 80 }
  - { cell.channels: 60, users.all.count: 120 }
  - { cell.channels: 80, users.all.count: 160 }
  - { cell.channels: 100, users.all.count: 200 }

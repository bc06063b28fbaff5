# yaml-language-server: $schema=../../scenario.schema.json
# How fast does the power fall, loop by loop, with 300 users on 100 channels?
name: paper-convergence
replications: 30
cell: { channels: 100 }
users: [{ name: all, count: 300 }]
strategies:
  - { use: greedy, alpha: 5, label: greedy-5 }
  - { use: greedy, alpha: 0.1, label: greedy-0.1 }
  - { use: greedy, alpha: 1, label: greedy-1 }
  - { use: greedy, alpha: 10, label: greedy-10 }
  - bellman-ford

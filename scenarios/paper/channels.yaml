# yaml-language-server: $schema=../../scenario.schema.json
# How much power do 240 users need on 40 to 120 channels?
name: paper-channels
replications: 30
users: [{ name: all, count: 240 }]
strategies: [greedy, bellman-ford, user-preference, gale-shapley, anneal]
sweep:
  cell.channels: [40, 60, 80, 120]

# yaml-language-server: $schema=../../scenario.schema.json
# How much power do 50 to 300 users need on 50 channels?
name: paper-users
replications: 30
cell: { channels: 50 }
users: [{ name: all, count: 50 }]
strategies: [greedy, bellman-ford, user-preference, gale-shapley, anneal]
sweep:
  users.all.count: [50, 100, 150, 200, 250, 300]

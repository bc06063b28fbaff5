// A grouping policy to start from. It needs no build step. Try it alone with: nomasim check policy.ts
import { defineStrategy, Grouping, z } from 'nomasim';

export default defineStrategy({
  name: 'my-policy',
  options: z.object({ passes: z.number().int().min(1).default(1) }),

  // Called once a run. State that must last from epoch to epoch goes here.
  create({ options }) {
    // Called once an epoch. It answers with one channel for each of cell.users.
    return (cell) => {
      const grouping = new Grouping(cell); // nobody has a channel yet
      const order = cell.users.map((_, user) => user);

      // Try placing the most demanding users first, and then more passes:
      // order.sort((a, b) => cell.users[b].rate - cell.users[a].rate);

      for (let pass = 0; pass < options.passes; pass++) {
        // Each user takes the channel where it adds least to the total power.
        for (const user of order) grouping.move(user, grouping.cheapestChannel(user));
      }
      return grouping.toArray();
    };
  },
});

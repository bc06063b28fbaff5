// A whole policy in ten lines: users, highest rate first, take the channel where they add least power.
import { defineStrategy, Grouping } from 'nomasim';

export default defineStrategy({
  name: 'neediest-first',
  create: () => (cell) => {
    const grouping = new Grouping(cell);
    const order = [...cell.users.keys()].sort((a, b) => cell.users[b].rate - cell.users[a].rate);
    for (const user of order) grouping.move(user, grouping.cheapestChannel(user));
    return grouping.toArray();
  },
});

// A stateful policy: a user moves only when that saves enough, and not again too soon.
import { defineStrategy, Grouping, z } from 'nomasim';

export default defineStrategy({
  name: 'sticky',
  options: z.object({
    threshold: z.number().min(0).max(1).default(0.2).describe("The share of a user's PCE that a move must save."),
    rest: z.number().min(0).default(0.1).describe('Seconds for which a user stays after a move.'),
  }),
  create({ options: { threshold, rest } }) {
    // By id, since a user's index changes as others leave.
    let movedAt = new Map<string, number>();
    return (cell) => {
      const grouping = new Grouping(
        cell,
        cell.users.map(({ channel, pendingChannel }) => pendingChannel ?? channel),
      );
      grouping.placeTheRest();
      // Built afresh, so that users who have left are forgotten.
      movedAt = new Map(cell.users.map(({ id }) => [id, movedAt.get(id) ?? -Infinity]));
      cell.users.forEach(({ id }, user) => {
        const cheapest = grouping.cheapestChannel(user);
        const savesEnough = grouping.pce(user, cheapest) < (1 - threshold) * grouping.pce(user);
        if (!savesEnough || cell.time - movedAt.get(id)! < rest - 1e-9) return;
        grouping.move(user, cheapest);
        movedAt.set(id, cell.time);
      });
      return grouping.toArray();
    };
  },
});

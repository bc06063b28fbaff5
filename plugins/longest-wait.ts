// A delay-aware scheduler: modified largest weighted delay first (Andrews, Kumaran, Ramanan, Stolyar, Whiting and Vijayakumar 2001).
// It is proportional fairness times the wait of a user's oldest packet. longest_wait.py is the same in Python.
import { defineStrategy, z } from 'nomasim';

export default defineStrategy({
  name: 'longest-wait',
  schedules: true,
  options: z.object({ window: z.number().positive().default(0.1).describe("Of each user's mean rate, in s.") }),
  create({ options: { window } }) {
    // In bit/s, by id. Built afresh, so that users who have left are forgotten.
    let means = new Map<string, number>();
    return (cell) => {
      const { users, channels, bandwidth, epoch } = cell;
      means = new Map(
        users.map(({ id, last }) => {
          const mean = means.get(id) ?? 0;
          return [id, last ? mean + Math.min(1, last.duration / window) * (last.throughput - mean) : mean];
        }),
      );
      // By the end of this epoch every packet will have waited a little, also one that has just come.
      const weights = users.map(({ id, wait }) => (wait + epoch) / Math.max(means.get(id)!, 1));
      const lacking = users.map(({ backlog, pause }) => (pause > 0 ? 0 : backlog));
      const rates = cell.ratesAlone();
      const groups = Array.from({ length: channels }, (_, channel) => {
        const scores = users.map((_, user) =>
          lacking[user] > 0 ? weights[user] * rates[user * channels + channel] : 0,
        );
        const greatest = Math.max(0, ...scores);
        if (greatest === 0) return [];
        const best = scores.indexOf(greatest);
        lacking[best] -= rates[best * channels + channel] * bandwidth * epoch;
        return [best];
      });
      return { groups };
    };
  },
});

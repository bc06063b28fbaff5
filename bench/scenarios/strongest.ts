// The twin of strongest.py: each user takes its strongest channel.
import { defineStrategy } from 'nomasim';

export default defineStrategy({
  name: 'strongest',
  create: () => (cell) => {
    const { users, gains, channels } = cell;
    return users.map((_, n) => {
      let best = 0;
      for (let k = 1; k < channels; k++) if (gains[n * channels + k] > gains[n * channels + best]) best = k;
      return best;
    });
  },
});

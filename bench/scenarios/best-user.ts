// The twin of best_user.py: each channel goes to its strongest user.
import { defineStrategy } from 'nomasim';

export default defineStrategy({
  name: 'best-user',
  schedules: true,
  create: () => (cell) => {
    const { users, gains, channels } = cell;
    const groups: number[][] = [];
    for (let channel = 0; channel < channels; channel++) {
      let best = 0;
      for (let n = 1; n < users.length; n++)
        if (gains[n * channels + channel] > gains[best * channels + channel]) best = n;
      groups.push(users.length > 0 ? [best] : []);
    }
    return { groups };
  },
});

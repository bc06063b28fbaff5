import { defineStrategy } from 'nomasim';

/** Sets its own powers, and reports all that it is shown, so that this is pinned too. */
export default defineStrategy({
  name: 'witness',
  create:
    ({ random }) =>
    (cell) => {
      const { users, powerBudget } = cell;
      const channels = users.map(() => Math.floor(random() * (cell.channels + 1)) - 1);
      const powers = users.map(({ maxPower }) => (random() * Math.min(powerBudget, maxPower)) / users.length);
      const asked = [cell.evaluate(channels, powers), cell.groupPower(0, [...users.keys()])];
      return { channels, powers, diagnostics: { cell, asked } };
    },
});

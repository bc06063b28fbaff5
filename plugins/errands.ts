// A mobility model: each user goes from home to a random place, waits, and returns. In a scenario: mobility: ./errands.ts.
import { defineMobility, z } from 'nomasim';

export default defineMobility({
  name: 'errands',
  options: z.object({
    speed: z.number().positive().default(1.4).describe('In m/s.'),
    wait: z.number().min(0).default(30).describe('At the far end, in s.'),
  }),
  *waypoints({ options: { speed, wait }, random, start, cell }) {
    for (let time = 0; ;) {
      const [distance, angle] = [cell.radius * Math.sqrt(random()), 2 * Math.PI * random()];
      const [x, y] = [distance * Math.cos(angle), distance * Math.sin(angle)];
      const way = Math.hypot(x - start.x, y - start.y) / speed;
      yield { time: (time += way), x, y };
      yield { time: (time += wait), x, y };
      yield { time: (time += way), ...start };
    }
  },
});

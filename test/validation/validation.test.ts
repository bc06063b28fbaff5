/** @module-tag slow */
import { expect, test } from 'vitest';
import { CHECKS as CLOSED_FORMS } from './closed-forms.js';
import { LINK_CHECKS } from './link.js';
import { NETWORK_CHECKS } from './network.js';
import { POWER_CHECKS } from './power-controls.js';
import { SCHEDULING_CHECKS } from './scheduling.js';
import { UPLINK_CHECKS } from './uplink.js';

const CHECKS = {
  ...CLOSED_FORMS,
  ...POWER_CHECKS,
  ...NETWORK_CHECKS,
  ...SCHEDULING_CHECKS,
  ...UPLINK_CHECKS,
  ...LINK_CHECKS,
};
const measured = new Map();
const rowsOf = (title) => measured.get(title) ?? measured.set(title, CHECKS[title]()).get(title);

test.each(Object.keys(CHECKS))('%s', async (title) => {
  for (const [what, , expected, tolerance, value] of await rowsOf(title)) {
    expect.soft(Math.abs(value - expected), `${what}: ${value}, not ${expected}`).toBeLessThanOrEqual(tolerance);
  }
});

const INTRO = `# Validation

Each row is a whole simulated run, compared with a value from theory or from other simulators. \`npm run test:all\` holds every row, and
\`npm run reference\` writes this page from the same runs, whose set-ups are in \`test/validation\`.
The runs are seeded, so the figures are the same on any machine. A statistical tolerance is about four standard errors.
Moving users fade as a sum of 64 tones, which lowers a correlation by up to 0.016 and the best of 100 channels by 1.5%.
`;

const OUTRO = `## Other checks

| What | Against |
|---|---|
| Powers, PCEs, OMA and dropping | The rates that the powers achieve, and plain restatements of each rule, on random groups |
| A whole slot, under each power control | A plain twin, and numerical searches for \`sum-rate\` and \`max-min\` |
| A loop's weight, \`all_stable\` and \`optimal\` | Brute force over all loops and all groupings of small cells |
| \`greedy\`, the sum of tones and the event queue | Slow, obvious twins |
| \`user-preference\`, \`gale-shapley\`, \`greedy\`, \`bellman-ford\`, \`anneal\` and \`optimal\` | The snapshots in \`bench/snapshots\`, with bounds and powers from separate programs |
| The uplink's least power | The downlink's, every decoding order, and a linear programme over their mixtures |
| TR 38.901 path loss | Values worked out from the standard's formulas, as ns-3 and Sionna implement them |
| A network's interference, settling and prices | Sums over the links, a plain iteration, and the change in the network's power with one more watt |
| Packets, through arrivals, handovers, deadlines and the warm-up | The same run with nothing sent, each user's decoded bits, its SINR and its cell's budget |
| \`proportional-fair\`'s pairs and its split of the power | Every user, pair and group of three, as \`evaluate\` scores them, and a fine grid of splits |
| Blocks in the uplink | A plain receiver that decodes and cancels one block at a time |
| Plug-ins for links and predictors | The tables of the built-ins that they restate |
| Traces | Small files whose motion can be worked out on paper |
`;

test('the validation page holds these figures', async () => {
  const shown = (value) => +(Math.abs(value) < 0.1 ? value.toFixed(4) : value.toPrecision(value > 20 ? 6 : 4));
  const lines = ['| Set-up and figure | Source | Expected | Measured | Tolerance |', '|---|---|--:|--:|--:|'];
  for (const title of Object.keys(CHECKS)) {
    lines.push(`| **${title}** | | | | |`);
    for (const [what, source, expected, tolerance, value] of await rowsOf(title)) {
      lines.push(`| ${what} | ${source} | ${shown(expected)} | ${shown(value)} | ${+tolerance.toPrecision(2)} |`);
    }
  }
  await expect([INTRO, lines.join('\n'), '', OUTRO].join('\n')).toMatchFileSnapshot(
    '../../docs/findings/validation.md',
  );
});

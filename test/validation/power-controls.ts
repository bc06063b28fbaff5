// Whole runs of the power controls against values from theory, in the form of closed-forms.ts. Noise is 1 W on a channel.
import { every, recordsOf } from '../support/runs.js';
import { plainCell } from '../support/station.js';

/** One run of users given by their mean noise over gain, with QoS rates of 1. Round robin deals them out in this order. */
async function run(
  places,
  budget,
  station,
  { access = 'noma', channels = 1, slots, fading = { model: 'rayleigh' } } = {},
) {
  const { users } = await recordsOf(
    plainCell(
      places.map((a) => [a, 1]),
      {
        cell: { channels, power_budget: `${budget} W` },
        station,
        strategies: [{ use: 'round-robin', access }],
        time: slots ? { duration: slots, epoch: slots, slot: 1 } : every(1, 1),
        ...(slots && { radio: { fading: { ...fading, coherence: 1 } } }),
      },
    ),
  );
  return users.map((user) => ({
    power: user.energy / user.slots,
    rate: user.bits / user.slots,
    outage: user.outages.channel / user.slots,
  }));
}

const SLOTS = 40_000;
const adaptive = (power) => ({ power, rates: 'adaptive' });
const fixed = (order) => ({ model: 'fixed', shares: [0.8, 0.2], order });
const sumRate = (users) => users.reduce((sum, { rate }) => sum + rate, 0);
const outageRow = (what, source, p, measured) => [what, source, p, 4 * Math.sqrt((p * (1 - p)) / SLOTS), measured];

export const POWER_CHECKS = {
  async 'Two users with noise over gain 1 and 4 W, QoS rates 1, a budget of 20 W and adaptive rates'() {
    const [sum, fair, ftpa] = await Promise.all(
      ['sum-rate', 'max-min', { model: 'ftpa', decay: 0.5 }].map((power) => run([1, 4], 20, adaptive(power))),
    );
    return [
      ["`sum-rate`: the strong user's rate", 'powers 8 and 12 W', 3.1699, 1e-4, sum[0].rate],
      ["the weak user's", 'its QoS rate', 1, 1e-9, sum[1].rate],
      ["`max-min`: the strong user's rate", 'log2(1 + y), y² + 5y = 20', 1.8574, 1e-4, fair[0].rate],
      ["the weak user's", 'the same', 1.8574, 1e-4, fair[1].rate],
      ["`ftpa` with decay 0.5: the strong user's rate", 'powers 20/3 and 40/3 W', 2.9386, 1e-4, ftpa[0].rate],
      ["the weak user's", 'the same', 1.1699, 1e-4, ftpa[1].rate],
    ];
  },

  async '`sum-rate` on two channels, with noise over gain 1 and 4 W, and 2 and 3 W, QoS rates 1 and a budget of 40 W'() {
    const users = await run([1, 2, 4, 3], 40, adaptive('sum-rate'), { channels: 2 });
    return [
      ["the first strong user's power (W)", 'water-filling', 8.75, 1e-9, users[0].power],
      ["the second's", 'the same', 7.75, 1e-9, users[1].power],
      ['sum rate', 'log2(9.75) + log2(4.875) + 2', 7.5708, 1e-4, sumRate(users)],
    ];
  },

  async 'A near and a far user of mean gains G = 1 and 1/9, Rayleigh fading, rates 1, shares 0.2 and 0.8, SNR ρ = 100'() {
    const [noma, oma] = await Promise.all(
      ['noma', 'oma'].map((access) => run([1, 9], 100, { power: fixed('mean') }, { access, slots: SLOTS })),
    );
    return [
      outageRow("the far user's outage", '1 - exp(-ψ / (ρ G)), ψ = 1 / (0.8 - 0.2)', 0.1393, noma[1].outage),
      outageRow("the near user's", '1 - exp(-max(ψ, 1 / 0.2) / ρ)', 0.04877, noma[0].outage),
      outageRow("the far user's under OMA", '1 - exp(-(2² - 1) / (ρ G))', 0.2366, oma[1].outage),
      outageRow("the near user's under OMA", 'the same', 0.02955, oma[0].outage),
    ];
  },

  async 'Two users of mean gain 1, ranked in each slot, Rayleigh fading, shares 0.2 and 0.8'() {
    const [first, second] = await run([1, 1], 10, { power: fixed('instant') }, { slots: SLOTS });
    const [noma, oma] = await Promise.all(
      ['noma', 'oma'].map((access) => run([1, 1], 100, adaptive(fixed('instant')), { access, slots: SLOTS })),
    );
    return [
      outageRow(
        'mean outage at rates 1 and ρ = 10',
        'Ding, Yang, Fan and Poor (2014): (1 - exp(-2ψ / ρ) + (1 - exp(-5 / ρ))²) / 2',
        0.2191,
        (first.outage + second.outage) / 2,
      ),
      [
        'sum of adaptive rates at ρ = 100',
        '2 C(0.2ρ) - 2 C(0.1ρ) + C(ρ / 2), C(ρ) = exp(1 / ρ) E1(1 / ρ) / ln 2',
        6.6105,
        0.025,
        sumRate(noma),
      ],
      ['the same under OMA', 'C(ρ)', 5.884, 0.025, sumRate(oma)],
    ];
  },

  async 'One user under Nakagami fading with m = 2, at rate 1 and a mean SNR of 10'() {
    const [user] = await run([1], 10, { power: 'fixed' }, { slots: SLOTS, fading: { model: 'nakagami', m: 2 } });
    return [outageRow('outage', '1 - 1.2 exp(-0.2)', 0.01752, user.outage)];
  },
};

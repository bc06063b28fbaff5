// Whole runs of the uplink against values by hand and from theory, in the form of closed-forms.ts. Noise is 1 W on a channel.
import { HAND, mirrored } from '../support/network.js';
import { recordsOf } from '../support/runs.js';
import { inUplink, plainCell } from '../support/station.js';

const SLOTS = 40_000;
const powersIn = async (scenario) => (await recordsOf(scenario)).users.map(({ energy }) => 1000 * energy);

export const UPLINK_CHECKS = {
  async 'The uplink: two users with noise over gain 1 and 4 W, and rates of 1'() {
    const pair = [1, 4].map((a) => [a, 1]);
    const [near, far] = await powersIn(inUplink(plainCell(pair), '100 W'));
    const distorted = await powersIn(inUplink(plainCell(pair, { radio: { evm: '10 %' } }), '100 W'));
    return [
      ["the near user's least power (W)", '1 x (1 + 1)', 2, 1e-9, near],
      ["the far user's", '4, where the downlink has 1 and 5', 4, 1e-9, far],
      ['their sum with an `evm` of 10%', '6 / 0.97', 6.1856, 1e-4, distorted[0] + distorted[1]],
    ];
  },

  async 'The uplink at full power: mean SNRs 45 and 1, Rayleigh fading, rates 1, decoded in the order of the mean gains'() {
    const outages = async (access) => {
      const scenario = plainCell(
        [1, 45].map((a) => [a, 1]),
        {
          time: { duration: SLOTS, epoch: SLOTS, slot: 1 },
          radio: { fading: { model: 'rayleigh', coherence: 1 } },
          station: { power: { model: 'full', order: 'mean' } },
          strategies: [{ use: 'round-robin', access }],
        },
      );
      return (await recordsOf(inUplink(scenario, '45 W'))).users.map(({ outages, slots }) => outages.channel / slots);
    };
    const [noma, oma] = [await outages('noma'), await outages('oma')];
    const row = (what, source, p, measured) => [what, source, p, 4 * Math.sqrt((p * (1 - p)) / SLOTS), measured];
    return [
      row("the near user's outage", '1 - exp(-1 / 45) x 45 / 46', 0.04324, noma[0]),
      row("the far user's, whom a failure of the near one spoils", '1 - exp(-47 / 45) x 45 / 46', 0.6558, noma[1]),
      row("the near user's under OMA", '1 - exp(-3 / (2 x 45))', 0.03278, oma[0]),
      row("the far user's under OMA", '1 - exp(-3 / 2)', 0.7769, oma[1]),
    ];
  },

  async 'The uplink at full power: two mean SNRs of 10, Rayleigh fading, rates 1, reports that say nothing, decoded in any order'() {
    const scenario = plainCell(
      [1, 1].map((a) => [a, 1]),
      {
        time: { duration: SLOTS, epoch: SLOTS, slot: 1 },
        cell: { margin: 0 },
        radio: { fading: { model: 'rayleigh', coherence: 1 }, csi: { delay: 1 } },
        station: { power: 'full' },
      },
    );
    const [{ outages, slots }] = (await recordsOf(inUplink(scenario, '10 W'))).users;
    // A user is decoded if x >= 1 + x', or if x' >= 1 + x and x >= 1. The two cases exclude each other.
    const p = 1 - (Math.exp(-1 / 10) + Math.exp(-3 / 10)) / 2;
    const source = '1 - (exp(-1 / 10) + exp(-3 / 10)) / 2';
    return [["a user's outage", source, 0.1772, 4 * Math.sqrt((p * (1 - p)) / SLOTS), outages.channel / slots]];
  },

  async 'The uplink of two mirrored cells on one channel, with rates of 1'() {
    const [near, , far] = await powersIn(inUplink(mirrored(HAND), '100 W'));
    const overTime = await powersIn(inUplink(mirrored(HAND, { time: { duration: 0.201, warmup: 0.2 } }), '100 W'));
    return [
      ['power at own and cross gains 1 and 0.1 (W)', '2 (1 + I), with I = (0.2 + 0.2) (1 + I)', 10 / 3, 1e-6, near],
      ['power at 0.25 and 0.05 (W)', '4 (1 + I)', 20 / 3, 1e-6, far],
      ['the same, reached slot by slot', 'the same', 20 / 3, 1e-6, overTime[2]],
    ];
  },
};

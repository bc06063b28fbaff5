import { mean, sampleCorrelation, standardDeviation } from 'simple-statistics';
import { expect, test } from 'vitest';
import { StreamKey } from '../../../src/engine/random.js';
import { RoamingHandset } from '../../../src/world/radio/neighbours.js';
import { buildRadio } from '../../../src/world/radio/radio.js';
import { TWO_SITES } from '../../support/network.js';
import { load, watch } from '../../support/runs.js';
import { range } from '../../support/twins.js';

const SECOND = 1e9;
const dB = (gain) => 10 * Math.log10(gain);
const macro = (distance) => -128.1 - 37.6 * Math.log10(distance / 1000);
const radioOf = async (settings) => buildRadio((await load({ users: [{ count: 1 }], ...settings })).points[0].settings);
const legsFrom = (x, y, vx = 0) => [{ start: 0, end: Infinity, x, y, vx, vy: 0 }];
const handsetOn = (radio, legs, seed = 0) =>
  new RoamingHandset(radio, { route: () => legs, still: false, arrival: 0, key: StreamKey.root(1, seed) });

test("TR 38.901's array has its published gains, and its element's pattern across", async () => {
  const { antenna } = await radioOf({ network: { antenna: 'tr38901' }, radio: { path_loss: 'uma' } });
  const at = (zenith, turn = 0) => antenna((turn * Math.PI) / 180, 23.5 / Math.tan(((zenith - 90) * Math.PI) / 180));
  expect([90, 96, 102, 120].map((zenith) => at(zenith))).toEqual(
    [-10.26, 13.71, 17.59, 2.45].map((gain) => expect.closeTo(gain, 2)),
  );
  expect([at(102, 65) - at(102), at(102, 180)]).toEqual([expect.closeTo(-12, 9), expect.closeTo(8 - 30 + 10, 9)]);
});

test('each sector looks along its own boresight', async () => {
  const radio = await radioOf({
    network: { layout: TWO_SITES, sectors: 3, antenna: { gain: 5, beamwidth: '60 deg', max_attenuation: 25 } },
  });
  const { neighbours, path } = handsetOn(radio, legsFrom(-200, 0));
  // 150, 30 and 90 degrees off the boresights.
  expect([...neighbours.meanGains()].slice(0, 3).map(dB)).toEqual(
    [-20, 2, -20].map((gain) => expect.closeTo(macro(200) + gain, 9)),
  );
  expect([path.cell, dB(path.knownMeanGain)]).toEqual([1, expect.closeTo(macro(200) + 2, 9)]);
});

test("the neighbours' mean gains follow the way within 0.001 dB, through a stop and a jump", async () => {
  const legs = [
    { start: 0, end: 1.37, x: 200, y: 0, vx: 10, vy: 0 },
    { start: 1.37, end: 2, x: 213.7, y: 0, vx: 0, vy: 0 },
    { start: 2, end: Infinity, x: 400, y: 0, vx: -7, vy: 0 },
  ];
  const handset = handsetOn(
    await radioOf({ network: { layout: TWO_SITES }, time: { duration: 4 }, radio: { csi: { delay: 0.5 } } }),
    legs,
  );
  const placeAt = (time) => (time < 2 ? 200 + 10 * Math.min(1.37, Math.max(0, time)) : 400 - 7 * (time - 2));
  for (const time of range(100).map((k) => k / 32)) {
    handset.moveTo(time * SECOND);
    expect(dB(handset.neighbours.meanGains()[1])).toBeCloseTo(macro(1000 - placeAt(time)), 3);
    expect(dB(handset.knownNeighbours.meanGains()[0])).toBeCloseTo(macro(placeAt(time - 0.5)), 3);
  }
});

test('the gains do not depend on when they were looked at before', async () => {
  const radio = await radioOf({
    network: { sectors: 3, antenna: 'tr38901' },
    radio: { path_loss: 'uma', shadowing: 'standard' },
  });
  const [often, once] = [0, 0].map(() => handsetOn(radio, legsFrom(100, 50, 10)));
  for (const step of range(1000)) {
    often.moveTo(step * 1e7);
    often.neighbours.gainsOn(step % 3);
  }
  for (const handset of [often, once]) handset.moveTo(10 * SECOND);
  expect(often.neighbours.meanGains()).toEqual(once.neighbours.meanGains());
  expect([...often.neighbours.gainsOn(1)].map(dB)).toEqual(
    [...once.neighbours.gainsOn(1)].map((gain) => (gain ? expect.closeTo(dB(gain), 6) : -Infinity)),
  );
});

test.each([0, 2, 6, 'all'])('with faded_interferers: %s, just the strongest fade', async (faded) => {
  const { neighbours, path } = handsetOn(
    await radioOf({ network: { sectors: 3, faded_interferers: faded } }),
    legsFrom(120, 31),
  );
  const [means, gains] = [neighbours.meanGains(), neighbours.gainsOn(0)];
  const others = range(21)
    .filter((cell) => cell !== path.cell)
    .sort((a, b) => means[b] - means[a]);
  expect(others.map((cell) => gains[cell] !== means[cell])).toEqual(
    range(20).map((rank) => faded === 'all' || rank < faded),
  );
  expect(gains[path.cell]).toBe(0);
});

test('a link fades alike whether it serves or interferes, and a row is the sum of the links', async () => {
  const handset = handsetOn(
    await radioOf({ network: { sectors: 3, faded_interferers: 3 }, cell: { channels: 4 } }),
    legsFrom(120, 31, 10),
  );
  handset.moveTo(SECOND);
  const sent = Float64Array.from({ length: 4 * 21 }, (_, k) => 1 + (k % 5));
  const links = range(4).map((channel) => [...handset.neighbours.gainsOn(channel)]);
  const row = [];
  handset.neighbours.interferenceOnAll({ powers: sent, version: 0, channels: 4 }, true, row, 0);
  const strongest = links[2].indexOf(Math.max(...links[2]));
  handset.attachTo(strongest);
  expect(handset.path.trueGain(2) / links[2][strongest]).toBeCloseTo(1, 9);
  links.forEach((gains, channel) =>
    expect(row[channel] / gains.reduce((sum, gain, cell) => sum + gain * sent[21 * channel + cell], 0)).toBeCloseTo(
      1,
      9,
    ),
  );
});

test.each([0, 0.5, 1])('shadowing is by site, with the correlation %s between sites', async (site_correlation) => {
  const radio = await radioOf({
    network: { layout: TWO_SITES, sectors: 2, antenna: { max_attenuation: 0 } },
    radio: { shadowing: { sigma: 8, site_correlation } },
  });
  const levels = range(4000).map((seed) =>
    [...handsetOn(radio, legsFrom(500, 0), seed).neighbours.meanGains()].map(dB),
  );
  const [first, itsSector, second] = [0, 1, 2].map((cell) => levels.map((level) => level[cell]));
  expect(itsSector).toEqual(first);
  expect(Math.abs(standardDeviation(second) - 8)).toBeLessThan(0.36);
  expect(Math.abs(sampleCorrelation(first, second) - site_correlation)).toBeLessThan(0.06);
});

test('under the mixed model an indoor user has a floor, a depth and a wall as TR 38.901 says', async () => {
  const radio = await radioOf({ cell: { carrier: '3.5 GHz' }, radio: { path_loss: { model: 'umi', high_loss: 0.5 } } });
  const users = range(20_000).map((seed) => radio.indoors(StreamKey.root(2, seed).open()).pathLoss);
  // Floors from 1 to N, for N from 4 to 8, lie 7.5 m up on average, and at most 21 m.
  const raised = users.map(({ rise }) => 8.5 - rise);
  expect([Math.abs(mean(raised) - 7.5) < 0.16, Math.min(...raised), Math.max(...raised)]).toEqual([true, 0, 21]);
  const entries = users.map(
    (user) => user.forUser()(50, true) - (32.4 + 20 * Math.log10(3.5) + 21 * Math.log10(Math.hypot(50, user.rise))),
  );
  // Walls of 12.70 and 26.85 dB, and half a dB for each of 25 / 3 m. The depth's variance is 625 / 18.
  expect(Math.abs(mean(entries) - (12.7 + 26.85) / 2 - 25 / 6)).toBeLessThan(0.27);
  expect(
    Math.abs(standardDeviation(entries) - Math.sqrt(7.075 ** 2 + (4.4 ** 2 + 6.5 ** 2) / 2 + 625 / 72)),
  ).toBeLessThan(0.15);
  // Sight is certain up to 18 m outdoors, so at 30.5 m for a user over 12.5 m deep.
  expect(Math.abs(mean(users.map(({ sight }) => +(sight.probability(30.5) === 1))) - 0.25)).toBeLessThan(0.013);
});

test('that share of a population is indoors, with 7 dB of shadowing of its own', async () => {
  const levels = async (indoor, shadowing) => {
    const users = [{ count: 3000, indoor, placement: { at: [200, 0] } }];
    return (
      await watch({ radio: { path_loss: { model: 'uma', los: false }, shadowing }, users }, (cell) =>
        cell.users.map(({ meanGain }) => dB(meanGain)),
      )
    )[0];
  };
  const [[outdoors], some, bare, shadowed] = [
    await levels(0),
    await levels('30 %'),
    await levels(1),
    await levels(1, 'standard'),
  ];
  expect(Math.abs(mean(some.map((level) => +(level !== outdoors))) - 0.3)).toBeLessThan(0.034);
  expect(Math.abs(standardDeviation(shadowed.map((level, k) => level - bare[k])) - 7)).toBeLessThan(0.36);
});

test.each(['rayleigh', { model: 'rician', k: 3, coherence: 0.0073 }])(
  'what is worked out ahead of %j is what each moment gives alone',
  async (fading) => {
    const legs = range(40).map((k) => ({
      start: k * 0.0517,
      end: (k + 1) * 0.0517,
      x: 100 + k,
      y: 30,
      vx: [5, 0, 19][k % 3],
      vy: 0,
    }));
    const radio = await radioOf({
      network: { sectors: 3, faded_interferers: 3 },
      cell: { channels: 3 },
      radio: { fading },
    });
    const [plain, ...tuned] = [0, 0, 3].map((batchedChannels) => handsetOn({ ...radio, batchedChannels }, legs));
    const sent = { powers: Float64Array.from({ length: 63 }, (_, k) => 1 + (k % 5)), version: 0, channels: 3 };
    const random = StreamKey.root(3, 0).open();
    let worst = 0;
    for (let time = 0, channel = 0; time < 2.2 * SECOND; time += random() < 0.02 ? 3e5 : 1e6) {
      if (random() < 0.04) channel = Math.floor(3 * random());
      if (random() < 0.1) sent.powers[Math.floor(63 * random())] = ++sent.version % 7;
      const cell = random() < 0.01 ? Math.floor(3 * random()) : undefined;
      for (const handset of [plain, ...tuned]) {
        handset.moveTo(time);
        if (cell !== undefined) handset.attachTo(cell);
      }
      // Each link on its own, with nothing kept from slot to slot.
      const means = plain.neighbours.meanGains();
      const { cells, fadings } = plain.neighbours.fadedNow();
      const amplitudes = new Float64Array(6);
      cells.forEach((other, link) => {
        fadings[link].all(plain.track, amplitudes);
        means[other] *= amplitudes[2 * channel] ** 2 + amplitudes[2 * channel + 1] ** 2;
      });
      means[plain.path.cell] = 0;
      const expected = means.reduce((sum, gain, other) => sum + gain * sent.powers[21 * channel + other], 0);
      for (const { neighbours, path } of tuned) {
        const row = [];
        neighbours.interferenceOnAll(sent, true, row, 0);
        const ratios = [
          row[channel] / expected,
          neighbours.interference(sent, channel) / expected,
          path.trueGain(channel) / plain.path.trueGain(channel),
        ];
        worst = Math.max(worst, ...ratios.map((ratio) => Math.abs(ratio - 1)));
      }
    }
    expect(worst).toBeLessThan(5e-7);
  },
);

test('a population with a seed of its own has the same users indoors in every replication', async () => {
  const radio = { path_loss: { model: 'umi', los: true, high_loss: 0.5 } };
  const scenario = { radio, users: [{ count: 10, indoor: 0.5, seed: 4 }] };
  const [first, second] = await Promise.all(
    [0, 1].map((replication) => watch(scenario, (cell) => cell.users.map(({ meanGain }) => meanGain), {}, replication)),
  );
  expect(second).toEqual(first);
});

import fc from 'fast-check';
import { sumSimple as sum } from 'simple-statistics';
import { expect, test } from 'vitest';
import { Folds, summarize } from '../../../src/metrics/table.js';
import { Broadcast } from '../../../src/network/records.js';
import { StrategySession } from '../../../src/simulation/session.js';
import { runCell } from '../../../src/simulation/simulation.js';
import { configure, findStrategy } from '../../../src/strategies/configure.js';
import { ROOT } from '../../support/files.js';
import { load } from '../../support/runs.js';

const [SLOT, BANDWIDTH, BUDGET] = [0.001, 180e3, 10];
const ADAPTIVE = { power: 'ftpa', rates: 'adaptive' };
const LEARNING = { model: 'adaptive', failures: 0.1 };
const ENTRIES = [
  { use: 'proportional-fair', sim: ADAPTIVE },
  { use: 'proportional-fair', sim: { power: 'strategy', rates: LEARNING } },
  { use: 'proportional-fair', max_users: 1, sim: { power: 'max-min', rates: 'adaptive' } },
  { use: `${ROOT}plugins/longest-wait.ts`, sim: { power: 'fixed', rates: LEARNING, predictor: 'wiener' } },
  { use: `${ROOT}plugins/longest-wait.ts`, access: 'oma' },
  { use: 'anneal', sim: { interference: 'priced' } },
  { use: 'near-far', sim: { settle: true } },
  { use: 'round-robin', access: 'oma', sim: ADAPTIVE },
];
const NETWORK = {
  layout: { sites: 7, distance: 100 },
  handover: { offset: 0, time_to_trigger: 0, period: 0.005, interruption: 0.004 },
};

const worlds = fc.record({
  seed: fc.nat(1000),
  network: fc.constantFrom(NETWORK, NETWORK, 'none'),
  epoch: fc.constantFrom(0.001, 0.0025),
  warmup: fc.constantFrom(0, 0.0305),
  deadline: fc.constantFrom(undefined, 0.004, 0.0205),
  bytes: fc.constantFrom(20, 200, 2000),
  link: fc.constantFrom('shannon', 'nr-mcs'),
  evm: fc.constantFrom(0, 0.08),
});

function scenarioOf({ seed, network, epoch, warmup, deadline, bytes, link, evm }, entry) {
  const [mobility, qos] = [{ model: 'straight', speed: 150 }, { rate: 0.5 }];
  const size = { exponential: `${bytes} B` };
  return {
    seed,
    network,
    time: { duration: 0.1205, epoch, slot: SLOT, warmup, regroup_on: ['arrival'] },
    cell: { channels: 3, min_distance: 5, power_budget: `${BUDGET} W`, margin: 1 },
    radio: { link, evm, csi: { delay: 0.00005, error: 0.001 } },
    users: [
      {
        name: 'web',
        count: 4,
        arrivals: 40,
        session: { exponential: 0.08 },
        traffic: { model: 'poisson', rate: 150, size, deadline },
      },
      { name: 'voice', count: 3, traffic: { model: 'periodic', period: 0.0033, size, deadline } },
      { name: 'files', count: 1, arrivals: 80, traffic: { model: 'download', size, deadline } },
      { name: 'full', count: 1, traffic: 'full-buffer' },
    ].map((population) => ({ ...population, mobility, qos })),
    strategies: [entry],
  };
}

/** Every stream of a run, and for each slot what each user's signals could carry on the true gains. */
async function runOf(scenario) {
  const [{ settings, entries }] = (await load({ ...scenario, record: { users: SLOT } })).points;
  const out = new Broadcast();
  const run = { packets: [], users: [], events: [], tracks: [] };
  for (const name of Object.keys(run)) out[`${name}$`].subscribe((record) => run[name].push(record));
  summarize(new Folds(out, settings)).subscribe((summary) => (run.summary = summary));
  const session = new StrategySession(configure(await findStrategy(entries[0].use, '.'), entries[0].options), () => {});
  await runCell({ settings, replication: 0, entry: entries[0], warn() {}, session }, out, new AbortController().signal);
  return run;
}

const byKey = (records, key) =>
  records.reduce((map, record) => map.set(key(record), [...(map.get(key(record)) ?? []), record]), new Map());
const offeredIn = ({ packets }) => packets.map(({ user, arrival, size }) => [user, arrival, size].join()).sort();

test.each(ENTRIES)('packets, bits and budgets add up under %j', { timeout: 120_000 }, async (entry) => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(worlds, async (world) => {
      const run = await runOf(scenarioOf(world, entry));
      const { packets, tracks, events, summary } = run;
      // A strategy that sends nothing is offered the same packets.
      const idle = await runOf(
        scenarioOf(world, { use: 'random', sim: { power: { model: 'least', channel_limit: '1e-30 W' } } }),
      );
      expect(offeredIn(run)).toEqual(offeredIn(idle));
      const counted = packets.filter(({ arrival }) => arrival >= world.warmup);
      const fates = ['delivered', 'lost', 'queued'].map(
        (fate) => counted.filter((packet) => packet.fate === fate).length,
      );
      expect([
        summary.packets_offered,
        summary.packets_delivered,
        summary.packets_lost,
        summary.packets_queued,
      ]).toEqual([sum(fates), ...fates]);
      for (const { fate, bits, size, delay } of packets) {
        seen.add(fate);
        expect(fate === 'delivered' ? bits === size && delay > 0 && delay <= (world.deadline ?? 1) : bits < size).toBe(
          true,
        );
      }
      const slotsOf = byKey(tracks, ({ id }) => id);
      for (const [id, own] of byKey(packets, ({ user }) => user)) {
        let decoded = 0;
        for (const { time, decodedRate } of slotsOf.get(id) ?? []) {
          decoded += decodedRate * BANDWIDTH * Math.min(SLOT, 0.1205 - time);
          expect(decoded).toBeLessThanOrEqual(
            (1 + 1e-9) * sum(own.filter(({ arrival }) => arrival <= time).map(({ size }) => size)),
          );
        }
        expect(decoded).toBeCloseTo(sum(own.map(({ bits }) => bits)), 3);
      }
      for (const { channels, decodedRate, power, gain, interference = 0 } of tracks) {
        const most =
          channels.length > 1
            ? channels.length * Math.log2(1 + 1 / world.evm ** 2)
            : Math.log2(1 + (power * gain) / (7.16e-16 + interference));
        if (decodedRate > most * (1 + 1e-9)) throw new Error(`${decodedRate} bit/s/Hz, where the SINR carries ${most}`);
      }
      for (const users of byKey(tracks, ({ time, cell }) => `${time} ${cell}`).values())
        if (sum(users.map(({ power }) => power)) > BUDGET * (1 + 1e-9)) throw new Error('a cell passed its budget');
      for (const { type } of events) seen.add(type);
    }),
    { numRuns: 6 },
  );
  expect([...seen].sort()).toEqual(['arrival', 'delivered', 'departure', 'handover', 'lost', 'queued']);
});

test("a user's block carries no more than its channels truly do together", async () => {
  const scenario = scenarioOf(
    { seed: 1, network: 'none', epoch: SLOT, warmup: 0, bytes: 2000, link: 'shannon', evm: 0 },
    {},
  );
  const [stale, exact] = await Promise.all(
    [{ delay: 0.0002 }, {}].map(async (csi) => {
      const [{ settings, entries }] = (
        await load({ ...scenario, radio: { csi }, users: scenario.users.slice(3), strategies: [ENTRIES[0]] })
      ).points;
      const [out, rates] = [new Broadcast(), { sent: [], possible: [] }];
      out.slots$.subscribe(({ throughput }) => rates.sent.push(throughput / BANDWIDTH));
      const policy = (cell) => {
        rates.possible.push([0, 1, 2].map((g) => Math.log2(1 + ((BUDGET / 3) * cell.gain(0, g)) / cell.noise)));
        return { groups: [[0], [0], [0]] };
      };
      const session = new StrategySession({ strategy: { name: 'all', create: () => policy } }, () => {});
      await runCell(
        { settings, replication: 0, entry: entries[0], warn() {}, session },
        out,
        new AbortController().signal,
      );
      return rates;
    }),
  );
  // The run with exact reports shows the true gains of the other. A signal goes at its planned rate, less the margin of 1 dB.
  const planned = (rate) => Math.log2(1 + (2 ** rate - 1) / 10 ** 0.1);
  const decodable = stale.possible.map((rates, slot) =>
    sum(rates.map(planned)) <= sum(exact.possible[slot]) ? sum(rates.map(planned)) : 0,
  );
  expect(stale.sent).toEqual(decodable.map((rate) => expect.closeTo(rate, 6)));
  expect(sum(stale.sent)).toBeLessThan(0.9 * sum(exact.sent));
});

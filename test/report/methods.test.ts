// The methods text, from a scenario's plan alone: it needs no run.
import { describe, expect, test } from 'vitest';
import { loadScenario } from 'nomasim';
import { planCampaign } from '../../src/campaign/plan.js';
import { readResults } from '../../src/campaign/results.js';
import { definitionOf, keysOf, modelName } from '../../src/input/shapes.js';
import { methods } from '../../src/report/methods/methods.js';
import { bundledScenarios } from '../../src/scenario/bundled.js';
import { linkModels } from '../../src/station/link/models.js';
import { powerModels } from '../../src/station/power/models.js';
import { predictorModels } from '../../src/station/predictor/models.js';
import { rateModels } from '../../src/station/rates.js';
import { BUILT_INS } from '../../src/strategies/built-ins.js';
import { handoverModels } from '../../src/world/handover/models.js';
import { mobilityModels } from '../../src/world/mobility/models.js';
import { antennaModels } from '../../src/world/radio/antenna.js';
import { fadingModels } from '../../src/world/radio/fading/models.js';
import { pathLossModels } from '../../src/world/radio/path-loss/models.js';
import { layoutModels } from '../../src/world/region/layouts.js';
import { trafficModels } from '../../src/world/traffic.js';
import { folderWith } from '../support/files.js';
import { load } from '../support/runs.js';

const textOfLoaded = async (scenario) =>
  methods(await readResults(folderWith(), planCampaign(scenario).manifest)).join('\n');
const textOf = async (...given) => textOfLoaded(await load(...given));

test('every model and built-in strategy names each of its options, and nothing else', () => {
  const choices = [linkModels, powerModels, predictorModels, rateModels, handoverModels, mobilityModels];
  const models = [...choices, antennaModels, fadingModels, pathLossModels, layoutModels, trafficModels].flatMap(
    (choice) =>
      definitionOf(choice.schema).options.map((schema) => ({
        words: choice.wordsOf(modelName(schema)),
        options: schema,
      })),
  );
  expect(models.length).toBeGreaterThan(35);
  for (const { words, options } of [...models, ...BUILT_INS]) {
    const named = new Set(Array.from(words.matchAll(/\{(\w+)/g), ([, key]) => key));
    // `failure` has a sentence of its own, which plug-ins share.
    expect(named, words).toEqual(
      new Set((options ? keysOf(options) : []).filter((key) => !['model', 'failure'].includes(key))),
    );
  }
});

test('no bundled scenario has a setting that the sentences leave over', async () => {
  for (const { name } of bundledScenarios()) {
    const text = await textOfLoaded(await loadScenario(name));
    expect(text, name).toContain('The population');
    expect(text, name).not.toMatch(/Further settings|undefined|null|; [\w.]+ = [^()]*\. |[{}|[\]]/m);
  }
});

test('it gives motion, arrivals, QoS, CSI, margin, link and strategies, with units and with plug-ins by name', async () => {
  const hex = `import { definePathLoss, z } from 'nomasim';
export default definePathLoss({ name: 'walls', description: 'Six walls.', options: z.object({ loss: z.number().default(9) }), create: () => () => 90 });`;
  const text = await textOf(
    {
      time: { duration: 1, epoch: 0.02 },
      cell: { margin: 3 },
      radio: { path_loss: './hex.ts', csi: { delay: '2 ms', error: 0.01 }, link: 'nr-mcs' },
      station: { switch_time: '2 ms' },
      users: [
        {
          name: 'cars',
          arrivals: 2,
          session: { exponential: 5 },
          mobility: { model: 'manhattan', speed: { uniform: [3, 9] } },
          qos: { rate: 1.5 },
        },
      ],
      strategies: ['near-far', 'hungarian', { use: 'greedy', alpha: 2, access: 'oma', sim: { switch_time: 0 } }],
    },
    { 'hex.ts': hex },
  );
  for (const fact of [
    'the custom path loss model "walls" (Six walls; loss = 9)',
    'are 2 ms old and have an estimation error of 0.01',
    'a margin of 3 dB',
    "(table 1), each needing 2.5 dB more than Shannon's",
    '"cars" has Poisson arrivals at 2 /s; stays of 5 s on average (exponential); uniformly random places; motion along a grid of streets 100 m apart at 3 to 9 m/s (uniform)',
    'QoS rates of 1.5 bit/s/Hz',
    'Unless a strategy says otherwise, users share a channel by NOMA',
    'by mean gain; a change of channel pauses a user for 2 ms.',
    '(α = 2), starting from the last grouping; users share a channel by OMA, taking turns; turns are those that need the least power on the Shannon curve.',
  ])
    expect(text).toContain(fact);
  expect(text).not.toContain('hex.ts');
});

test('a swept key has its own values, and the defaults that follow from them', async () => {
  const text = await textOf({
    time: { duration: 1 },
    cell: { channels: 7, power_budget: '0 dBm' },
    users: [{ name: 'all', count: 3 }],
    strategies: ['greedy'],
    sweep: [
      {
        'cell.Channels': [2, 4],
        'strategies.greedy.alpha': { from: 1, to: 20, step: 1 },
        'time.epoch': ['0.5 ms', '5 ms'],
      },
      {
        'cell.Channels': [2],
        'radio.fading': [{ model: 'rician', k: 4 }],
        'users.all.placement': [{ ring: [40, 50] }],
      },
    ],
  });
  for (const fact of [
    '2 or 4 channels (swept)',
    'a power budget of 0 dBm',
    'α = 1 to 20 (swept, 20 values)',
    'slots of 0.5 or 1 ms (swept)',
    'a start between 40 m and 50 m from the nearest site (at some sweep points)',
  ])
    expect(text).toContain(fact);
  expect(text).toMatch(/either Rayleigh fading.*, or Rician fading \(K = 4 dB\)/);
  expect(text).not.toContain('7 channels');
});

test('what holds at only some points says so, and a long list is given by its least and greatest', async () => {
  const text = await textOf({
    users: [{ name: 'all', count: 3 }],
    sweep: [
      { 'cell.channels': [6, 2, 3, 4, 5, 8, 10, 20, 7], drops: [30], 'cell.max_group_size': [2] },
      { time: [{ duration: '4 ms', epoch: '2 ms' }], events: [[{ at: '1 ms', power_budget: '0 dBm' }]] },
      { 'station.power.margin': [0], users: [[{ name: 'few', count: 1 }]], drops: [5] },
    ],
  });
  for (const fact of [
    '2 to 20 channels (swept, 9 values)',
    'at most 2 share a channel (at some sweep points).',
    'the budget becomes 0 dBm (at some sweep points)',
    '"few" (at some sweep points) has 1 user',
    "with a margin of 0 dB in place of the cell's (at some sweep points)",
    'regrouped every 2 ms (at some sweep points)',
    '0.004 s of simulated time, or of 5 to 30 independent drops',
  ])
    expect(text).toContain(fact);
});

test('under OMA it gives the turns, and no shares that play no part', async () => {
  const entry = (label, access, power) => ({ use: 'near-far', label, access, sim: { power } });
  const text = await textOf({
    cell: { channels: 2, power_budget: '10 dBm' },
    users: [{ count: 4 }],
    strategies: [entry('A', 'noma', 'fixed'), entry('B', 'oma', 'fixed'), entry('C', 'oma', 'least')],
  });
  const [a, b, c] = ['A', 'B', 'C'].map((label) => text.split(`"${label}" uses`)[1].split(/\.\s/)[0]);
  expect(a).toContain('fixed shares of 0.8 and 0.2');
  expect(a).not.toContain('turn');
  expect(b).toContain('all of it in each turn; turns are equal');
  expect(c).toContain('turns are those that need the least power');
  expect(text.match(/0\.8/g)).toHaveLength(1);
});

test('a long sweep in several units keeps its last value', async () => {
  const budgets = [...[1, 2, 5, 10, 20, 50, 100, 200].map((size) => `${size} mW`), '1 W'];
  expect(await textOf({ users: [{ count: 1 }], sweep: { 'cell.power_budget': budgets } })).toContain(
    '100 mW and so on to 1 W (swept, 9 values)',
  );
});

describe("the standards' alternatives", () => {
  const town = {
    time: { duration: 1 },
    network: { layout: { model: 'sites', file: 'm.csv' } },
    cell: { direction: 'uplink', margin: 3 },
    radio: { path_loss: 'uma' },
    station: { power: 'fractional' },
    users: [
      {
        count: 3,
        indoor: 0.5,
        mobility: { model: 'straight', speed: 1 },
        traffic: { model: 'poisson', rate: 1, size: '1 kB' },
        qos: { rate: 1 },
      },
    ],
    sweep: { 'station.power': ['fractional'] },
  };
  const files = { 'm.csv': 'x,y,azimuth\n0,0,10\n500,0,200\n' };

  test('are named', async () => {
    const text = await textOf(town, files);
    for (const part of [
      'TR 38.901 (V16.1.0)',
      'table 7.4.3-3',
      'soft line-of-sight',
      'a cell that faces its azimuth, with a parabolic',
      'below an SINR of -8 dB fails',
      'a target of -85 dBm',
      'A resource block is 180 kHz wide',
      "Each user's packets are averaged first",
    ])
      expect(text).toContain(part);
    expect(text).not.toMatch(/Further settings|7.4.3-2/);
    expect(await textOf({ ...town, cell: { ...town.cell, carrier: '6 GHz' } }, files)).toMatch(
      /a share of 50 % of buildings with high loss.*table 7.4.3-2/,
    );
  });

  test('say where a sweep has both kinds of sector, and what an order by mean gain is', async () => {
    const sweep = { 'network.layout.columns.azimuth': ['azimuth', 'none'] };
    const text = await textOf({ ...town, station: { power: { model: 'full', order: 'mean' } }, sweep }, files);
    expect(text).toMatch(/faces its azimuth, or at other sweep points each site has one cell.*goes by mean SINR/);
  });

  test('are those of the version that made the results', async () => {
    const { manifest } = planCampaign(await load(town, files));
    const text = methods(await readResults(folderWith(), { ...manifest, version: '0.3.0' })).join('\n');
    for (const part of ['table 7.4.3-2', 'a target of -100 dBm', 'A resource block is one channel wide'])
      expect(text).toContain(part);
    expect(text).not.toMatch(/7.4.3-3|soft line|36.839|averaged first|Further settings/);
  });
});

test('it gives blocks, a default filter, a delay line and a table of your own, and no blocks for release 3', async () => {
  const scenario = await load(
    {
      time: { duration: 1 },
      cell: { power_budget: '1 W' },
      radio: {
        link: { model: 'nr-mcs', table: 'mcs.csv' },
        fading: { channels: { delay_spread: '300 ns', profile: 'tdl-b' } },
      },
      station: { power: 'ftpa', rates: 'adaptive' },
      users: [{ count: 2, traffic: 'full-buffer' }],
      strategies: [
        'take-turns',
        { use: 'proportional-fair', subband: 4, sim: { rates: { model: 'adaptive', failures: 0.1 } } },
      ],
    },
    { 'mcs.csv': 'sinr_db,rate\n3,1\n' },
  );
  const text = await textOfLoaded(scenario);
  expect(text).toContain('coding schemes of the table ./mcs.csv. ');
  expect(text).toContain("all of a user's channels carry one transport block");
  expect(text).toContain('delay spread of 300 ns and profile of tdl-b');
  expect(text).toMatch(/each subband of 4 channels.*filtered reports \(.* and 50 ms, by the measured correlation/);
  const old = { ...planCampaign(scenario).manifest, version: '0.3.0' };
  expect(methods(await readResults(folderWith(), old)).join('\n')).toContain(
    'each channel carries a transport block of its own',
  );
});

test("a link plug-in's own table and gap are both stated", async () => {
  const link = `import { defineLink, z } from 'nomasim';
export default defineLink({ name: 'modem', options: z.object({ table: z.string(), gap: z.number() }), create: () => (sinr) => Math.log2(1 + sinr) });`;
  const scenario = { radio: { link: { model: './l.ts', table: 'lte', gap: 2 } }, users: [{ count: 1 }] };
  expect(await textOf(scenario, { 'l.ts': link })).toContain('table = lte, gap = 2');
});

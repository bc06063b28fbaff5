import { loadScenario, simulate, startEpisode } from 'nomasim';
import { expect, test } from 'vitest';
import { load } from '../support/runs.js';

const SCENARIO = { users: [{ count: 4 }], strategies: ['near-far'] };
const CALLS = { simulate, startEpisode, loadScenario: (scenario, options) => loadScenario(scenario.file, options) };

test.each([
  ['simulate', { access: 'oma' }, /no option "access"; write it in the scenario's entry/],
  ['simulate', { replicaton: 3 }, /no option "replicaton"; did you mean "replication"/],
  ['simulate', 'anneal', /options of simulate are an object/],
  ['simulate', { options: 3 }, /"options" is an object/],
  ['startEpisode', { replicaton: 3 }, /no option "replicaton"; did you mean "replication"/],
  ['startEpisode', { strategy: 'anneal' }, /no option "strategy"/],
  ['startEpisode', 3, /options of startEpisode are an object/],
  ['startEpisode', { schedules: 'no' }, /must be true or false/],
  ['loadScenario', { seed: 3 }, /no option "seed"; did you mean "set"/],
  ['loadScenario', { strategy: ['anneal'] }, /no option "strategy"/],
  ['loadScenario', { strategies: 'anneal' }, /is a list of names/],
  ['loadScenario', { set: 'seed=3' }, /"set" is a plain object/],
  ['loadScenario', { set: ['seed=3'] }, /"set" is a plain object/],
  ['loadScenario', { set: new Map([['seed', 3]]) }, /"set" is a plain object/],
])('%s refuses %j', async (name, options, message) => {
  const calling = load(SCENARIO).then((scenario) => CALLS[name](scenario, options));
  await expect(calling).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});

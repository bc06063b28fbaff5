import { join } from 'node:path';
import { loadScenario, simulate } from 'nomasim';
import { forkJoin, lastValueFrom, toArray } from 'rxjs';
import { onTestFinished, vi } from 'vitest';
import { folderWith } from './files.js';

/**
 * Settings with what most tests leave unsaid: a strategy; a margin of 0 dB where reports may be stale; and in a network's downlink a
 * budget that nothing comes near. A test of those refusals gives YAML text, or `undefined` for the key.
 */
export function completed(scenario) {
  const { network, radio, cell } = scenario;
  const usual = {
    ...((network || radio?.csi) && { margin: 0 }),
    ...(network && cell?.direction !== 'uplink' && { power_budget: '1e12 W' }),
  };
  return { strategies: ['round-robin'], ...scenario, ...('margin' in usual && { cell: { ...usual, ...cell } }) };
}

/** Loads YAML text, or settings that are `completed`, with other files beside them. */
export function load(scenario, files = {}, overrides = {}) {
  const settings = typeof scenario === 'string' || Buffer.isBuffer(scenario) ? scenario : completed(scenario);
  return loadScenario(join(folderWith({ ...files, 's.yaml': settings }), 's.yaml'), overrides);
}

/** The message with which a scenario is refused. */
export async function refusal(...args) {
  const error = await load(...args).then(
    () => new Error('it was accepted'),
    (thrown) => thrown,
  );
  if (error.name !== 'InputError') throw error;
  return error.message.replaceAll(/\/\S*\/case-\w+\//g, '');
}

export async function summaryOf(scenario, choice = {}, files = {}) {
  return lastValueFrom(simulate(await load(scenario, files), choice).summary$);
}

/** Everything that one run gives. */
export async function recordsOf(scenario, choice = {}, files = {}) {
  const { events$, epochs$, slots$, users$, packets$, summary$ } = simulate(await load(scenario, files), choice);
  const [events, epochs, slots, users, packets] = [events$, epochs$, slots$, users$, packets$].map((stream) =>
    stream.pipe(toArray()),
  );
  return lastValueFrom(forkJoin({ events, epochs, slots, users, packets, summary: summary$ }));
}

/** What `look` makes of the cell at each epoch of a whole run. */
export async function watch(scenario, look, files = {}, replication = 0) {
  const seen = [];
  const create = () => (cell) => (seen.push(look(cell)), cell.users.map(() => -1));
  await summaryOf(scenario, { strategy: { name: 'watcher', create }, replication }, files);
  return seen;
}

/** A `time` with an epoch and a slot at each step. */
export function every(step, duration) {
  return { duration, epoch: step, slot: step };
}

/** Each user's fading on each channel: its gain over its mean gain. */
export function fadingOf(cell) {
  return cell.users.map(({ meanGain }, user) =>
    Array.from({ length: cell.channels }, (_, g) => cell.gain(user, g) / meanGain),
  );
}

export function moving(count, speed, more = {}) {
  return [{ count, mobility: { model: 'straight', speed }, ...more }];
}

/** For the rest of a test, catches the warnings of its runs. The function gives those since it was last called. */
export function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockReturnValue();
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.splice(0).join('\n');
}

import { dirname } from 'node:path';
import { defer, EMPTY, ignoreElements, lastValueFrom, merge, Observable, of, share } from 'rxjs';
import { InputError, quote } from '../common/errors.js';
import { checkOptionNames } from '../input/options.js';
import { isMap } from '../input/shapes.js';
import { suggest } from '../input/suggest.js';
import { Folds, summarize, type Summary } from '../metrics/table.js';
import { Broadcast, type Streams } from '../network/records.js';
import { isPluginPath } from '../plugins/load.js';
import type { Scenario } from '../scenario/scenario.js';
import { StrategySession } from '../simulation/session.js';
import { settingsFor } from '../simulation/settings.js';
import { runCell, type RunPlan } from '../simulation/simulation.js';
import { BUILT_INS } from '../strategies/built-ins.js';
import { configure, findStrategy, pathsFrom } from '../strategies/configure.js';
import type { Strategy } from '../strategies/contract.js';
import { checkRecorded, entrySettingsAt, warnOfRun, worldOf, type WorldChoice } from './choice.js';

export interface SimulateOptions extends WorldChoice {
  /** A label in the scenario, a built-in's name, a plug-in's file, or a strategy itself. Default: the scenario's first. */
  strategy?: string | Strategy;
  /** The strategy's options, which override any that the scenario gives it. */
  options?: Record<string, unknown>;
  /** Keys of `station`, written as in the scenario, which override those that hold for the strategy. */
  sim?: Record<string, unknown>;
}

/** The streams of one shared run. */
export interface Run extends Streams {
  /** The run's figures, emitted when it ends, and again to any later subscriber. */
  readonly summary$: Observable<Summary>;
}

/**
 * One run, as streams. It starts after the first subscription, in a later turn of the event loop, so all who subscribe
 * together see all of it. It stops when the last subscriber leaves, and starts over if another comes before it has ended.
 */
export function simulate(scenario: Scenario, choice: SimulateOptions = {}): Run {
  const plan = planner(scenario, choice);
  let live = new Broadcast();
  let summary: Summary | undefined;
  const running$ = new Observable<Summary>((subscriber) => {
    const stop = new AbortController();
    const broadcast = live;
    const run = async (): Promise<void> => {
      const planned = await plan();
      const figures = lastValueFrom(summarize(new Folds(broadcast, settingsFor(planned.settings, planned.entry))));
      await runCell(planned, broadcast, stop.signal);
      if (stop.signal.aborted) return;
      subscriber.next((summary = await figures));
      subscriber.complete();
    };
    run().catch((error: unknown) => subscriber.error(error));
    return () => {
      stop.abort();
      live = new Broadcast();
    };
  }).pipe(share({ resetOnError: false }));
  const follow = <T>(pick: (streams: Streams) => Observable<T>): Observable<T> =>
    defer(() => (summary ? EMPTY : merge(pick(live), running$.pipe(ignoreElements()))));
  return {
    events$: follow(({ events$ }) => events$),
    epochs$: follow(({ epochs$ }) => epochs$),
    slots$: follow(({ slots$ }) => slots$),
    users$: follow(({ users$ }) => users$),
    packets$: follow(({ packets$ }) => packets$),
    summary$: defer(() => (summary ? of(summary) : running$)),
  };
}

/** Checks the choice at once, and returns how to make a fresh plan from it. */
function planner(scenario: Scenario, choice: SimulateOptions): () => Promise<RunPlan> {
  const ofEntry = ['sees', 'access'].find((key) => isMap(choice) && key in choice);
  if (ofEntry)
    throw new InputError(
      `simulate has no option "${ofEntry}"; write it in the scenario's entry, or load that with { set: { "strategies.LABEL.${ofEntry}": ... } }`,
    );
  checkOptionNames('simulate', choice, ['strategy', 'options', 'sim', 'replication', 'point']);
  const { strategy, options, sim } = choice;
  if (!isMap(options ?? {})) throw new InputError(`"options" is an object, not ${quote(options)}`);
  const { point, replication } = worldOf(scenario, choice);
  checkRecorded(point, replication);
  const { settings, entries, strategies: labels } = point;
  const entry = entries.find(({ label }) => label === (strategy ?? labels[0]));
  const wanted = entry?.use ?? strategy!;
  const known = [...labels, ...BUILT_INS.map(({ name }) => name)];
  if (!entry && typeof wanted === 'string' && !isPluginPath(wanted) && !known.includes(wanted)) {
    throw new InputError(`there is no strategy ${quote(wanted)}; ${suggest(wanted, known)}`);
  }
  return async () => {
    const found = typeof wanted === 'string' ? await findStrategy(wanted, process.cwd()) : { strategy: wanted };
    const configured = configure(
      found,
      { ...(entry?.options as object), ...options },
      pathsFrom(dirname(scenario.file)),
    );
    const session = new StrategySession(configured, warnOfRun);
    const given = { sees: entry?.sees, access: entry?.access, sim };
    const own = { role: session.role, sim: entry?.sim };
    const sent = entry && !sim ? entry : await entrySettingsAt(scenario, point, given, own);
    return { settings, replication, entry: sent, warn: warnOfRun, session };
  };
}

import { InputError, messageOf, quote, RunError } from '../common/errors.js';
import { checkOptionNames } from '../input/options.js';
import { Folds, summarize, type Summary } from '../metrics/table.js';
import { Broadcast } from '../network/records.js';
import type { Scenario } from '../scenario/scenario.js';
import { readAnswer, type Decision } from '../simulation/answer.js';
import { settingsFor } from '../simulation/settings.js';
import { Simulation, withPlugins, type Setup } from '../simulation/simulation.js';
import type { EntrySettings } from '../station/settings.js';
import { roleOf } from '../station/role.js';
import type { Answer, Cell, Outcome } from '../strategies/contract.js';
import { checkRecorded, entrySettingsAt, warnOfRun, worldOf, type WorldChoice } from './choice.js';

export interface EpisodeOptions extends WorldChoice {
  /** Whether the caller is a scheduler, as in `Strategy.schedules`. */
  schedules?: boolean;
  /** `sees`, `access` and `sim` are the keys of a scenario's entry, written as they would be there. */
  sees?: EntrySettings['sees'];
  access?: EntrySettings['access'];
  sim?: Record<string, unknown>;
}

/** One run, which the caller steps from epoch to epoch. */
export interface Episode {
  /** The epoch that waits for its answer; null once the run has ended. */
  readonly cell: Cell | null;
  /** The run's figures; null until it has ended. */
  readonly summary: Summary | null;
  /**
   * Takes an answer, runs to the next epoch of any cell, and returns the whole network's outcome. A wrong answer throws
   * a RunError, and leaves the epoch waiting.
   */
  step(answer: Answer): Outcome;
}

export class SteppedRun implements Episode {
  summary: Summary | null = null;
  private readonly simulation: Simulation;
  private readonly broadcast: Broadcast = new Broadcast();

  constructor(setup: Setup) {
    const { broadcast } = this;
    summarize(new Folds(broadcast, settingsFor(setup.settings, setup.entry))).subscribe(
      (summary) => (this.summary = summary),
    );
    this.simulation = new Simulation(setup, broadcast);
    this.simulation.advance();
  }

  get cell(): Cell | null {
    return this.simulation.question?.cell ?? null;
  }

  cellAtEnd(): Cell {
    return this.simulation.cellAtEnd();
  }

  step(answer: Answer): Outcome {
    const { simulation } = this;
    simulation.answer(this.read(answer));
    simulation.advance();
    // The first slot waits until every cell of a network has been grouped.
    return simulation.outcome ?? { power: 0, outage: 0, throughput: 0, duration: 0 };
  }

  private read(answer: Answer): Decision {
    const { question, ended } = this.simulation;
    if (!question) throw new RunError(`the episode has ${ended ? 'ended' : 'failed'}; start another`);
    try {
      return readAnswer(answer, question.limits, (unused) =>
        this.broadcast.warnings$.next(`the episode is stepped with ${unused} [unused-answer]`),
      );
    } catch (cause) {
      throw new RunError(`the step at t = ${question.cell.time} s is refused: ${messageOf(cause)}`, { cause });
    }
  }
}

export async function startSteppedRun(
  scenario: Scenario,
  { point: index, replication: wanted, schedules, ...given }: EpisodeOptions,
): Promise<SteppedRun> {
  const { point, replication } = worldOf(scenario, { point: index, replication: wanted });
  const entry = await entrySettingsAt(scenario, point, given, { role: roleOf({ schedules }) });
  return new SteppedRun(await withPlugins({ settings: point.settings, replication, entry, warn: warnOfRun }));
}

/** Starts a run without a strategy, and runs it to its first epoch. Rejects with an InputError for a wrong option. */
export async function startEpisode(scenario: Scenario, options: EpisodeOptions = {}): Promise<Episode> {
  checkOptionNames('startEpisode', options, ['replication', 'point', 'schedules', 'sees', 'access', 'sim']);
  if (typeof (options.schedules ?? false) !== 'boolean')
    throw new InputError(`"schedules" must be true or false, not ${quote(options.schedules)}`);
  const { point, replication } = worldOf(scenario, options);
  checkRecorded(point, replication);
  return startSteppedRun(scenario, options);
}

// Steps episodes for python/nomasim/env.py: one frame out for each frame in, until standard input closes.
import { InputError, messageOf, quote } from '../../common/errors.js';
import { entrySettingsAt, worldOf } from '../../library/choice.js';
import { startSteppedRun, type EpisodeOptions, type SteppedRun } from '../../library/episode.js';
import { encodeFrame, FrameReader, type WireFrame, type WireReply as Reply } from '../../python/wire.js';
import { loadScenario } from '../../scenario/load.js';
import { warningsAbout } from '../../scenario/point/warnings.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { RunSettings } from '../../simulation/settings.js';
import { powerModels } from '../../station/power/models.js';
import type { Cell, Outcome } from '../../strategies/contract.js';
import { columnsOf, ROW } from '../../strategies/user-columns.js';
import { overridesOf, type ScenarioFlags } from '../flags.js';

/** Replaces the scenario's strategies, whose files may not exist yet. It is never run, and has no traits to warn of. */
const STAND_IN = 'round-robin';

/** The scenario's warnings, with those about the agent's own station in place of those about the stand-in's. */
function inputWarnings({ warnings, points }: Scenario): string[] {
  const ofStandIn = new Set<string>(points.flatMap(({ settings, entries }) => warningsAbout(settings, entries)));
  return warnings.filter((warning) => !ofStandIn.has(warning));
}

/** Warns that episodes replay recorded gains: a seed picks the world, but not the part of a file that is played. */
function replayWarnings({ recordings }: RunSettings): string[] {
  return [...recordings].map(([name, { files }]) =>
    files.length > 1
      ? `the episodes take the ${files.length} files of ${quote(name)} in turn, by their seed, so a comparison on this scenario meets the gains that the agent was trained on; compare on other files [replayed-gains]`
      : `every episode replays the same recorded gains of ${quote(name)}, whatever the seed, so a comparison on this scenario meets the gains that the agent was trained on; compare on another part of the file, as with "gains: { start: 5 s }" [replayed-gains]`,
  );
}

/** Replies with only what the agent observes: sending the whole cell would take as long as simulating the epoch. */
function observed(cell: Cell, header: object): Reply {
  const [{ index, time, gains }, users] = [cell, columnsOf(cell)];
  return [
    { ...header, index, time, ids: users.ids },
    { gains, rates: users.column(ROW.rate), channels: users.column(ROW.pendingChannel) },
  ];
}

class EpisodeServer {
  private scenario!: Scenario;
  private options: EpisodeOptions = {};
  private episode!: SteppedRun;
  private readonly warnings: string[] = [];

  constructor(
    private readonly target: string,
    private readonly flags: ScenarioFlags,
  ) {
    process.removeAllListeners('warning').on('warning', ({ message }) => this.warnings.push(message));
  }

  async answer(request: WireFrame): Promise<Buffer> {
    const [header, arrays] = await this.serve(request).catch((error: unknown): Reply => [
      { error: messageOf(error), isInput: error instanceof InputError },
    ]);
    // Node delivers warnings on the next tick.
    await new Promise((resolve) => process.nextTick(resolve));
    return encodeFrame({ ...header, warnings: this.warnings.splice(0) }, arrays);
  }

  private async serve({ header, arrays }: WireFrame): Promise<Reply> {
    if (header.type === 'step') return this.state(this.episode.step(arrays.channels));
    if (header.type === 'open') return this.open(header.options as EpisodeOptions);
    this.episode = await startSteppedRun(this.scenario, { ...this.options, replication: header.replication as number });
    return this.state(null);
  }

  private async open(options: EpisodeOptions): Promise<Reply> {
    const scenario = await loadScenario(this.target, { ...overridesOf(this.flags), strategies: [STAND_IN] });
    const { point: index, ...given } = options;
    const { point } = worldOf(scenario, { point: index });
    const entry = await entrySettingsAt(scenario, point, given);
    if (powerModels.traitsOf(entry.station.power.model).needsPowers)
      throw new InputError('an action holds channels and no powers, so "power: strategy" cannot be used here');
    this.warnings.push(...inputWarnings(scenario), ...warningsAbout(point.settings, [entry]));
    this.warnings.push(...replayWarnings(point.settings));
    this.scenario = scenario;
    this.options = options;
    const { channels, max_group_size: size } = point.settings.cell;
    return [{ channels, maxGroupSize: size === 'none' ? null : size }];
  }

  private state(outcome: Outcome | null): Reply {
    const { cell, summary } = this.episode;
    if (cell) return observed(cell, { outcome });
    try {
      return observed(this.episode.cellAtEnd(), { outcome, summary });
    } catch (error) {
      // A model that fails only beyond the run must not cost the run its figures.
      this.warnings.push(
        `the last observation repeats the one before it, since after the run's end: ${messageOf(error)} [last-observation]`,
      );
      return [{ outcome, summary }];
    }
  }
}

export async function episodes(target: string, flags: ScenarioFlags): Promise<void> {
  const send = process.stdout.write.bind(process.stdout);
  // What a plug-in writes must not end up among the frames.
  process.stdout.write = process.stderr.write.bind(process.stderr);
  const server = new EpisodeServer(target, flags);
  const reader = new FrameReader();
  for await (const chunk of process.stdin) {
    for (const request of reader.push(chunk as Buffer)) send(await server.answer(request));
  }
}

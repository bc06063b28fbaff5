// Under `predictor: filtered`: feeds each user's filter with its reports, and has the stations plan on what it makes of them.
import { toNanoseconds, type EventQueue, type Nanoseconds } from '../engine/time.js';
import type { GainSource, GainView, LinkGains, Links } from '../station/gains.js';
import { ReportFilter, UsualCorrelation, type FilterPlan } from '../station/predictor/filtered.js';
import { InterferenceFloor } from '../station/predictor/interference-floor.js';
import type { Stages } from '../station/stages.js';
import type { PopulationSettings } from '../world/population.js';
import { csiTimingOf, lastReportAt, type CsiTiming } from '../world/radio/csi.js';
import { scratchOf } from '../world/radio/fading/fading.js';
import type { RadioSettings } from '../world/radio/radio.js';
import { someTraffic } from '../world/traffic.js';
import type { AttachedUser } from './attached-user.js';
import type { InterferedUser, Transmissions } from './interference.js';
import type { RadioGains } from './radio-gains.js';

/** What filtering needs to know of its run. The slot is in s. */
export interface FilteredRun {
  time: { slot: number };
  radio: Pick<RadioSettings, 'csi'>;
  users: readonly PopulationSettings[];
}

export class FilteredGains implements GainSource<AttachedUser> {
  readonly writeInterference?: GainSource<AttachedUser>['writeInterference'];
  private readonly plan: FilterPlan;
  private readonly csi: CsiTiming;
  /** Where users have an InterferenceFloor: its share of jumps. A floor hears every report, and a filter one in each lag. */
  private readonly failures?: number;
  private readonly heardEvery: Nanoseconds;
  private readonly row: Float64Array;

  /** `sent` is given where reports include the interference. Cells that settle know it, and filter only their gains. */
  constructor(
    { radio: { csi }, time, users }: FilteredRun,
    private readonly stages: Stages,
    private readonly radio: RadioGains & GainSource<AttachedUser>,
    private readonly queue: EventQueue,
    readonly sent?: Transmissions,
  ) {
    const { channels, link, access, filter, outerLoop } = stages;
    const slot = toNanoseconds(time.slot);
    const { delay, period = slot } = (this.csi = csiTimingOf(csi));
    const spacing = Math.max(slot, period);
    const lag = spacing * Math.max(1, Math.round((delay + (spacing - slot) / 2) / spacing));
    this.plan = {
      ...filter!,
      channels,
      lag,
      gap: Math.max(1, link.gap),
      distortion: access.distortion,
      error: csi.error,
      usual: new UsualCorrelation(),
    };
    if (sent && someTraffic(users, 'hasPackets')) this.failures = outerLoop?.failures;
    this.heardEvery = this.failures ? spacing : lag;
    this.row = new Float64Array(channels);
    if (radio.writeInterference)
      this.writeInterference = (links, gains) => {
        radio.writeInterference!(links, gains);
        if (sent) this.filterLinks(links, gains, gains.effective);
      };
  }

  /** Takes in the reports that are due from these users, who must have been moved to the present. */
  hear(terminals: readonly AttachedUser[]): void {
    const { row, sent, failures, stages, plan } = this;
    const { now } = this.queue;
    for (const terminal of terminals) {
      if (terminal.heardAt >= now - (now % this.heardEvery)) continue;
      const isDue = terminal.heardAt < now - (now % plan.lag);
      terminal.heardAt = now;
      const interference = sent?.onAll([terminal as InterferedUser], 'known');
      if (failures) (terminal.floor ??= new InterferenceFloor(row.length, failures, stages.noise)).learn(interference!);
      if (!isDue) continue;
      terminal.path.knownGains()(row, 0, scratchOf(row.length));
      for (let k = 0; interference && k < row.length; k++)
        row[k] *= sent!.gainFactor(interference[k]) * (terminal.floor?.gainFactor(interference[k]) ?? 1);
      (terminal.filter ??= new ReportFilter(plan, this.snrPerGainOf(terminal))).learn(row);
    }
  }

  /** The user's power alone over the noise. Least power has no such power, and aims at the SINR of the QoS rate. */
  private snrPerGainOf({ maxPower, path: { knownMeanGain }, station, seat }: AttachedUser): number {
    const { stages } = this;
    const power = stages.powerAlone(maxPower, knownMeanGain, station.budget);
    if (!stages.control.isLeast && power > 0 && power < Infinity) return power / stages.noise;
    const target = station.table.targets[seat];
    return (target > 0 && target < Infinity ? target : 1) / knownMeanGain;
  }

  /** The weight of a user's last report, for a slot at `time`. */
  private trustOf({ filter }: AttachedUser, time: Nanoseconds = this.queue.now): number {
    const age = time - lastReportAt(this.csi, this.queue.now) + this.csi.delay;
    return filter!.trustAt(age);
  }

  writeServing(links: Links<AttachedUser>, gains: LinkGains): void {
    this.radio.writeServing(links, gains);
    if (!this.sent) this.filterLinks(links, gains, gains.serving);
  }

  private filterLinks({ terminals }: Links<AttachedUser>, links: LinkGains, gains: Float64Array): void {
    const { view, wanted, count, interference } = links;
    if (view !== 'planned') return;
    for (let k = 0, trust = NaN; k < count; k++) {
      const link = wanted[k];
      if (k === 0 || terminals[link] !== terminals[wanted[k - 1]]) trust = this.trustOf(terminals[link]);
      gains[link] = filtered(terminals[link], gains[link], interference[link], trust);
    }
  }

  /** Filters these users' `gains` for a slot at `time`. They and the `interference` in them are [user][channel]. */
  filterAll(
    terminals: readonly AttachedUser[],
    gains: Float64Array,
    interference?: readonly number[],
    time?: Nanoseconds,
  ): void {
    const { channels } = this.plan;
    terminals.forEach((terminal, user) => {
      const trust = this.trustOf(terminal, time);
      for (let at = user * channels; at < (user + 1) * channels; at++)
        gains[at] = filtered(terminal, gains[at], interference ? interference[at] : 0, trust);
    });
  }

  /** One link's effective gain, as in RadioGains. */
  gainOf(user: AttachedUser, channel: number, view: GainView): number {
    const gain = this.radio.gainOf(user, channel, view);
    if (view !== 'planned') return gain;
    if (this.sent)
      return filtered(user, gain, this.sent.at(user as InterferedUser, channel, 'known'), this.trustOf(user));
    const serving = user.path.knownGain(channel);
    return (filtered(user, serving, 0, this.trustOf(user)) * gain) / serving;
  }
}

/** What a user plans on where `gain` is reported, which allows for the `interference` in W. */
function filtered({ filter, floor }: AttachedUser, gain: number, interference: number, trust: number): number {
  return filter!.filter(floor ? gain * floor.gainFactor(interference) : gain, trust);
}

import type { Warning } from '../common/warnings.js';
import { toNanoseconds } from '../engine/time.js';
import { FailureTally } from '../network/failure-tally.js';
import type { Network } from '../network/network.js';
import type { Broadcast, SlotRecord } from '../network/records.js';
import { ROUNDING } from '../station/link/link.js';
import type { EntrySettings } from '../station/settings.js';
import type { Stages } from '../station/stages.js';
import type { RunSettings } from './settings.js';

/** The share of a run's signals that may sit at the link's top rate without a warning. */
const TOLERATED_AT_THE_TOP = 0.1;
/** The share of a scheduler's grants that may go to paused users without a warning. */
const TOLERATED_WASTE = 0.002;

const MISSED_TARGET: Warning =
  'over twice as many signals failed as the outage target allows, in all or in one population; in a few short runs that can be chance, and otherwise the predictor trusted itself too much, so the power is not that of the target; see the limits in docs/reference/prediction.md [missed-outage-target]';

/** Counts what in the sent slots would make a run's figures mislead, and warns at the end. It changes no figure. */
export class SlotWarnings {
  /** Whether two signals on one channel can both have the link's top rate. */
  private readonly mayDoubleTheCap: boolean;
  /** Whether a scheduler could have known of every pause that its grants meet. */
  private readonly watchesWaste: boolean;
  /** After the warm-up: `signals` counts all signals, and `capped` those at the top rate on a shared channel. */
  private signals: number = 0;
  private capped: number = 0;
  /** After the warm-up, in a network: `grants` counts a scheduler's grants, and `wasted` those to paused users. */
  private grants: number = 0;
  private wasted: number = 0;
  /** Counts the signals and their failures after the warm-up, only under an outage target. */
  private readonly tally?: FailureTally;

  constructor(
    private readonly settings: RunSettings,
    private readonly stages: Stages,
    private readonly network: Network,
    private readonly out: Broadcast,
    entry: EntrySettings,
  ) {
    this.watchesWaste =
      entry.role.choosesUsers && !!network.coupling && entry.station.switch_time + entry.station.decision_delay === 0;
    const { adapts, superposes, link, access, control } = stages;
    if (control.outage !== undefined) this.tally = new FailureTally(control.outage);
    this.mayDoubleTheCap = adapts && superposes && Math.log2(1 + 1 / access.distortion) > 2 * link.maxRate;
  }

  note(slot: SlotRecord): void {
    if (slot.warmup) return;
    if (this.mayDoubleTheCap) this.countCapped(slot);
    if (this.watchesWaste) this.countWasted();
    if (this.tally) this.countFailed(this.tally);
  }

  /** Emits the warnings. Call it once the run is over. */
  warn(): void {
    if (this.tally?.isMissedTwiceOver) this.out.warnings$.next(MISSED_TARGET);
    if (this.wasted > TOLERATED_WASTE * this.grants)
      this.out.warnings$.next(
        'in some runs a scheduler gave channels to users whom a handover had paused, and they went unused; leave out a user whose "pause" is above 0 [wasted-grants]',
      );
    if (this.capped <= TOLERATED_AT_THE_TOP * this.signals) return;
    this.out.warnings$.next(
      `in some runs over a tenth of the signals share a channel at the link's top rate. That caps each signal and not their sum, so NOMA can lead OMA from the cap alone; cap the sum with "radio: { evm: 3.5 % }", lower the power, or check with "radio: { link: shannon }" [top-rate]`,
    );
  }

  private countFailed(tally: FailureTally): void {
    for (const { terminals, table } of this.network.stations) {
      for (const { population, seat } of terminals) tally.add(population, table.signals[seat], table.failures[seat]);
    }
  }

  private countWasted(): void {
    for (const { slot, table } of this.network.stations) {
      this.grants += slot.grants.seats.length;
      for (const seat of slot.grants.seats) this.wasted += table.pauses[seat];
    }
  }

  private countCapped({ duration }: SlotRecord): void {
    const weight = toNanoseconds(duration) / toNanoseconds(this.settings.time.slot);
    const topSinr = this.stages.link.sinrFor(this.stages.link.maxRate);
    for (const { slot } of this.network.stations) {
      for (const { size, rates, thresholds } of slot.groups) {
        let [sent, fast] = [0, 0];
        for (let k = 0; k < size; k++) {
          if (rates[k] > 0) sent++;
          if (thresholds[k] * ROUNDING >= topSinr) fast++;
        }
        this.signals += weight * sent;
        if (sent > 1) this.capped += weight * fast;
      }
    }
  }
}

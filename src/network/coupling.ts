import type { Warn, Warning } from '../common/warnings.js';
import type { Nanoseconds } from '../engine/time.js';
import type { StationSettings } from '../station/settings.js';
import type { Stages } from '../station/stages.js';
import type { Station } from '../station/station.js';
import { lastReportAt, type CsiTiming } from '../world/radio/csi.js';
import { DownlinkTransmissions, type InterferedUser, type Transmissions } from './interference.js';
import { pricesOf } from './prices.js';
import type { RadioGains } from './radio-gains.js';
import { SETTLED, Settling, UNSETTLED, type SettlingRules } from './settling.js';
import { UplinkTransmissions } from './uplink.js';

const TRANSMISSIONS = { downlink: DownlinkTransmissions, uplink: UplinkTransmissions };

export function transmissionsOf(cells: number, { direction, channels, noise }: Stages): Transmissions {
  return new TRANSMISSIONS[direction](cells, channels, noise);
}

/** Powers are near enough to guide a grouping once their relative change in a round is below this. */
const ROUGHLY = 1e-4;

/** The most rounds of settling, under least powers and under other power controls. */
const ROUNDS = { least: 2000, other: 100 };

/** A signal counts as part of a power race if it is planned for interference above this multiple of the noise. */
const RACE_INTERFERENCE = 100;

const POWER_RACE: Warning = `most of the energy went into a power race, in which cells raise their powers against each other; end it with "power: { channel_limit: 10 dBm }", or over time prevent it with "predictor: wiener" and "sees: forecast"; lower rates help too [power-race]`;

/** The stations of a network with more than one cell, as they plan against inter-cell interference. */
export class Coupling {
  /** The interference prices, cached by the array of powers from which they were worked out. */
  private readonly prices: WeakMap<Float64Array, Float64Array> = new WeakMap();
  /** After the warm-up, in W times slots: `energy` is all that was sent, and `raced` the part in a power race. */
  private energy: number = 0;
  private raced: number = 0;
  private reportedAt: Nanoseconds = NaN;
  private readonly rules: SettlingRules;

  constructor(
    private readonly stations: readonly Station<InterferedUser>[],
    readonly sent: Transmissions,
    private readonly radio: RadioGains,
    /** The stages of any one station, since all stations have the same settings. */
    private readonly stages: Stages,
    private readonly settles: StationSettings['settle'],
    private readonly csi: CsiTiming,
    private readonly warn: Warn,
  ) {
    const { meetsQos, shedsAll, isLeast = false } = stages.control;
    this.rules = { meetsQos, shedsAll, leaps: isLeast, rounds: isLeast ? ROUNDS.least : ROUNDS.other };
  }

  /**
   * Call this before anything is planned or shown. A report has the interference of the last slot before it. Cells that
   * settle tell each other their powers at once, so only their gains wait for a report.
   */
  takeReports(now: Nanoseconds): void {
    if (this.csi.period === undefined || this.settles) return;
    const reportedAt = lastReportAt(this.csi, now);
    if (reportedAt !== this.reportedAt) this.sent.report(now);
    this.reportedAt = reportedAt;
  }

  /** Has every station plan its powers and rates, once all have begun the slot. */
  plan(): void {
    const { stations, sent } = this;
    if (this.settles) {
      if (!new Settling(stations, sent, this.rules, SETTLED).run(true)) this.warn(UNSETTLED);
      return;
    }
    for (const station of stations) station.plan();
    for (let cell = 0; cell < stations.length; cell++) sent.take(cell, stations[cell]);
  }

  /** Settles between the rounds of a drop. The powers only guide the next grouping, so shed users are not retried. */
  settleRoughly(): void {
    new Settling(this.stations, this.sent, this.rules, ROUGHLY).run(false);
  }

  /** The interference prices, at `channel * cells + cell`. Cells that regroup between the same slots share them. */
  pricesNow(): Float64Array {
    const powers = this.sent.kept();
    if (!this.prices.has(powers)) this.prices.set(powers, pricesOf(this.stations, this.sent, this.stages, this.radio));
    return this.prices.get(powers)!;
  }

  /** Adds the slot just received to the tally of energy spent in a power race. Only least powers can race. */
  watchForRace(weight: number): void {
    if (!this.stages.control.isLeast) return;
    for (const { slot, table, power } of this.stations) {
      this.energy += weight * power;
      const { interference } = slot.gains.planned;
      for (const { size, members, powers } of slot.groups) {
        for (let k = 0; k < size; k++)
          if (interference[members[k]] > RACE_INTERFERENCE * this.sent.noise)
            this.raced += weight * powers[k] * (1 - table.pauses[slot.grants.seats[members[k]]]);
      }
    }
  }

  /** Warns, once the run is over, if more than half of the energy went into a power race. */
  warnOfRace(): void {
    if (this.raced > this.energy / 2) this.warn(POWER_RACE);
  }
}

import type { Warn, Warning } from '../common/warnings.js';
import type { Nanoseconds } from '../engine/time.js';
import type { StationSettings } from '../station/settings.js';
import type { Stages } from '../station/stages.js';
import type { Station } from '../station/station.js';
import { lastReportAt, type CsiTiming } from '../world/radio/csi.js';
import { DownlinkTransmissions, type InterferedUser, type Transmissions } from './interference.js';
import { pricesOf } from './prices.js';
import { SETTLED, Settling, UNSETTLED } from './settling.js';
import { UplinkTransmissions } from './uplink.js';

const TRANSMISSIONS = { downlink: DownlinkTransmissions, uplink: UplinkTransmissions };

/** The change in a round at which powers are near enough to guide a grouping. */
const ROUGHLY = 1e-4;

/** A signal that is planned for so many times the noise is mostly outshouting other cells. */
const RACING = 100;

const POWER_RACE: Warning = `most of the energy went into a power race, in which cells raise their powers against each other; end it with "power: { channel_limit: 10 dBm }", or over time prevent it with "predictor: wiener" and "sees: forecast"; lower rates help too [power-race]`;

/** The stations of a network with more than one cell, as they plan against each other's interference. */
export class Coupling {
  readonly sent: Transmissions;
  /** For the powers that they were worked out from. */
  private readonly prices: WeakMap<Float64Array, Float64Array> = new WeakMap();
  /** After the warm-up, in W times slots: all that was sent, and the part that was racing. */
  private energy: number = 0;
  private raced: number = 0;
  private reportedAt: Nanoseconds = NaN;

  constructor(
    private readonly stations: readonly Station<InterferedUser>[],
    /** Those of any one station. */
    private readonly stages: Stages,
    private readonly settles: StationSettings['settle'],
    private readonly csi: CsiTiming,
    private readonly warn: Warn,
  ) {
    this.sent = new TRANSMISSIONS[stages.direction](stations.length, stages.channels, stages.noise);
  }

  /**
   * Before anything is planned or shown. A report has the interference of the last slot before it. Cells that settle tell each
   * other their powers at once, so only their gains wait for a report.
   */
  takeReports(now: Nanoseconds): void {
    if (this.csi.period === undefined || this.settles) return;
    const reportedAt = lastReportAt(this.csi, now);
    if (reportedAt !== this.reportedAt) this.sent.report(now);
    this.reportedAt = reportedAt;
  }

  /** The first half of a slot, at every station. `time` is in s. */
  plan(time: number): void {
    const { stations, sent } = this;
    if (this.settles) {
      if (!new Settling(stations, sent, this.stages.control, time, SETTLED).run(true)) this.warn(UNSETTLED);
      return;
    }
    for (const station of stations) station.plan(time);
    for (let cell = 0; cell < stations.length; cell++) sent.take(cell, stations[cell]);
  }

  /** Between the rounds of an instant. The powers only guide the next grouping, so nobody who is shed is tried again. */
  settleRoughly(time: number): void {
    new Settling(this.stations, this.sent, this.stages.control, time, ROUGHLY).run(false);
  }

  /** At `channel * cells + cell`. Cells that regroup between the same two slots meet the same prices. */
  pricesNow(): Float64Array {
    const powers = this.sent.kept();
    if (!this.prices.has(powers)) this.prices.set(powers, pricesOf(this.stations, this.sent, this.stages));
    return this.prices.get(powers)!;
  }

  /** Notes the slot that has just been received, with its weight. Only least powers race. */
  watchForRace(weight: number): void {
    if (!this.stages.control.isLeast) return;
    for (const { terminals, table, power } of this.stations) {
      this.energy += weight * power;
      for (const { seat, plannedInterference } of terminals)
        if (plannedInterference > RACING * this.sent.noise) this.raced += weight * table.powers[seat];
    }
  }

  /** Once the run is over. */
  warnOfRace(): void {
    if (this.raced > this.energy / 2) this.warn(POWER_RACE);
  }
}

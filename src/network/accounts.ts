import { sumSimple } from 'simple-statistics';
import { widened } from '../common/arrays.js';
import { ROUNDING } from '../station/link/link.js';
import type { Station } from '../station/station.js';
import { BUDGET, CHANNEL, OUTAGE_CAUSES, SERVED, SWITCHING, UNASSIGNED, UserTable } from '../station/users.js';
import type { Outcome } from '../strategies/contract.js';
import type { CellSettings } from '../world/cell.js';
import type { User } from '../world/world.js';
import type { PacketQueue } from './packet-queue.js';
import { RINGS, type Outages, type SlotRecord, type Timed, type UserRecord } from './records.js';

export const NO_CHANNELS: readonly number[] = [];

/** One present user's running state. The account lasts for the whole stay, whichever station serves the user. */
export class Account {
  /** The outcome of the user's last epoch. */
  last: Outcome | null = null;
  /** Undefined for a full-buffer user, which always has data. */
  queue?: PacketQueue;
  /** The bits decoded after the warm-up that belonged to packets which were later lost. */
  lostBits: number = 0;
  /** For link adaptation: the time in s with data but no signal, since the user's last signal or margin check. */
  unsentFor: number = 0;
  /** `moves` counts, after the warm-up, the changes to a channel outside `tunedTo`, the user's last channels. */
  moves: number = 0;
  tunedTo: readonly number[] = NO_CHANNELS;

  /** `seat` is the user's row in the UserTable and in the totals, and `arrival` is in s. */
  constructor(
    readonly seat: number,
    readonly arrival: number,
  ) {}
}

/** The places in a row of totals. Slots are counted by their weight. */
const enum At {
  // Over the present epoch: time in s, energy in J and bits; then user-seconds with a demand, and those in outage.
  Seconds,
  EpochEnergy,
  EpochBits,
  Counted,
  Missed,
  // Over the stay, after the warm-up.
  IdleSlots,
  PausedSlots,
  Energy,
  BitsPerHertz,
  Signals,
  Failures,
  /** `Ring` is the user's ring of distance, and `SlotsInRing` its slots there that are not yet in RING_SLOTS. */
  Ring,
  SlotsInRing,
  /** The slots in outage, for each of OUTAGE_CAUSES. */
  Outages,
}
const RING_SLOTS = At.Outages + OUTAGE_CAUSES.length;
const RING_MISSED = RING_SLOTS + RINGS;
const ROW = RING_MISSED + RINGS;

/** Adds one slot to a row's totals for the present epoch. `power` is in W and `throughput` in bit/s. */
function addToEpoch(
  totals: Float64Array,
  row: number,
  seconds: number,
  power: number,
  throughput: number,
  counted: number,
  missed: number,
): void {
  totals[row + At.Seconds] += seconds;
  totals[row + At.EpochEnergy] += power * seconds;
  totals[row + At.EpochBits] += throughput * seconds;
  totals[row + At.Counted] += counted * seconds;
  if (missed > 0) totals[row + At.Missed] += missed * seconds;
}

/** Returns the outcome of a row's epoch, and resets its totals. Returns null if no slot began in the epoch. */
function closeEpoch(totals: Float64Array, row: number): Outcome | null {
  const duration = totals[row + At.Seconds];
  if (duration === 0) return null;
  const counted = totals[row + At.Counted];
  // Not an object literal: V8 would see a batch survive a collection, and put all later ones in the old generation.
  const outcome = {} as Record<keyof Outcome, number>;
  outcome.power = totals[row + At.EpochEnergy] / duration;
  outcome.outage = counted > 0 ? totals[row + At.Missed] / counted : 0;
  outcome.throughput = totals[row + At.EpochBits] / duration;
  outcome.duration = duration;
  for (let at = row; at <= row + At.Missed; at++) totals[at] = 0;
  return outcome;
}

function enterRing(totals: Float64Array, row: number, ring: number): void {
  totals[row + RING_SLOTS + totals[row + At.Ring]] += totals[row + At.SlotsInRing];
  totals[row + At.SlotsInRing] = 0;
  totals[row + At.Ring] = ring;
}

/** The running totals of a cell, or of the whole network, over the present epoch. */
export class EpochTotals {
  private readonly totals: Float64Array = new Float64Array(At.Missed + 1);
  /** The latest slot alone, as a row of totals with a duration of 1 s. It stands in for an epoch with no slot. */
  private readonly latest: Float64Array = new Float64Array(At.Missed + 1);

  /** Adds a slot, in s, W and bit/s. `counted` users have a demand, and `missed` of them are in outage. */
  add(duration: number, power: number, throughput: number, counted: number, missed: number): void {
    const { latest } = this;
    addToEpoch(this.totals, 0, duration, power, throughput, counted, missed);
    latest[At.Seconds] = 1;
    latest[At.EpochEnergy] = power;
    latest[At.EpochBits] = throughput;
    latest[At.Counted] = counted;
    latest[At.Missed] = missed;
  }

  /** Ends the epoch. If no slot began in it, the outcome is that of the slot under way, or null before any slot. */
  end(): Outcome | null {
    const outcome = closeEpoch(this.totals, 0);
    const underWay = outcome ? null : closeEpoch(this.latest.slice(), 0);
    return underWay ? { ...underWay, duration: 0 } : outcome;
  }
}

/** The run's accounts: of each present user, and of the whole network over the present epoch. */
export class Accounts {
  /** The stations write each slot's results here. */
  readonly table: UserTable = new UserTable();
  /** One row of ROW totals for each seat, laid out by `At`. */
  private totals: Float64Array = new Float64Array(0);
  readonly ofNetwork: EpochTotals = new EpochTotals();
  private seats: number = 0;
  private readonly freeSeats: number[] = [];

  /** `switches` says whether users can be in switching outage. */
  constructor(
    private readonly cell: CellSettings,
    private readonly switches: boolean,
  ) {}

  open(arrival: number): Account {
    const seat = this.freeSeats.pop() ?? this.seats++;
    if (this.seats * ROW > this.totals.length) this.totals = widened(this.totals, 2 * this.seats * ROW);
    this.totals.fill(0, seat * ROW, (seat + 1) * ROW);
    return new Account(seat, arrival);
  }

  close({ seat }: Account): void {
    this.freeSeats.push(seat);
  }

  /** Adds the slot just received. `duration` is in s. `weight` is 1, less for a slot cut short, or 0 in warm-up. */
  addSlot(stations: readonly Station[], { time, warmup }: Timed, duration: number, weight: number): SlotRecord {
    const { totals } = this;
    const { table } = this;
    const { powers, rates, causes, pauses, signals, failures, distances } = table;
    const { radius, channel_bandwidth } = this.cell;
    const byCause = [0, 0, 0, 0, 0];
    let [users, counted, scheduled, sent, powerBudget, channelsUsed] = [0, 0, 0, 0, 0, 0];
    let decoded = 0;
    for (const station of stations) {
      users += station.seats.length;
      sent += station.power;
      powerBudget += station.budget;
      channelsUsed += station.channelsUsed;
      const { seats } = station;
      for (let k = 0; k < seats.length; k++) {
        const seat = seats[k];
        const row = seat * ROW;
        const power = powers[seat];
        const rate = rates[seat];
        const counts = table.counts(seat);
        const missed = causes[seat] === SERVED && pauses[seat] === 0 ? 0 : table.missed(seat);
        decoded += rate;
        if (counts) counted++;
        if (power > 0) scheduled++;
        if (missed > 0) table.addOutage(seat, byCause, 0, 1);
        addToEpoch(totals, row, duration, power, rate * channel_bandwidth, +counts, missed);
        if (weight === 0) continue;
        totals[row + At.Energy] += power * duration;
        totals[row + At.BitsPerHertz] += rate * duration;
        totals[row + At.Signals] += weight * signals[seat];
        if (failures[seat] > 0) totals[row + At.Failures] += weight * failures[seat];
        if (pauses[seat] > 0) totals[row + At.PausedSlots] += weight * pauses[seat];
        if (!counts) {
          totals[row + At.IdleSlots] += weight;
          continue;
        }
        const ring = Math.min(RINGS - 1, ((RINGS * distances[seat]) / radius + 1e-9) | 0);
        if (ring !== totals[row + At.Ring]) enterRing(totals, row, ring);
        totals[row + At.SlotsInRing] += weight;
        if (missed === 0) continue;
        table.addOutage(seat, totals, row + At.Outages, weight);
        totals[row + RING_MISSED + ring] += weight * missed;
      }
    }
    const [outages, throughput] = [outagesAt(byCause, 0, this.switches), decoded * channel_bandwidth];
    this.ofNetwork.add(duration, sent, throughput, counted, sumSimple(byCause));
    return {
      time,
      warmup,
      duration,
      users,
      counted,
      scheduled,
      power: sent,
      powerBudget,
      outages,
      throughput,
      channelsUsed,
    };
  }

  /** Ends a user's epoch, and stores the outcome in `account.last`. */
  endEpochOf(account: Account): void {
    const { seat, last } = account;
    const { powers, rates } = this.table;
    account.last =
      closeEpoch(this.totals, seat * ROW) ??
      (last && {
        power: powers[seat],
        outage: this.table.missed(seat),
        throughput: rates[seat] * this.cell.channel_bandwidth,
        duration: 0,
      });
  }

  /** The record of a user's stay so far. A user with recorded gains has no position, and so is in no ring. */
  stayOf({ id, population }: User, { seat, arrival, moves, lostBits }: Account, departure: number | null): UserRecord {
    const { totals } = this;
    const row = seat * ROW;
    enterRing(totals, row, 0);
    const isPlaced = !Number.isNaN(this.table.distances[seat]);
    const rings = { slots: new Array<number>(RINGS), missed: new Array<number>(RINGS) };
    let counted = 0;
    for (let ring = 0; ring < RINGS; ring++) {
      counted += totals[row + RING_SLOTS + ring];
      rings.slots[ring] = isPlaced ? totals[row + RING_SLOTS + ring] : 0;
      rings.missed[ring] = isPlaced ? totals[row + RING_MISSED + ring] : 0;
    }
    const [slots, outages] = [counted + totals[row + At.IdleSlots], outagesAt(totals, row + At.Outages, this.switches)];
    const decodedBits = totals[row + At.BitsPerHertz] * this.cell.channel_bandwidth;
    return {
      id,
      population,
      arrival,
      departure,
      slots,
      counted,
      outages,
      moves,
      energy: totals[row + At.Energy],
      // Decoded and lost bits are summed in different orders, so where all was lost they differ by rounding.
      bits: decodedBits > lostBits * ROUNDING ? decodedBits - lostBits : 0,
      decodedBits,
      signals: totals[row + At.Signals],
      failures: totals[row + At.Failures],
      paused: totals[row + At.PausedSlots],
      rings,
    };
  }
}

/** Reads the outages from `counts`, which are in the order of OUTAGE_CAUSES from index `at` on. */
export function outagesAt(counts: ArrayLike<number>, at: number, switches: boolean): Outages {
  const [unassigned, budget, channel] = [counts[at + UNASSIGNED], counts[at + BUDGET], counts[at + CHANNEL]];
  return switches
    ? { unassigned, budget, channel, switching: counts[at + SWITCHING] }
    : { unassigned, budget, channel };
}

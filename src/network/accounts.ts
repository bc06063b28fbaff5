import { sumSimple } from 'simple-statistics';
import { widened } from '../noma/group.js';
import { ROUNDING } from '../station/link.js';
import type { Station } from '../station/station.js';
import { BUDGET, CHANNEL, OUTAGE_CAUSES, SWITCHING, UNASSIGNED, UserTable } from '../station/users.js';
import type { Outcome } from '../strategies/contract.js';
import type { CellSettings } from '../world/cell.js';
import type { User } from '../world/world.js';
import type { PacketQueue } from './packet-queue.js';
import { RINGS, type Outages, type SlotRecord, type Timed, type UserRecord } from './records.js';

export const NO_CHANNELS: readonly number[] = [];

/** A present user's own. It lasts for the whole stay, whichever station serves the user. */
export class Account {
  /** How its last epoch went. */
  last: Outcome | null = null;
  /** None if it always has data. */
  queue?: PacketQueue;
  /** In bit: what was decoded after the warm-up of its packets that were then lost. */
  lostBits: number = 0;
  /** For its margin: how long it has had data and no signal since it was last looked at, in s. */
  unsentFor: number = 0;
  /** After the warm-up: how often it got a channel that was not among the last that it had, which are `tunedTo`. */
  moves: number = 0;
  tunedTo: readonly number[] = NO_CHANNELS;

  /** `seat` is its row in the UserTable and in the totals, and `arrival` is in s. */
  constructor(
    readonly seat: number,
    readonly arrival: number,
  ) {}
}

/** The places in a row of totals. Slots are counted by their weight. */
const enum At {
  // Over the present epoch: in s, J and bit; and the user-seconds that count in outage, and that were in outage.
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
  /** The ring of distance that the user is in, and its slots there that RING_SLOTS does not hold yet. */
  Ring,
  SlotsInRing,
  /** The slots in outage, for each of OUTAGE_CAUSES. */
  Outages,
}
const RING_SLOTS = At.Outages + OUTAGE_CAUSES.length;
const RING_MISSED = RING_SLOTS + RINGS;
const ROW = RING_MISSED + RINGS;

/** What one slot adds to a row's epoch. */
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

/** Ends a row's epoch, and starts the next. Null if no slot began in it. */
function closeEpoch(totals: Float64Array, row: number): Outcome | null {
  const duration = totals[row + At.Seconds];
  if (duration === 0) return null;
  const counted = totals[row + At.Counted];
  // Not a literal: V8 would see an epoch's batch of those survive a collection, and put all later ones in the old generation.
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

/** The present epoch of a cell or of the whole network. */
export class EpochTotals {
  private readonly totals: Float64Array = new Float64Array(At.Missed + 1);
  /** The same of the latest slot, as if it lasted 1 s. */
  private readonly latest: Float64Array = new Float64Array(At.Missed + 1);

  /** A slot of so many s, its power in W and its throughput in bit/s, and its users who count and who are in outage. */
  add(duration: number, power: number, throughput: number, counted: number, missed: number): void {
    const { latest } = this;
    addToEpoch(this.totals, 0, duration, power, throughput, counted, missed);
    latest[At.Seconds] = 1;
    latest[At.EpochEnergy] = power;
    latest[At.EpochBits] = throughput;
    latest[At.Counted] = counted;
    latest[At.Missed] = missed;
  }

  /** How the epoch went; null before the first slot. Where no slot began in it, that is the slot under way. */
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
  /** A row for each seat. */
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

  /** Adds the slot that these stations have just received. Its `weight` is 1, less if it is cut short, or 0 in the warm-up. */
  addSlot(stations: readonly Station[], { time, warmup }: Timed, duration: number, weight: number): SlotRecord {
    const { totals } = this;
    const { table } = this;
    const { powers, rates, pauses, signals, failures, distances } = table;
    const { radius, channel_bandwidth } = this.cell;
    const byCause = [0, 0, 0, 0, 0];
    let [users, counted, scheduled, sent, powerBudget, channelsUsed] = [0, 0, 0, 0, 0, 0];
    let decoded = 0;
    for (const station of stations) {
      users += station.seats.length;
      sent += station.power;
      powerBudget += station.budget;
      channelsUsed += station.channelsUsed;
      for (const seat of station.seats) {
        const row = seat * ROW;
        const power = powers[seat];
        const rate = rates[seat];
        const counts = table.counts(seat);
        const missed = table.missed(seat);
        decoded += rate;
        if (counts) counted++;
        if (power > 0) scheduled++;
        if (missed > 0) table.addOutage(seat, byCause, 0, 1);
        addToEpoch(totals, row, duration, power, rate * channel_bandwidth, +counts, missed);
        if (weight === 0) continue;
        totals[row + At.Energy] += power * duration;
        totals[row + At.BitsPerHertz] += rate * duration;
        totals[row + At.Signals] += weight * signals[seat];
        totals[row + At.Failures] += weight * failures[seat];
        totals[row + At.PausedSlots] += weight * pauses[seat];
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

  /** Puts how a user's epoch went into its `last`. */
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

  /** A user's stay so far. One with recorded gains has no place, and so is in no ring. */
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
      // The two are summed in different orders, so where all was lost they differ by rounding.
      bits: decodedBits > lostBits * ROUNDING ? decodedBits - lostBits : 0,
      decodedBits,
      signals: totals[row + At.Signals],
      failures: totals[row + At.Failures],
      paused: totals[row + At.PausedSlots],
      rings,
    };
  }
}

/** From counts that go by OUTAGE_CAUSES. */
export function outagesAt(counts: ArrayLike<number>, at: number, switches: boolean): Outages {
  const [unassigned, budget, channel] = [counts[at + UNASSIGNED], counts[at + BUDGET], counts[at + CHANNEL]];
  return switches
    ? { unassigned, budget, channel, switching: counts[at + SWITCHING] }
    : { unassigned, budget, channel };
}

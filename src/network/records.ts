import { Subject, type Observable } from 'rxjs';
import type { Warning } from '../common/warnings.js';
import type { Diagnostics } from '../strategies/contract.js';
import type { CellChange } from '../world/handover/handovers.js';
import type { SnapshotSending } from './snapshot-sending.js';

export interface Timed {
  /** In s. */
  readonly time: number;
  /** Whether this falls in the warm-up, which the statistics leave out. */
  readonly warmup: boolean;
}

export interface UserEvent extends Timed {
  readonly user: string;
  readonly population: string;
  /** The user's rate after the event, in bit/s/Hz. */
  readonly rate: number;
}

/** An event in the world. An `initial` arrival is there when the run begins; a `pingPong` is a return within 1 s. */
export type WorldEvent =
  | (UserEvent & { readonly type: 'arrival'; readonly initial: boolean })
  | (UserEvent & { readonly type: 'departure' | 'qos' })
  | (UserEvent & CellChange)
  | (Timed & { readonly type: 'budget'; readonly powerBudget: number });

/** One regrouping of one cell, as it takes effect. */
export interface EpochRecord extends Timed {
  /** Which cell of a network; 0 without one. */
  readonly cell: number;
  /** How many users are present, and how many of them got a channel. */
  readonly users: number;
  readonly assigned: number;
  /** Each present user's id and channel (the lowest of several, or -1 for none), in order of arrival. */
  readonly ids: readonly string[];
  readonly channels: readonly number[];
  /** Where the strategy answered with groups: the users on each channel, as indexes into `ids`. */
  readonly groups?: readonly (readonly number[])[];
  /** Users who got a channel that was not among the last that they had, however long they were without one. */
  readonly moves: number;
  /** The groups' power in W under ideal NOMA on the epoch's known gains, before margin and budget. May be Infinity. */
  readonly idealPower: number;
  readonly diagnostics: Readonly<Diagnostics>;
}

/** Users, or user-slots, that had a demand and were not served, by cause. A pause counts as its share of the slot. */
export interface Outages {
  unassigned: number;
  budget: number;
  channel: number;
  /** The outage in a pause after a change of channel or cell. It is given only in a network or with a `switch_time`. */
  switching?: number;
}

/** One slot, which is one setting of the powers, summed over all cells. */
export interface SlotRecord extends Timed {
  /** In s. The run's end may cut the last slot short. */
  readonly duration: number;
  readonly users: number;
  /** `counted` users have a QoS rate and data, and so count in outage. `scheduled` users were sent a signal. */
  readonly counted: number;
  readonly scheduled: number;
  /** The transmit power and its budget, in W over all cells. `powerBudget` is Infinity if there is no budget. */
  readonly power: number;
  readonly powerBudget: number;
  readonly outages: Readonly<Outages>;
  /** The total rate of the decoded signals, in bit/s. */
  readonly throughput: number;
  /** The channels with a signal, over all cells. */
  readonly channelsUsed: number;
}

/** One user's stay after the warm-up, given when it leaves or the run ends. */
export interface UserRecord {
  readonly id: string;
  readonly population: string;
  /** In s. There is no departure for a user who stays to the end. */
  readonly arrival: number;
  readonly departure: number | null;
  /** The slots of the stay. A last slot that is cut short counts as its share, here and in `outages` and `rings`. */
  readonly slots: number;
  /** The slots in which the user had a QoS rate and data, which are those that count in outage. */
  readonly counted: number;
  readonly outages: Readonly<Outages>;
  readonly moves: number;
  /** The transmit energy of the user's signals, in J. */
  readonly energy: number;
  /** `decodedBits` is all that was decoded, in bit. `bits` leaves out the parts of packets that were later lost. */
  readonly bits: number;
  readonly decodedBits: number;
  /** The user was sent `signals` transport blocks, of which `failures` were not decoded, and had `paused` paused slots. */
  readonly signals: number;
  readonly failures: number;
  readonly paused: number;
  /** The counted and missed slots in each of RINGS equally wide rings around the site; all 0 with recorded gains. */
  readonly rings: { readonly slots: readonly number[]; readonly missed: readonly number[] };
}

export const RINGS = 10;

/**
 * A packet, given once its fate is known, which need not be in order of time. Its `time` is when it was delivered or
 * lost, or the run's end, and `warmup` says whether it arrived in the warm-up.
 */
export interface PacketRecord extends Timed {
  readonly user: string;
  readonly population: string;
  /** In s. */
  readonly arrival: number;
  /** In bit: `size` is the packet's size, and `bits` is the part that was decoded. */
  readonly size: number;
  readonly bits: number;
  readonly fate: 'delivered' | 'lost' | 'queued';
  /** The time from arrival to delivery, in s; null unless the packet was delivered. */
  readonly delay: number | null;
  /** The user-perceived throughput in bit/s: the packet's bits over its time in the queue, or 0 if it was lost. */
  readonly throughput: number;
}

/** One cell of a network after the warm-up, given when the run ends. `slots` is summed over the cell's users. */
export interface CellRecord extends Pick<UserRecord, 'slots' | 'outages' | 'energy' | 'bits'> {
  readonly cell: number;
  readonly site: number;
  readonly sector: number;
  /** `x` and `y` are the position of the cell's site, in m. */
  readonly x: number;
  readonly y: number;
  /** In degrees anticlockwise from east; null if the antenna has no direction. */
  readonly boresight: number | null;
  readonly counted: number;
  /** The number of handovers into the cell. */
  readonly handovers: number;
  /** In the uplink: the inter-cell interference-to-noise ratio, as a linear mean over slots and channels. */
  readonly interferenceOverNoise?: number;
}

/** The totals of the users at one rank within their groups, given when the run ends. Rank 1 is the strongest. */
export interface RankRecord {
  readonly rank: number;
  slots: number;
  counted: number;
  signals: number;
  failures: number;
  readonly outages: Outages;
  energy: number;
  bits: number;
}

/** A user of a network as it arrives, with every cell at its budget and no fading. The values are linear. */
export interface Geometry {
  readonly couplingGain: number;
  /** The signal-to-interference ratio: Infinity with no other cell; NaN in the uplink, as it depends on who sends. */
  readonly sir: number;
  /** The geometry SINR; NaN if there is no power budget. */
  readonly sinr: number;
}

/** The cell or the network during one slot, user by user. */
export interface Frame extends Timed {
  readonly power: number;
  readonly users: readonly {
    id: string;
    /** Only in a network. */
    cell?: number;
    x: number;
    y: number;
    rate: number;
    /** The lowest of its `channels`, or -1. */
    channel: number;
    channels: readonly number[];
    /** In W; 0 for a user who was sent nothing. */
    power: number;
    pce: number;
    outage?: keyof Outages;
  }[];
}

/** One user in one slot. */
export interface TrackPoint extends Omit<Frame['users'][number], 'pce'> {
  time: number;
  /** The true gain on its channel, if it has one. */
  gain: number | null;
  /** The inter-cell interference on the user's channel, in W. It is given only in a network. */
  interference?: number;
  /** The rate that was decoded in this slot, in bit/s/Hz. `rate` is the QoS rate, in the same unit. */
  decodedRate: number;
}

/** One instant, in the form that `solve` reads. A `target_sinr` is given where it is not 2^rate - 1. */
export interface Snapshot extends SnapshotSending {
  noise_w: number;
  max_group_size?: number;
  /** Only a scheduler needs this budget, `slot_s`, `bandwidth_hz`, and each user's `backlog` (bit) and `wait` (s). */
  power_budget_w?: number;
  slot_s?: number;
  bandwidth_hz?: number;
  users: { id: string; rate: number; target_sinr?: number; backlog?: number; wait?: number; gains: number[] }[];
}

export type SnapshotUser = Snapshot['users'][number];

/** An answer's diagnostics, given as the answer takes effect. An answer without diagnostics gives no record. */
export type Reported = Pick<EpochRecord, 'warmup' | 'diagnostics'>;

/** What a run gives as it goes. Records from the warm-up are marked, not left out. */
export interface Streams {
  readonly events$: Observable<WorldEvent>;
  readonly epochs$: Observable<EpochRecord>;
  readonly slots$: Observable<SlotRecord>;
  readonly users$: Observable<UserRecord>;
  readonly packets$: Observable<PacketRecord>;
}

/** All that leaves a run. Ranks, geometry, frames, tracks and snapshots are made only for a subscriber. */
export class Broadcast implements Streams {
  readonly events$: Subject<WorldEvent> = new Subject();
  readonly epochs$: Subject<EpochRecord> = new Subject();
  readonly slots$: Subject<SlotRecord> = new Subject();
  readonly users$: Subject<UserRecord> = new Subject();
  readonly packets$: Subject<PacketRecord> = new Subject();
  readonly diagnostics$: Subject<Reported> = new Subject();
  readonly cells$: Subject<CellRecord> = new Subject();
  readonly ranks$: Subject<RankRecord> = new Subject();
  readonly geometry$: Subject<Geometry> = new Subject();
  readonly frames$: Subject<Frame> = new Subject();
  readonly tracks$: Subject<TrackPoint> = new Subject();
  readonly snapshots$: Subject<[time: number, snapshot: Snapshot, cell: number]> = new Subject();
  /** A warning may come many times. */
  readonly warnings$: Subject<Warning> = new Subject();

  complete(): void {
    for (const stream of Object.values(this) as Subject<unknown>[]) stream.complete();
  }
}

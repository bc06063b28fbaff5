import { RunError } from '../common/errors.js';
import { LIMITS, overLimit } from '../common/limits.js';
import type { Warning } from '../common/warnings.js';
import { toSeconds, type Nanoseconds } from '../engine/time.js';
import type { UserTable } from '../station/users.js';
import type { User } from '../world/world.js';
import type { Account } from './accounts.js';
import { PacketQueue } from './packet-queue.js';
import type { Broadcast, PacketRecord } from './records.js';

const OVERFLOW: Warning = `a queue went ${overLimit('queuedPackets', 'packets')}, so further ones were lost, and delay is that of a full queue; lower the load, or give the traffic a "deadline" [full-queue]`;

const STILL_GROWING: Warning = `queues were still growing at the end, or held over a tenth of all packets, so delay and perceived throughput depend on the run's length; run for longer, or bound them with a lower load or a shorter "deadline" [growing-queues]`;

/** Whether one population's queues have settled by the end of a run. */
class QueueGrowth {
  /** For each quarter of the run, the mean number of packets queued. */
  private readonly lengths: number[] = [0, 0, 0, 0];
  private readonly fates: Record<PacketRecord['fate'], number> = { delivered: 0, lost: 0, queued: 0 };

  /** `duration` is the length of the run, in s. */
  constructor(private readonly duration: number) {}

  add({ arrival, time, fate, warmup }: PacketRecord): void {
    const [from, to] = [(4 * arrival) / this.duration, (4 * time) / this.duration];
    for (let quarter = Math.floor(from); quarter < to; quarter++)
      this.lengths[quarter] += Math.min(to, quarter + 1) - Math.max(from, quarter);
    if (!warmup) this.fates[fate]++;
  }

  /** Under overload the last quarter's mean length is 7/3 of the second's. Short queues vary as much by chance. */
  isUnsettled(): boolean {
    const [first, second, third, last] = this.lengths;
    const { delivered, lost, queued } = this.fates;
    const grows = first < second && second < third && third < last && last > 1.8 * second && last > second + 5;
    return grows || (queued > 0.1 * (delivered + lost + queued) && (queued >= 3 || delivered === 0));
  }
}

/** The queues of all users who have packets. A queue belongs to its user's account, and so survives a handover. */
export class Queues {
  private readonly accounts: Set<Account> = new Set();
  private readonly growths: Map<string, QueueGrowth> = new Map();
  /** The number of packets in all queues together. */
  private queued: number = 0;

  /** `bandwidth` is that of one channel, in Hz. */
  constructor(
    private readonly table: UserTable,
    private readonly bandwidth: number,
    private readonly timing: { slot: Nanoseconds; warmup: Nanoseconds; end: Nanoseconds },
    private readonly out: Broadcast,
  ) {}

  open({ id, population, source }: User, account: Account): void {
    if (!source) return;
    const growth = this.growths.get(population) ?? new QueueGrowth(toSeconds(this.timing.end));
    this.growths.set(population, growth);
    account.queue = new PacketQueue(source, ({ arrival, size }, bits, fate, time, overflowed) => {
      const age = toSeconds(time - arrival);
      const record = {
        time: toSeconds(time),
        warmup: arrival < this.timing.warmup,
        user: id,
        population,
        arrival: toSeconds(arrival),
        size,
        bits,
        fate,
        delay: fate === 'delivered' ? age : null,
        throughput: fate === 'lost' ? 0 : bits / age,
      };
      growth.add(record);
      // A packet that is unfinished at the end of the run is taken to go on at its rate so far.
      const isLate = fate === 'queued' && record.throughput * toSeconds(source.deadline) < size;
      if (fate === 'lost' || isLate) account.lostBits += account.queue!.countedBits;
      if (overflowed) this.out.warnings$.next(OVERFLOW);
      this.out.packets$.next(record);
    });
    this.accounts.add(account);
  }

  /** The end of the first slot that starts at or after `now`, or the end of the run if that comes sooner. */
  private endOfSlot(now: Nanoseconds): Nanoseconds {
    const { slot, end } = this.timing;
    return Math.min(end, (Math.ceil(now / slot) + 1) * slot);
  }

  private takeIn(queue: PacketQueue, now: Nanoseconds, end: Nanoseconds): void {
    this.queued -= queue.length;
    queue.catchUp(now, end);
    this.queued += queue.length;
    if (this.queued > LIMITS.allQueuedPackets)
      throw new RunError(
        `at t = ${toSeconds(now)} s the queues together went ${overLimit('allQueuedPackets', 'packets')}; lower the load, or give the traffic a "deadline"`,
      );
  }

  /** Brings these users' queues up to date for an epoch, which sees only what the next slot could still deliver. */
  catchUp(terminals: readonly { account: Account }[], now: Nanoseconds): void {
    for (const { account } of terminals) if (account.queue) this.takeIn(account.queue, now, this.endOfSlot(now));
  }

  /** Tells the stations what each user has to receive, as the rate that would empty its queue in this slot. */
  beforeSlot(now: Nanoseconds): void {
    const end = this.endOfSlot(now);
    const hertzSeconds = this.bandwidth * toSeconds(end - now);
    for (const { queue, seat } of this.accounts) {
      this.takeIn(queue!, now, end);
      this.table.setBacklog(seat, queue!.backlog / hertzSeconds);
    }
  }

  /** Takes the decoded bits off the queues, and caps each user's rate at its backlog. */
  afterSlot(now: Nanoseconds): void {
    const end = this.endOfSlot(now);
    const hertzSeconds = this.bandwidth * toSeconds(end - now);
    const { rates, backlogs } = this.table;
    for (const { queue, seat } of this.accounts) {
      this.queued -= queue!.length;
      queue!.deliver(rates[seat] * hertzSeconds, end, now >= this.timing.warmup);
      this.queued += queue!.length;
      rates[seat] = Math.min(rates[seat], backlogs[seat]);
    }
  }

  /** A user who leaves loses its packets. */
  close(account: Account, now: Nanoseconds): void {
    if (!this.accounts.delete(account)) return;
    this.queued -= account.queue!.length;
    account.queue!.close('lost', now);
  }

  /** Closes every queue at the end of the run, and warns if the queues had not settled. */
  closeAll(): void {
    for (const { queue } of this.accounts) queue!.close('queued', this.timing.end);
    if ([...this.growths.values()].some((growth) => growth.isUnsettled())) this.out.warnings$.next(STILL_GROWING);
  }
}

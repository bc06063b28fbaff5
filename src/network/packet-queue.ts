import { sumSimple } from 'simple-statistics';
import { LIMITS } from '../common/limits.js';
import type { Nanoseconds } from '../engine/time.js';
import { ROUNDING } from '../station/link/link.js';
import type { Packet, PacketSource } from '../world/traffic.js';
import type { PacketRecord } from './records.js';

/** Hears a packet's fate, and that `bits` of it were decoded by `time`. `overflowed` means that the queue was full. */
export type PacketFateListener = (
  packet: Packet,
  bits: number,
  fate: PacketRecord['fate'],
  time: Nanoseconds,
  overflowed?: boolean,
) => void;

/** One user's packets, first in, first out. The queue takes packets from their source only in `catchUp`. */
export class PacketQueue {
  /** The queued packets, from index `head` on. Two lists of numbers take a fifth of the memory of a list of objects. */
  private readonly arrivals: Nanoseconds[] = [];
  private readonly sizes: number[] = [];
  private head: number = 0;
  /** In bit: `total` is the sum of the queued packets' sizes, and `decoded` is the decoded part of the first. */
  private total: number = 0;
  private decoded: number = 0;
  /** In bit: the part of `decoded` that came after the warm-up. */
  countedBits: number = 0;
  private next: Packet | void;

  constructor(
    private readonly source: PacketSource,
    private readonly onFate: PacketFateListener,
  ) {
    this.next = source.packets.next().value;
  }

  get length(): number {
    return this.sizes.length - this.head;
  }

  /** The queued bits that have yet to be decoded. */
  get backlog(): number {
    return this.total - this.decoded;
  }

  /** The age of the oldest packet; 0 if there is none. */
  waitAt(now: Nanoseconds): Nanoseconds {
    return this.length > 0 ? now - this.arrivals[this.head] : 0;
  }

  /** Takes in the packets that have come by `now`, and loses those whose deadline is before the `soonest` delivery. */
  catchUp(now: Nanoseconds, soonest: Nanoseconds): void {
    this.expire(soonest);
    while (this.next && this.next.arrival <= now) {
      const packet = this.next;
      this.next = this.source.packets.next().value;
      if (this.length >= LIMITS.queuedPackets) this.onFate(packet, 0, 'lost', packet.arrival, true);
      else {
        this.arrivals.push(packet.arrival);
        this.sizes.push(packet.size);
        this.total += packet.size;
        this.expire(soonest);
      }
    }
  }

  private expire(soonest: Nanoseconds): void {
    const { arrivals, source } = this;
    while (this.length > 0 && arrivals[this.head] + source.deadline < soonest)
      this.remove('lost', arrivals[this.head] + source.deadline);
  }

  /** Takes off the `bits` decoded in a slot that ends at `time`. `counts` is false in the warm-up. */
  deliver(bits: number, time: Nanoseconds, counts: boolean): void {
    while (bits > 0 && this.length > 0) {
      const size = this.sizes[this.head];
      const taken = Math.min(bits, size - this.decoded);
      bits -= taken;
      this.decoded += taken;
      if (counts) this.countedBits += taken;
      if (this.decoded * ROUNDING < size) return;
      this.decoded = size;
      this.remove('delivered', time);
    }
  }

  /** Empties the queue when the user leaves or the run ends. A packet due at exactly `time` never arrives. */
  close(fate: 'lost' | 'queued', time: Nanoseconds): void {
    this.catchUp(time - 1, time);
    while (this.length > 0) this.remove(fate, time);
  }

  private remove(fate: PacketRecord['fate'], time: Nanoseconds): void {
    const { arrivals, sizes } = this;
    const packet = { arrival: arrivals[this.head], size: sizes[this.head++] };
    this.onFate(packet, this.decoded, fate, time);
    this.decoded = this.countedBits = 0;
    this.total -= packet.size;
    if (2 * this.head >= sizes.length) {
      for (const column of [arrivals, sizes]) column.splice(0, this.head);
      this.head = 0;
      // Summed afresh, so that rounding never builds up, and an empty queue holds exactly 0.
      this.total = sumSimple(sizes);
    }
    if (!this.next && sizes.length === 0) this.source.finished(time);
  }
}

import type { OperatorFunction } from 'rxjs';
import { toDb } from '../common/decibels.js';
import type { PacketRecord, UserRecord } from '../network/records.js';
import { Histogram } from './histogram.js';
import { fold, ratio } from './operators.js';

/**
 * Figures of the packets that arrived after the warm-up. Delays are of the delivered ones, in s. User-perceived
 * throughput (UPT) is in bit/s, averaged over each user's packets first, as in 3GPP TR 36.889 (annex A, FTP model 3).
 */
export interface PacketFigures {
  offered: number;
  delivered: number;
  lost: number;
  queued: number;
  delayMean: number | null;
  delayP95: number | null;
  perceivedMean: number | null;
  perceivedP5: number | null;
}

/** The histograms' resolution, which makes a bin 0.23% wide. */
const BINS_PER_DB = 100;

/** Accumulates PacketFigures. Its memory depends on the range of the values, and not on the number of packets. */
export class PacketTally {
  readonly delays: Histogram = new Histogram((delay) => toDb(delay) * BINS_PER_DB);
  readonly throughputs: Histogram = new Histogram((throughput) => toDb(throughput) * BINS_PER_DB);
  private readonly fates: Record<PacketRecord['fate'], number> = { delivered: 0, lost: 0, queued: 0 };
  private delaySum: number = 0;
  private throughputSum: number = 0;
  private users: number = 0;

  add({ fate, delay }: PacketRecord): void {
    this.fates[fate]++;
    if (delay === null) return;
    this.delaySum += delay;
    this.delays.add(delay, 1);
  }

  /** Adds one user's UPT: the mean throughput over its packets, in bit/s. */
  addUser(throughput: number): void {
    this.users++;
    this.throughputSum += throughput;
    this.throughputs.add(throughput, 1);
  }

  figures(): PacketFigures {
    const { delivered, lost, queued } = this.fates;
    const offered = delivered + lost + queued;
    return {
      offered,
      ...this.fates,
      delayMean: ratio(this.delaySum, delivered),
      delayP95: this.delays.quantiles([0.95])[0] ?? null,
      perceivedMean: ratio(this.throughputSum, this.users),
      perceivedP5: this.throughputs.quantiles([0.05])[0] ?? null,
    };
  }
}

/** Tallies for the whole run and for each population with packets. `all` is undefined if no population has any. */
export interface PacketTallies {
  all?: PacketTally;
  byPopulation: Map<string, PacketTally>;
}

/** Takes the packets and the stays together. A stay's record comes after those of all its packets. */
export function packetTallies(
  populations: readonly string[],
): OperatorFunction<PacketRecord | UserRecord, PacketTallies> {
  return fold(
    () => ({
      all: populations.length > 0 ? new PacketTally() : undefined,
      byPopulation: new Map(populations.map((name) => [name, new PacketTally()])),
      present: new Map<string, { packets: number; throughputSum: number }>(),
    }),
    ({ all, byPopulation, present }, record) => {
      const ofPopulation = byPopulation.get(record.population);
      if (!all || !ofPopulation) return;
      if ('fate' in record) {
        if (record.warmup) return;
        all.add(record);
        ofPopulation.add(record);
        if (!present.has(record.user)) present.set(record.user, { packets: 0, throughputSum: 0 });
        const own = present.get(record.user)!;
        own.packets++;
        own.throughputSum += record.throughput;
      } else {
        const own = present.get(record.id);
        present.delete(record.id);
        if (own) for (const tally of [all, ofPopulation]) tally.addUser(own.throughputSum / own.packets);
      }
    },
    ({ all, byPopulation }) => ({ all, byPopulation }),
  );
}

import { pipe, type OperatorFunction } from 'rxjs';
import { toDb } from '../common/decibels.js';
import type { PacketRecord } from '../network/records.js';
import { Histogram } from './histogram.js';
import { afterWarmup, fold, ratio } from './operators.js';

/** Of the packets that arrived after the warm-up. Delays are of the delivered ones, in s; perceived throughputs of all, in bit/s. */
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

/** Makes a bin 0.23% wide. */
const BINS_PER_DB = 100;

/** Its size depends on the range of the delays, and not on the number of packets. */
export class PacketTally {
  readonly delays: Histogram = new Histogram((delay) => toDb(delay) * BINS_PER_DB);
  readonly throughputs: Histogram = new Histogram((throughput) => toDb(throughput) * BINS_PER_DB);
  private readonly fates: Record<PacketRecord['fate'], number> = { delivered: 0, lost: 0, queued: 0 };
  private delaySum: number = 0;
  private throughputSum: number = 0;

  add({ fate, delay, throughput }: PacketRecord): void {
    this.fates[fate]++;
    this.throughputSum += throughput;
    this.throughputs.add(throughput, 1);
    if (delay === null) return;
    this.delaySum += delay;
    this.delays.add(delay, 1);
  }

  figures(): PacketFigures {
    const { delivered, lost, queued } = this.fates;
    const offered = delivered + lost + queued;
    return {
      offered,
      ...this.fates,
      delayMean: ratio(this.delaySum, delivered),
      delayP95: this.delays.quantiles([0.95])[0] ?? null,
      perceivedMean: ratio(this.throughputSum, offered),
      perceivedP5: this.throughputs.quantiles([0.05])[0] ?? null,
    };
  }
}

/** For the whole run, and for each population that has packets. There is no whole without one of those. */
export interface PacketTallies {
  all?: PacketTally;
  byPopulation: Map<string, PacketTally>;
}

export function packetTallies(populations: readonly string[]): OperatorFunction<PacketRecord, PacketTallies> {
  return pipe(
    afterWarmup<PacketRecord>(),
    fold(
      (): PacketTallies => ({
        all: populations.length > 0 ? new PacketTally() : undefined,
        byPopulation: new Map(populations.map((name) => [name, new PacketTally()])),
      }),
      ({ all, byPopulation }, packet) => {
        all!.add(packet);
        byPopulation.get(packet.population)!.add(packet);
      },
      (tallies) => tallies,
    ),
  );
}

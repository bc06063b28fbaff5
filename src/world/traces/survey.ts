import { InputError } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { detached, type Sample } from './reader.js';

/** The least and greatest of some values. */
export class Range {
  least: number = Infinity;
  most: number = -Infinity;

  add(value: number): void {
    if (value < this.least) this.least = value;
    if (value > this.most) this.most = value;
  }

  get middle(): number {
    return (this.least + this.most) / 2;
  }

  get span(): number {
    return this.most - this.least;
  }
}

/** What a whole trace holds, in its own units. It keeps one number for each mover. */
export class Survey {
  readonly time: Range = new Range();
  readonly x: Range = new Range();
  readonly y: Range = new Range();
  /** Of the times between a mover's successive samples, apart from the breaks in a GPS track. */
  readonly gaps: Range = new Range();
  samples: number = 0;
  /** Whether each mover's samples come in order of time. */
  ordered: boolean = true;
  private readonly latest: Map<string, number> = new Map();
  private previous?: Pick<Sample, 'id' | 'step'>;

  get movers(): number {
    return this.latest.size;
  }

  add({ id, time, x, y, step }: Sample): void {
    const before = this.latest.get(id);
    if (before === undefined && this.movers >= LIMITS.traceMovers)
      throw new InputError(`the trace is ${overLimit('traceMovers', 'movers')}`);
    this.latest.set(before === undefined ? detached(id) : id, time);
    if (before !== undefined && time < before) this.ordered = false;
    const afterBreak = id === this.previous?.id && (step ?? 0) - (this.previous.step ?? 0) > 1;
    this.previous = { id, step };
    if (before !== undefined && time > before && !afterBreak) this.gaps.add(time - before);
    this.time.add(time);
    this.x.add(x);
    this.y.add(y);
    this.samples++;
  }

  /** Whether the times could be a spreadsheet's dates, in days since 1900, and lie too close to be seconds. */
  get looksLikeDays(): boolean {
    return this.time.least > 25_000 && this.time.most < 75_000 && this.gaps.least < 0.005;
  }

  /** Whether the values could be degrees, and vary too little to be metres. */
  get looksLikeDegrees(): boolean {
    const { x, y } = this;
    const within = ({ least, most }: Range, bound: number): boolean => least >= -bound && most <= bound;
    const span = Math.max(x.span, y.span);
    return within(x, 180) && within(y, 90) && span > 0 && span < 1;
  }
}

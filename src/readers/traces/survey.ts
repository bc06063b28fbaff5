import { InputError } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { canBeDegrees } from '../projection.js';
import { detached, type Sample } from './reader.js';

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
  samples: number = 0;
  /** Whether each mover's samples come in order of time. */
  ordered: boolean = true;
  private readonly latest: Map<string, number> = new Map();

  get movers(): number {
    return this.latest.size;
  }

  add({ id, time, x, y }: Sample): void {
    const before = this.latest.get(id);
    if (before === undefined && this.movers >= LIMITS.traceMovers)
      throw new InputError(`the trace is ${overLimit('traceMovers', 'movers')}`);
    this.latest.set(before === undefined ? detached(id) : id, time);
    if (before !== undefined && time < before) this.ordered = false;
    this.time.add(time);
    this.x.add(x);
    this.y.add(y);
    this.samples++;
  }

  /** Whether x and y could be degrees, and vary too little for metres. A trace along an axis is taken as synthetic. */
  get looksLikeDegrees(): boolean {
    const { x, y } = this;
    const span = Math.max(x.span, y.span);
    const isOnAxis = [x, y].some(({ least, most }) => least === 0 && most === 0);
    return !isOnAxis && canBeDegrees(x.least, y.least) && canBeDegrees(x.most, y.most) && span > 0 && span < 1;
  }
}

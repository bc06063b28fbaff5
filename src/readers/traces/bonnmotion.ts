import { InputError } from '../../common/errors.js';
import { plainText } from '../../input/numbers.js';
import { readLines } from '../../input/text.js';
import { readNumber } from '../../input/times.js';
import { BY_POSITION } from './csv-header.js';
import type { Sample, TraceReader } from './reader.js';

/** Trims a path to the part from the start of its first move to the end of its last. */
function withoutStanding(path: Sample[]): Sample[] {
  const moves = ({ x, y }: Sample, k: number): boolean => k > 0 && (x !== path[k - 1].x || y !== path[k - 1].y);
  const first = path.findIndex(moves);
  return first < 0 ? path.slice(0, 1) : path.slice(first - 1, path.findLastIndex(moves) + 1);
}

/** Tells a table with no header, a row for each sample, from BonnMotion's line for each node. */
class TableSigns {
  private rows: number = 0;
  private first: number[] = [];
  private lastStart: number = -Infinity;
  private even: boolean = true;
  private rising: boolean = true;
  private varied: boolean = false;

  add(numbers: number[]): void {
    if (this.rows++ === 0) this.first = numbers;
    this.even &&= numbers.length === this.first.length;
    this.rising &&= numbers[0] >= this.lastStart;
    this.varied ||= numbers[0] !== this.first[0];
    this.lastStart = numbers[0];
  }

  /** Whether the rows look like samples: equal in length, but not starting at one time as BonnMotion's nodes do. */
  get isTable(): boolean {
    return this.even && this.varied && (this.first.length <= 4 || (this.rising && this.rows > 3));
  }
}

/**
 * BonnMotion movements: a line for each node, of `t x y` waypoints, or `t x y z` after a `#3D` line. The count of
 * numbers cannot tell the two apart, but times that go back do, so those are refused. Heights are not used.
 */
export const bonnMotion: TraceReader = {
  title: 'BonnMotion',
  lasting: true,
  jumps: false,
  async read(source, settings, emit) {
    let { dimensions } = settings;
    let nodes = 0;
    const signs = new TableSigns();
    const asTable = `${settings.dimensions ? 'remove "dimensions" and ' : ''}${BY_POSITION}`;
    await readLines(source, (text, line) => {
      const plain = plainText(text);
      if (/^#\s*3D$/i.test(plain)) dimensions ??= 3;
      if (plain === '' || plain.startsWith('#')) return;
      const numbers = plain.split(/\s+/).map((number, k) => readNumber(number, `value ${k + 1}`));
      const width = (dimensions ?? 2) + 1;
      signs.add(numbers);
      const hint =
        (settings.format ? '' : `; if this is a table, ${asTable}`) +
        (dimensions ? '' : '; if it is BonnMotion with four values to a waypoint, set "dimensions: 3"');
      if (numbers.length % width !== 0)
        throw new InputError(`${numbers.length} values are not whole waypoints of ${width}${hint}`);
      const id = String(nodes++);
      const path: Sample[] = [];
      for (let k = 0; k < numbers.length; k += width) {
        const [time, x, y] = numbers.slice(k, k + 3);
        if (k > 0 && time < numbers[k - width])
          throw new InputError(`the time goes back from ${numbers[k - width]} to ${time}${hint}`);
        path.push({ id, time, x, y, line });
      }
      for (const sample of settings.presence === 'moving' ? withoutStanding(path) : path) emit(sample);
    });
    if (signs.isTable && !settings.format) {
      const reason = `this looks like a table with no header; ${asTable}; if each line is a node, set "format: bonnmotion"`;
      throw new InputError(reason, { file: source.file });
    }
    return { remark: dimensions === 3 ? '3D' : undefined };
  },
};

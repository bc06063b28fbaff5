import { InputError, quote } from '../../common/errors.js';
import type { Projection } from '../projection.js';
import { FASTEST, metresBetween, Plausibility, type Fix } from './plausibility.js';
import { detached, type Sample, type TraceReader } from './reader.js';
import { Range, Survey } from './survey.js';

interface Fixes {
  id: string;
  kept?: Fix;
  /** Fixes held until a later fix is reachable from one of them, since a mover's first fix may be the outlier. */
  waiting: Fix[];
  /** The mover's latest step. `lostSteps` counts steps with only dropped fixes, which must not count as absences. */
  step?: number;
  lostSteps: number;
  /** The number of fixes kept. `repeats` counts those dropped for having the time of the fix before. */
  fixes: number;
  repeats: number;
  firstRepeat?: Repeat;
}

/** A fix that puts a mover in a second place at one time. */
interface Repeat {
  text: string;
  line?: number;
}

const MOST_WAITING = 8;
const SEVERAL_OR_ONE =
  'to keep the first, set "max_speed", as in "max_speed: 200 km/h"; if a table holds several movers, name their column in "columns: { id: ... }"';

/** Passes on samples, in order of time for each mover, except those that repeat a time or exceed `maxSpeed`. */
export class OutlierFilter {
  readonly plausibility: Plausibility;
  /** A survey of the samples that were passed on. */
  readonly kept: Survey = new Survey();
  /** The range of times between a mover's successive samples, in s, apart from its absences. */
  readonly gaps: Range = new Range();
  dropped: number = 0;
  private firstDroppedLine: number = Infinity;
  private firstRepeat?: Repeat;
  private readonly tracks: Map<string, Fixes> = new Map();

  constructor(
    private readonly project: Projection,
    private readonly format: Pick<TraceReader, 'lasting' | 'jumps' | 'logged'>,
    private readonly maxSpeed: number | undefined,
    private readonly next: (sample: Sample) => void,
  ) {
    this.plausibility = new Plausibility(!format.lasting, maxSpeed);
  }

  add({ id, time, x, y, step, line, written }: Sample): void {
    let track = this.tracks.get(id);
    if (!track) {
      track = { id: detached(id), waiting: [], lostSteps: 0, fixes: 0, repeats: 0 };
      this.tracks.set(track.id, track);
    }
    const fix: Fix = { id: track.id, time, x, y, step, line, place: this.project(x, y) };
    if (this.maxSpeed === undefined) return this.repeats(track, fix, written) ? undefined : this.keep(track, fix);
    const reaches = (from: Fix): boolean => metresBetween(from, fix) <= this.maxSpeed! * (time - from.time);
    if (!track.kept) {
      const first = track.waiting.find((from) => from.time < time && reaches(from));
      if (!first) {
        if (track.waiting.push(fix) > MOST_WAITING) this.drop(track, track.waiting.shift()!);
        return;
      }
      this.release(track, first);
    }
    if (reaches(track.kept!)) this.keep(track, fix);
    else this.drop(track, fix);
  }

  finish(file: string): void {
    for (const track of this.tracks.values()) {
      this.release(track, track.waiting[0]);
      const { fixes, repeats, firstRepeat } = track;
      // Two movers under one id repeat every time that they share; a clock that rounds repeats only a few.
      if (this.format.logged || repeats < 2 || 2 * repeats < fixes) continue;
      const reason = `${firstRepeat!.text}, and ${repeats} of its ${fixes + repeats} fixes repeat a time; ${SEVERAL_OR_ONE}`;
      throw new InputError(reason, { file, line: firstRepeat!.line });
    }
  }

  warnings(): string[] {
    const where = this.firstDroppedLine < Infinity ? `, the first on line ${this.firstDroppedLine}` : '';
    const loss = `has ${this.dropped} of ${this.dropped + this.kept.samples} fixes dropped`;
    const { firstRepeat } = this;
    const doubt = this.format.logged
      ? ''
      : '; if they are of several movers, name their column in "columns: { id: ... }"';
    const cause = firstRepeat
      ? `for repeating a time: on line ${firstRepeat.line}, ${firstRepeat.text}, and the first place is kept${doubt}`
      : `by max_speed${where}`;
    return [...(this.dropped > 0 ? [`${loss} ${cause}`] : []), ...this.loneFixes()];
  }

  /**
   * Drops a fix that has the time of the one before, as receivers write them when their clock shows whole seconds.
   * Throws where it must be another mover's.
   */
  private repeats(track: Fixes, fix: Fix, written: string = String(fix.time)): boolean {
    const { lasting, jumps, logged } = this.format;
    const metres = track.kept?.time === fix.time && !lasting && !jumps ? metresBetween(track.kept, fix) : 0;
    if (metres === 0) return false;
    const text = `${quote(fix.id)} is in two places at the time ${written}`;
    if (!logged && fix.step !== undefined)
      throw new InputError(
        `${text}; if a vehicle and a person share this id, give one another, or let SUMO write XML or the attribute "type"`,
      );
    if (!logged && metres > FASTEST) throw new InputError(`${text}; ${SEVERAL_OR_ONE}`);
    track.repeats++;
    track.firstRepeat ??= { text: detached(text), line: fix.line };
    this.firstRepeat ??= track.firstRepeat;
    this.drop(track, fix);
    return true;
  }

  /** Warns of movers with one fix, as a mistyped id makes. Formats with steps are exempt: their last step has many. */
  private loneFixes(): string[] {
    let count = 0;
    let first: Fix | undefined;
    for (const { id, kept } of this.format.lasting ? [] : this.tracks.values()) {
      if (!kept || kept.step !== undefined || this.plausibility.hasLegs(id)) continue;
      count++;
      first ??= kept;
    }
    if (!first) return [];
    const others = count > 1 ? ` and ${count - 1} more` : '';
    const where = first.line ? ` (line ${first.line})` : '';
    return [`has only one fix of ${quote(first.id)}${where}${others}; such a mover is never present, so check its id`];
  }

  private release(track: Fixes, first: Fix): void {
    for (const fix of track.waiting.splice(0)) {
      if (fix === first) this.keep(track, fix);
      else this.drop(track, fix);
    }
  }

  private keep(track: Fixes, fix: Fix): void {
    const { kept } = track;
    if (kept && fix.time >= kept.time) this.plausibility.add(kept, fix);
    track.step = fix.step;
    if (fix.step !== undefined) fix.step -= track.lostSteps;
    if (kept && fix.time > kept.time && (fix.step ?? 0) - (kept.step ?? 0) <= 1) this.gaps.add(fix.time - kept.time);
    this.kept.add(fix);
    track.kept = fix;
    track.fixes++;
    this.next(fix);
  }

  private drop(track: Fixes, { step, line = Infinity }: Fix): void {
    this.dropped++;
    this.firstDroppedLine = Math.min(this.firstDroppedLine, line);
    // A jump of more than one step is an absence, whether or not this fix is dropped.
    if (track.step !== undefined && step === track.step + 1) track.lostSteps++;
    track.step = step;
  }
}

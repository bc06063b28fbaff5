// What one user of a network hears of the cells that do not serve it.
import type { Track } from '../mobility/mobility.js';
import { FadedLinks } from './faded-links.js';
import { gainOf } from './fading/fading.js';
import { SimulatedHandset } from './path.js';
import { fadingOf, Propagation, type Traveller } from './propagation.js';
import type { Radio } from './radio.js';

/** In m, and in parts of a small cell's radius: the longest stretch over which mean gains are interpolated. */
const STRETCH = 1;
const STRETCHES_IN_RADIUS = 250;

/** Writes the interference on every channel in W, given what each cell sends at `channel * cells + cell`. */
export type InterferenceReader = (sent: Float64Array, out: Float64Array) => void;

/** A short part of a leg, over which mean gains are linear. It never changes, so readers and a second track can share it. */
class Stretch {
  /** The interferers that fade: the strongest at its start. */
  readonly faded: readonly number[];
  /** All that a slot reads, as pairs of a mean gain and its change: for each cell, with 0 for those that serve or fade, and then for each faded one. */
  readonly terms: Float64Array;

  constructor(
    /** When its leg starts, and its number there. */
    readonly legStart: number,
    readonly index: number,
    /** The mean gains at its two ends. */
    readonly from: Float64Array,
    readonly to: Float64Array,
    readonly serving: number,
    fadedCount: number,
  ) {
    this.faded = strongest(from, fadedCount, serving);
    const cells = [...from.keys(), ...this.faded];
    const terms = (this.terms = new Float64Array(2 * cells.length));
    cells.forEach((cell, term) => {
      if (term < from.length && (cell === serving || this.faded.includes(cell))) return;
      terms[2 * term] = from[cell];
      terms[2 * term + 1] = to[cell] - from[cell];
    });
  }
}

const NONE = new Float64Array(0);
const NO_STRETCH = new Stretch(NaN, NaN, NONE, NONE, -1, 0);

/** The gain from every cell along one track. Each leg is cut into stretches, at whose ends the mean gains are exact. */
export class Neighbours {
  private stretch: Stretch = NO_STRETCH;
  /** How much of it lies behind the user. */
  private share: number = 0;
  private serving: number = -1;
  private faded: FadedLinks = new FadedLinks([], []);
  /** The stretch that `faded` was last brought up to date for. */
  private fadedFor: Stretch = NO_STRETCH;
  private sites: Propagation[] = [];
  private readonly cells: number;
  private readonly length: number;

  /** A track that lags behind its `leader`'s is mostly on the same stretch, and need not survey it again. */
  constructor(
    private readonly radio: Radio,
    private readonly traveller: Traveller,
    private readonly track: Track,
    private readonly leader?: Neighbours,
  ) {
    this.cells = radio.region.sites.length * radio.sectors;
    this.length = Math.min(STRETCH, radio.region.radius / STRETCHES_IN_RADIUS);
  }

  servedBy(cell: number): void {
    this.serving = cell;
  }

  /** From every cell, the serving one included. */
  meanGains(out: Float64Array = new Float64Array(this.cells)): Float64Array {
    this.follow();
    return blend(this.stretch, this.share, out);
  }

  /** In W on one channel, given what each cell sends at `channel * cells + cell`. */
  interference(sent: Float64Array, channel: number): number {
    const faded = this.fadedNow();
    const { cells, share } = this;
    const { terms } = this.stretch;
    const row = channel * cells;
    let level = 0;
    let change = 0;
    for (let cell = 0; cell < cells; cell++) {
      level += terms[2 * cell] * sent[row + cell];
      change += terms[2 * cell + 1] * sent[row + cell];
    }
    const links = faded.cells.length;
    for (let link = 0, at = links && faded.find(this.track, channel); link < links; link++) {
      const power = faded.gains[at + link] * sent[row + faded.cells[link]];
      level += terms[2 * (cells + link)] * power;
      change += terms[2 * (cells + link) + 1] * power;
    }
    return level + share * change;
  }

  /** The gain from each cell on one channel, and 0 from the serving one. */
  gainsOn(channel: number, out: Float64Array = new Float64Array(this.cells)): Float64Array {
    const faded = this.fadedNow();
    const at = faded.find(this.track, channel);
    this.meanGains(out)[this.serving] = 0;
    faded.cells.forEach((cell, link) => (out[cell] *= faded.gains[at + link]));
    return out;
  }

  /** It gives the same however much later it is used, and leaves no trace. Without `fades`, every link has its mean gain. */
  reader(fades: boolean): InterferenceReader {
    const faded = this.fadedNow();
    const { stretch, share, serving, cells } = this;
    const moment = { time: this.track.time, travelled: this.track.travelled };
    return (sent, out) => {
      const { means, amplitudes } = scratchFor(cells, out.length);
      blend(stretch, share, means)[serving] = 0;
      out.fill(0);
      for (const [link, cell] of fades ? faded.cells.entries() : []) {
        faded.fadings[link].all(moment, amplitudes);
        for (let channel = 0; channel < out.length; channel++)
          out[channel] += gainOf(means[cell], amplitudes, 2 * channel) * sent[channel * cells + cell];
        means[cell] = 0;
      }
      for (let channel = 0; channel < out.length; channel++) {
        let sum = 0;
        for (let cell = 0; cell < cells; cell++) sum += means[cell] * sent[channel * cells + cell];
        out[channel] += sum;
      }
    };
  }

  private follow(): void {
    const { track, length, stretch } = this;
    const index = Math.floor(track.alongLeg / length);
    const start = index * length;
    const end = Math.min(track.legLength, (index + 1) * length);
    if (index !== stretch.index || track.leg.start !== stretch.legStart || this.serving !== stretch.serving)
      this.stretch = this.stretchAt(index, start, end);
    this.share = end > start ? (track.alongLeg - start) / (end - start) : 0;
  }

  /** `start` and `end` are in m along the leg. */
  private stretchAt(index: number, start: number, end: number): Stretch {
    const { leader, stretch: last, serving, radio } = this;
    const legStart = this.track.leg.start;
    leader?.follow();
    if (leader?.stretch.legStart === legStart && leader.stretch.index === index) return leader.stretch;
    const passed = legStart === last.legStart ? index - last.index : NaN;
    const from = passed === 0 ? last.from : passed === 1 ? last.to : this.survey(start);
    const to = passed === 0 ? last.to : end > start ? this.survey(end) : from;
    return new Stretch(legStart, index, from, to, serving, radio.faded);
  }

  /** The mean gains at so many metres along the present leg. */
  private survey(along: number): Float64Array {
    const { radio, traveller } = this;
    const [place, gains] = [this.track.placeAt(along), new Float64Array(this.cells)];
    for (let site = 0, cell = 0; cell < gains.length; site++) {
      const propagation = (this.sites[site] ??= new Propagation(radio, traveller, site));
      propagation.follow(place);
      for (let sector = 0; sector < radio.sectors; sector++) gains[cell++] = propagation.gainThrough(sector);
    }
    if (traveller.still) this.sites = [];
    return gains;
  }

  private fadedNow(): FadedLinks {
    this.follow();
    if (this.fadedFor !== this.stretch) this.renewFaded();
    return this.faded;
  }

  private renewFaded(): void {
    const { stretch, faded: before } = this;
    if (stretch.faded.some((cell, link) => cell !== before.cells[link])) {
      const known = new Map(before.cells.map((cell, link) => [cell, before.fadings[link]]));
      this.faded = new FadedLinks(
        stretch.faded,
        stretch.faded.map((cell) => known.get(cell) ?? fadingOf(this.radio, this.traveller, cell)),
      );
    } else if (stretch.legStart !== this.fadedFor.legStart) before.forget();
    this.fadedFor = stretch;
  }
}

/** So many cells with the greatest gains, `except` one, in the order of their numbers. */
function strongest(gains: Float64Array, count: number, except: number): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < gains.length && count > 0; cell++) {
    let at = cells.length;
    while (at > 0 && gains[cells[at - 1]] < gains[cell]) at--;
    if (at < count && cell !== except) cells.splice(at, 0, cell);
    if (cells.length > count) cells.pop();
  }
  return cells.sort((a, b) => a - b);
}

function blend({ from, to }: Stretch, share: number, out: Float64Array): Float64Array {
  for (let cell = 0; cell < out.length; cell++) out[cell] = from[cell] + share * (to[cell] - from[cell]);
  return out;
}

let scratch = { means: new Float64Array(0), amplitudes: new Float64Array(0) };

function scratchFor(cells: number, channels: number): typeof scratch {
  if (scratch.means.length !== cells || scratch.amplitudes.length !== 2 * channels)
    scratch = { means: new Float64Array(cells), amplitudes: new Float64Array(2 * channels) };
  return scratch;
}

/** A handset that hears every cell. It starts at the one with the greatest mean gain, or the first of several. */
export class RoamingHandset extends SimulatedHandset {
  /** As they are, and as they were `csi.delay` ago. */
  readonly neighbours: Neighbours;
  readonly knownNeighbours: Neighbours;

  constructor(radio: Radio, traveller: Traveller) {
    super(radio, traveller);
    const { track, knownTrack } = this;
    this.neighbours = new Neighbours(radio, traveller, track);
    this.knownNeighbours =
      knownTrack === track ? this.neighbours : new Neighbours(radio, traveller, knownTrack, this.neighbours);
    track.moveTo(traveller.arrival);
    knownTrack.moveTo(traveller.arrival);
    const gains = this.neighbours.meanGains();
    this.attachTo(gains.indexOf(Math.max(...gains)));
  }

  attachTo(cell: number): void {
    if (cell !== this.path.cell) this.takePathTo(cell);
    this.path.actual.follow(this.track);
    this.path.known.follow(this.knownTrack);
    this.neighbours.servedBy(cell);
    this.knownNeighbours.servedBy(cell);
  }
}

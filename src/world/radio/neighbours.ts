// The gains and the inter-cell interference that one user of a network gets from the cells that do not serve it.
import type { Nanoseconds } from '../../engine/time.js';
import type { Track } from '../mobility/mobility.js';
import { FadedLinks } from './faded-links.js';
import { SimulatedHandset } from './path.js';
import { fadingOf, Propagation, type SimulatedUser } from './propagation.js';
import type { Radio } from './radio.js';
import { Section, type SentPowers } from './section.js';

/** Mean gains are interpolated over at most SECTION m, or a small cell's radius / SECTIONS_IN_RADIUS. */
const SECTION = 1;
const SECTIONS_IN_RADIUS = 250;

const NONE = new Float64Array(0);
const NO_SECTION = new Section(NaN, NaN, NONE, NONE, -1, 0);

/** The gain from every cell along one track. Each leg is cut into sections, at whose ends the mean gains are exact. */
export class Neighbours {
  private section: Section = NO_SECTION;
  /** The share of the present section that lies behind the user, from 0 to 1. */
  private share: number = 0;
  private serving: number = -1;
  private faded: FadedLinks = new FadedLinks([], []);
  /** The section and the time that `faded` was last brought up to date for. */
  private fadedFor: Section = NO_SECTION;
  private fadedAt: Nanoseconds = NaN;
  private sites: Propagation[] = [];
  private readonly cells: number;
  private readonly length: number;

  /** A track that lags behind its `leader`'s is mostly on the same section, and then reuses the leader's gains. */
  constructor(
    private readonly radio: Radio,
    private readonly traveller: SimulatedUser,
    private readonly track: Track,
    private readonly leader?: Neighbours,
  ) {
    this.cells = radio.cells.length;
    this.length = Math.min(SECTION, radio.region.radius / SECTIONS_IN_RADIUS);
  }

  servedBy(cell: number): void {
    this.serving = cell;
    this.fadedAt = NaN;
  }

  /** The linear mean gain from every cell, the serving one included. */
  meanGains(out: Float64Array = new Float64Array(this.cells)): Float64Array {
    this.follow();
    return blend(this.section, this.share, out);
  }

  /** The inter-cell interference on one channel, in W. */
  interference(sent: SentPowers, channel: number): number {
    const faded = this.fadedNow();
    const { cells, share, section } = this;
    const { terms } = section;
    const links = faded.cells.length;
    let sum = section.unfaded(sent, channel, share);
    for (let link = 0, term = 2 * cells, at = links && faded.find(this.track, channel); link < links; link++, term += 2)
      sum +=
        (terms[term] + share * terms[term + 1]) *
        faded.gains[at + link] *
        sent.powers[channel * cells + faded.cells[link]];
    return sum;
  }

  /** The inter-cell interference on one channel, in W, with every link at its mean gain. */
  meanInterference(sent: SentPowers, channel: number): number {
    this.follow();
    const { cells, share, section } = this;
    const { terms, faded } = section;
    let sum = section.unfaded(sent, channel, share);
    for (let link = 0, term = 2 * cells; link < faded.length; link++, term += 2)
      sum += (terms[term] + share * terms[term + 1]) * sent.powers[channel * cells + faded[link]];
    return sum;
  }

  /** Writes each channel's interference in W from `offset` on; at mean gains unless `fades`. No later value changes. */
  interferenceOnAll(sent: SentPowers, fades: boolean, out: number[], offset: number): void {
    const faded = this.fadedNow();
    const { section, share } = this;
    const [{ channels }, links] = [sent, faded.cells.length];
    section.unfadedOnAll(sent, share, out, offset);
    if (links === 0) return;
    const gains = fades ? faded.onAll(this.track, channels) : new Float64Array(links).fill(1);
    const [first, stride] = fades ? [faded.allAt, links] : [0, 0];
    const [{ powers }, { cells }, { terms }] = [sent, this, section];
    for (let link = 0, term = 2 * cells; link < links; link++, term += 2) {
      const [mean, cell] = [terms[term] + share * terms[term + 1], faded.cells[link]];
      for (let channel = 0; channel < channels; channel++)
        out[offset + channel] += mean * gains[first + channel * stride + link] * powers[channel * cells + cell];
    }
  }

  /** The gain from each cell on one channel, and 0 from the serving one. */
  gainsOn(channel: number, out: Float64Array = new Float64Array(this.cells)): Float64Array {
    const faded = this.fadedNow();
    const at = faded.find(this.track, channel);
    this.meanGains(out)[this.serving] = 0;
    faded.cells.forEach((cell, link) => (out[cell] *= faded.gains[at + link]));
    return out;
  }

  private follow(): void {
    const { track, length, section } = this;
    const index = Math.floor(track.alongLeg / length);
    const start = index * length;
    const end = Math.min(track.legLength, (index + 1) * length);
    if (index !== section.index || track.leg.start !== section.legStart || this.serving !== section.serving)
      this.section = this.sectionAt(index, start, end);
    this.share = end > start ? (track.alongLeg - start) / (end - start) : 0;
  }

  /** The section number `index` of the present leg, from `start` to `end` in m along the leg. */
  private sectionAt(index: number, start: number, end: number): Section {
    const { leader, section: last, serving, radio } = this;
    const legStart = this.track.leg.start;
    leader?.follow();
    if (leader?.section.legStart === legStart && leader.section.index === index) return leader.section;
    const passed = legStart === last.legStart ? index - last.index : NaN;
    const from = passed === 0 ? last.from : passed === 1 ? last.to : this.survey(start);
    const to = passed === 0 ? last.to : end > start ? this.survey(end) : from;
    return new Section(legStart, index, from, to, serving, radio.faded);
  }

  /** The mean gain from every cell, at `along` m along the present leg. */
  private survey(along: number): Float64Array {
    const { radio, traveller } = this;
    const [place, gains] = [this.track.placeAt(along), new Float64Array(this.cells)];
    for (let cell = 0; cell < gains.length; cell++) {
      const { site, boresight } = radio.cells[cell];
      const propagation = (this.sites[site] ??= new Propagation(radio, traveller, site));
      propagation.follow(place);
      gains[cell] = propagation.gainThrough(boresight);
    }
    if (traveller.still) this.sites = [];
    return gains;
  }

  private fadedNow(): FadedLinks {
    if (this.track.time === this.fadedAt) return this.faded;
    this.fadedAt = this.track.time;
    this.follow();
    if (this.fadedFor !== this.section) this.renewFaded();
    return this.faded;
  }

  private renewFaded(): void {
    const { section, faded: before } = this;
    if (section.faded.some((cell, link) => cell !== before.cells[link])) {
      const known = new Map(before.cells.map((cell, link) => [cell, before.fadings[link]]));
      this.faded = new FadedLinks(
        section.faded,
        section.faded.map((cell) => known.get(cell) ?? fadingOf(this.radio, this.traveller, cell)),
        this.radio.batchedChannels,
      );
    } else if (section.legStart !== this.fadedFor.legStart) before.forget();
    this.fadedFor = section;
  }
}

function blend({ from, to }: Section, share: number, out: Float64Array): Float64Array {
  for (let cell = 0; cell < out.length; cell++) out[cell] = from[cell] + share * (to[cell] - from[cell]);
  return out;
}

/** The cell with the greatest mean gain; the first of them in a tie. */
export function strongestCell(meanGains: Float64Array): number {
  return meanGains.indexOf(Math.max(...meanGains));
}

/** The geometry SINR from one cell: all cells send the same power, and nothing fades. With no noise it is the SIR. */
export function geometrySinr(meanGains: ArrayLike<number>, cell: number, noiseOverPower: number): number {
  let others = 0;
  for (let other = 0; other < meanGains.length; other++) if (other !== cell) others += meanGains[other];
  return meanGains[cell] / (others + noiseOverPower);
}

/** A handset that hears every cell. It starts at the one with the greatest mean gain. */
export class RoamingHandset extends SimulatedHandset {
  /** `neighbours` has the true gains from all cells, and `knownNeighbours` those of the last CSI report. */
  readonly neighbours: Neighbours;
  readonly knownNeighbours: Neighbours;

  constructor(radio: Radio, traveller: SimulatedUser) {
    super(radio, traveller);
    const { track, knownTrack } = this;
    this.neighbours = new Neighbours(radio, traveller, track);
    this.knownNeighbours =
      knownTrack === track ? this.neighbours : new Neighbours(radio, traveller, knownTrack, this.neighbours);
    track.moveTo(traveller.arrival);
    knownTrack.moveTo(traveller.arrival);
    this.attachTo(strongestCell(this.neighbours.meanGains()));
  }

  attachTo(cell: number): void {
    if (cell !== this.path.cell) this.takePathTo(cell);
    this.path.actual.follow(this.track);
    this.path.known.follow(this.knownTrack);
    this.neighbours.servedBy(cell);
    this.knownNeighbours.servedBy(cell);
  }
}

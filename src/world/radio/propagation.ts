import { HashedKey, type StreamKey } from '../../engine/random.js';
import type { Nanoseconds } from '../../engine/time.js';
import { Track, type Route, type TrackPosition } from '../mobility/mobility.js';
import { offsetFrom, type Coordinates } from '../region/region.js';
import type { Fading } from './fading/fading.js';
import { gainOfLoss, type Loss, type PowerLawGain } from './path-loss/path-loss.js';
import type { Radio } from './radio.js';
import { UNSHADOWED, type Shadowing } from './shadowing.js';
import { sightModel, type Sight } from './sight.js';

export interface SimulatedUser {
  route: Route;
  still: boolean;
  arrival: Nanoseconds;
  key: StreamKey;
}

/** Each user's random key for all sites but the first. Hashed streams take a tenth of the memory, and are many. */
const otherSites = new WeakMap<SimulatedUser, StreamKey>();

/** The first site and sector have the user's own key, so that a network of one cell draws what a single cell does. */
function siteKey(traveller: SimulatedUser, site: number): StreamKey {
  if (site === 0) return traveller.key;
  if (!otherSites.has(traveller)) otherSites.set(traveller, HashedKey.from(traveller.key.child('sites')));
  return otherSites.get(traveller)!.child(site);
}

export function cellKey({ cells }: Radio, traveller: SimulatedUser, cell: number): StreamKey {
  const { site, sector } = cells[cell];
  const key = siteKey(traveller, site);
  return sector === 0 ? key : key.child('sector', sector);
}

/** The fading between a user and a cell. It is the same whether the cell serves the user or interferes. */
export function fadingOf(radio: Radio, traveller: SimulatedUser, cell: number): Fading {
  return radio.fading.forUser(cellKey(radio, traveller, cell).child('fading'), traveller.still);
}

/** The mean gain between one user and one site, followed forwards along the user's way. All sectors share its losses. */
export class Propagation {
  /** The ground distance from the site, in m. */
  distance: number = NaN;
  /** The linear gain without fading, through an antenna that faces `boresight`. */
  meanGain: number = NaN;
  private boresight: number = 0;
  private travelled: number = NaN;
  /** Only with an antenna: `bareGain` is the mean gain without it; `bearing` is from the site to the user, in rad. */
  private bareGain: number = NaN;
  private bearing: number = NaN;
  private readonly site: Coordinates;
  /** Whether there is neither an antenna nor wrap-around. */
  private readonly isPlain: boolean;
  private readonly loss: Loss;
  private readonly sight: Sight;
  private readonly shadowing: Shadowing;
  /** A quicker way to the mean gain, for a moving user under a power law with no shadowing. */
  private readonly powerLaw?: PowerLawGain;

  constructor(
    private readonly radio: Radio,
    traveller: SimulatedUser,
    site: number,
  ) {
    const key = siteKey(traveller, site);
    this.site = radio.region.sites[site];
    this.isPlain = !radio.antenna && !radio.region.shortest;
    const random = key.child('path loss').open();
    const pathLoss = radio.pathLoss.forLink?.(random) ?? radio.pathLoss;
    this.loss = pathLoss.forUser(random);
    this.sight = sightModel(pathLoss, key, radio.wavelength, traveller.still);
    this.shadowing = radio.shadowing(key, traveller.key);
    if (!traveller.still && this.shadowing === UNSHADOWED) this.powerLaw = radio.pathLoss.gainForUser?.();
  }

  follow(place: TrackPosition): void {
    if (place.travelled === this.travelled) return;
    this.travelled = place.travelled;
    if (this.isPlain) this.reach(place.x - this.site[0], place.y - this.site[1]);
    else this.aim(place);
  }

  /** Like `follow`, but copies the gains of `leader` if that is at this place, as with a CSI delay of one slot. */
  followBehind(place: TrackPosition, leader: Propagation): void {
    if (place.travelled !== leader.travelled) return this.follow(place);
    this.travelled = leader.travelled;
    this.distance = leader.distance;
    this.meanGain = leader.meanGain;
    this.bareGain = leader.bareGain;
    this.bearing = leader.bearing;
  }

  /** Sets `distance`, and `meanGain` without the antenna, for a user at this offset from the site in m. */
  private reach(x: number, y: number): void {
    this.distance = Math.sqrt(x * x + y * y);
    const distance = Math.max(this.radio.nearest, this.distance);
    if (this.powerLaw) this.meanGain = this.powerLaw.at(distance);
    else {
      const sight = this.sight(this.travelled, distance);
      const clear = sight > 0 ? sight * this.lossAt(distance, true, x, y) : 0;
      const blocked = sight < 1 ? (1 - sight) * this.lossAt(distance, false, x, y) : 0;
      this.meanGain = gainOfLoss(clear + blocked);
    }
  }

  /** The path loss plus the shadowing, in dB. */
  private lossAt(distance: number, clear: boolean, x: number, y: number): number {
    return this.loss(distance, clear, x, y) + this.shadowing(this.travelled, distance, clear);
  }

  private aim(place: TrackPosition): void {
    const offset = this.offsetOf(place);
    this.reach(offset[0], offset[1]);
    if (!this.radio.antenna) return;
    this.bareGain = this.meanGain;
    this.bearing = Math.atan2(offset[1], offset[0]);
    this.meanGain = this.gainThrough(this.boresight);
  }

  /** Points the antenna at `boresight`, in degrees anticlockwise from east. */
  turnTo(boresight: number): void {
    this.boresight = boresight;
    this.meanGain = this.gainThrough(boresight);
  }

  gainThrough(boresight: number): number {
    const { antenna, nearest } = this.radio;
    if (!antenna) return this.meanGain;
    const turns = this.bearing / (2 * Math.PI) - boresight / 360;
    const turn = 2 * Math.PI * (turns - Math.round(turns));
    return this.bareGain * gainOfLoss(-antenna(turn, Math.max(nearest, this.distance)));
  }

  /** The vector from the site, or its nearest copy under wrap-around, to a place, in m. */
  offsetOf({ x, y }: TrackPosition): Coordinates {
    return offsetFrom(this.radio.region, this.site, x, y);
  }
}

/** One track of a user, with its propagation towards each site that has been asked for. */
export class TrackedLinks {
  readonly track: Track;
  /** Each site's propagation is kept, since a new one would have to draw its shadowing again from the arrival. */
  private readonly sites: (Propagation | undefined)[];

  constructor(
    private readonly radio: Radio,
    private readonly traveller: SimulatedUser,
  ) {
    this.track = new Track(traveller.route, traveller.arrival);
    this.sites = new Array<undefined>(radio.region.sites.length);
  }

  towards(cell: number): Propagation {
    const { radio } = this;
    const { site, boresight } = radio.cells[cell];
    const propagation = (this.sites[site] ??= new Propagation(radio, this.traveller, site));
    propagation.turnTo(boresight);
    return propagation;
  }
}

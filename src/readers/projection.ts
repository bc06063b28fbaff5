import { createRequire } from 'node:module';
import type proj4 from 'proj4';
import type { MapOrigin } from '../world/region/places.js';
import type { Coordinates } from '../world/region/region.js';

/** Turns a file's coordinates into metres east and north of the origin. In degrees, x is the longitude. */
export type Projection = (x: number, y: number) => Coordinates;

/**
 * The projection around an origin. Metres are only shifted. Degrees get the oblique stereographic projection of WGS 84,
 * which keeps angles, and within 100 km of the origin keeps every distance to 0.01%.
 */
export function mapAround(origin: MapOrigin): Projection {
  if (Array.isArray(origin)) return (x, y) => [x - origin[0], y - origin[1]];
  // proj4 is loaded on demand, since few runs need it and it is slow to load.
  const converter = createRequire(import.meta.url)('proj4') as typeof proj4;
  const map = converter(`+proj=sterea +lat_0=${origin.lat} +lon_0=${origin.lon} +k=1 +datum=WGS84`);
  // Rounding to the micrometre puts the origin itself at exactly 0.
  return (x, y) => map.forward([x, y]).map((metres) => Math.round(metres * 1e6) / 1e6 + 0) as Coordinates;
}

export function canBeDegrees(longitude: number, latitude: number): boolean {
  return Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90;
}

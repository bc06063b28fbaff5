import { InputError } from '../../common/errors.js';
import type { Coordinates } from '../../world/region.js';

/** Turns a trace's coordinates into metres east and north of the base station. */
export type Projection = (x: number, y: number) => Coordinates;

/** The WGS 84 ellipsoid. */
const EQUATOR_RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 6.694_379_990_14e-3;
const RADIANS = Math.PI / 180;

export function shifted([east, north]: Coordinates): Projection {
  return (x, y) => [x - east, y - north];
}

/**
 * For x as longitude and y as latitude, in degrees: a flat map with the ellipsoid's scale at the base station. Away from
 * the poles, distances from the station are good to 0.1% within 10 km.
 */
export function fromDegrees([longitude, latitude]: Coordinates): Projection {
  const squeeze = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude * RADIANS) ** 2;
  const eastScale = (RADIANS * EQUATOR_RADIUS * Math.cos(latitude * RADIANS)) / Math.sqrt(squeeze);
  const northScale = (RADIANS * EQUATOR_RADIUS * (1 - ECCENTRICITY_SQUARED)) / squeeze ** 1.5;
  return (x, y) => {
    if (Math.abs(x) > 180 || Math.abs(y) > 90) {
      throw new InputError(
        `longitude ${x} and latitude ${y} cannot be degrees; for a trace in metres, write "base_station: [x, y]"`,
      );
    }
    const east = x - longitude;
    return [(east - 360 * Math.round(east / 360)) * eastScale, (y - latitude) * northScale];
  };
}

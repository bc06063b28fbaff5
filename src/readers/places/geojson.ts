// The points of a GeoJSON file (RFC 7946), as the rows of a table whose columns are their properties.
import { InputError, messageOf, quote } from '../../common/errors.js';
import { childOf, isMap } from '../../input/shapes.js';
import { atLine } from '../../input/text.js';
import type { Coordinates } from '../../world/region/region.js';

export interface Features {
  titles: string[];
  /** Calls `onPoint` with each point's longitude and latitude, its properties, and the line of its geometry. */
  forEach(onPoint: (point: Coordinates, cells: string[], line: number | undefined) => void): void;
}

/** The line of each feature, found by its one key "geometry", since JSON.parse keeps no positions. */
function geometryLines(text: string): number[] {
  const lines: number[] = [];
  let line = 1;
  for (const [found] of text.matchAll(/\n|"geometry"(?=\s*:)/g)) {
    if (found === '\n') line++;
    else lines.push(line);
  }
  return lines;
}

function pointsOf(geometry: unknown, feature: number): Coordinates[] {
  const [type, coordinates] = [childOf(geometry, 'type'), childOf(geometry, 'coordinates')];
  const points = type === 'Point' ? [coordinates] : type === 'MultiPoint' ? coordinates : undefined;
  if (!Array.isArray(points))
    throw new InputError(
      `feature ${feature} ${type ? `is a ${quote(type)}` : 'has no geometry'}; keep only the Points`,
    );
  return points.map((point: unknown): Coordinates => {
    if (Array.isArray(point) && typeof point[0] === 'number' && typeof point[1] === 'number')
      return [point[0], point[1]];
    throw new InputError(`feature ${feature} is at ${quote(point)}, not at [longitude, latitude]`);
  });
}

export function readFeatures(text: string, file: string): Features {
  let root: unknown;
  try {
    root = JSON.parse(text);
  } catch (error) {
    const at = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = at === undefined ? undefined : text.slice(0, +at).split('\n').length;
    throw new InputError(`this is not valid GeoJSON: ${messageOf(error).replace(/\s+/g, ' ')}`, { file, line });
  }
  const features = childOf(root, 'type') === 'Feature' ? [root] : childOf(root, 'features');
  if (!Array.isArray(features))
    throw new InputError('this JSON has no "features"; save it as a GeoJSON FeatureCollection, or as CSV', { file });
  const properties = features.map((feature) => childOf(feature, 'properties')).map((own) => (isMap(own) ? own : {}));
  const titles = [...new Set(properties.flatMap(Object.keys))];
  const lines = geometryLines(text);
  const cellOf = (value: unknown): string =>
    typeof value === 'string' ? value.trim() : (JSON.stringify(value ?? undefined) ?? '');
  return {
    titles,
    forEach(onPoint) {
      features.forEach((feature, k) => {
        const line = lines.length === features.length ? lines[k] : undefined;
        const cells = titles.map((title) =>
          cellOf(Object.hasOwn(properties[k], title) ? properties[k][title] : undefined),
        );
        atLine(file, line, () =>
          pointsOf(childOf(feature, 'geometry'), k + 1).forEach((point) => onPoint(point, cells, line)),
        );
      });
    },
  };
}

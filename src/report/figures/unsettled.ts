// A plot shows a mean power that has not settled by a hollow marker with no bar, and a key in the picture itself.
import type { CsvRow } from '../../campaign/store/csv.js';
import { NOT_SETTLED } from '../../metrics/interval.js';
import type { Figure } from './figure.js';
import type { Spec } from './style.js';

const KEY = `Hollow: mean power ${NOT_SETTLED}`;

/** The `note` columns, from `estimateColumns`, in which any of these rows is marked as not settled. */
function markedColumns(rows: CsvRow[]): string[] {
  return [
    ...new Set(
      rows.flatMap((row) =>
        Object.keys(row).filter((column) => column.endsWith('note') && row[column] === NOT_SETTLED),
      ),
    ),
  ];
}

/** A layer of markers, with those that have not settled drawn hollow. */
export function markerLayers(rows: CsvRow[], layer: { transform?: Spec[]; mark: Spec; encoding: Spec }): Spec[] {
  const test = markedColumns(rows)
    .map((column) => `datum.${column}`)
    .join(' || ');
  if (!test) return [layer];
  const {
    transform = [],
    mark,
    encoding: { color, ...encoding },
  } = layer;
  return [
    { ...layer, transform: [...transform, { filter: `!(${test})` }] },
    {
      transform: [...transform, { filter: test }],
      mark: { ...mark, filled: false, fill: 'white', strokeWidth: 1.2 },
      encoding: { ...encoding, stroke: { ...(color as Spec), legend: null } },
    },
  ];
}

/** The figure with a key to its hollow markers, if it has any. */
export function withUnsettledKey(figure: Figure): Figure {
  if (markedColumns(figure.rows).length === 0) return figure;
  const title = figure.spec.title as string | { text: string | string[] } | undefined;
  const above = [typeof title === 'object' ? title.text : (title ?? [])].flat();
  return {
    ...figure,
    caption: `${figure.caption} A hollow marker has no bar: its mean power has not settled, and may be far too low.`,
    spec: { ...figure.spec, title: { text: [...above, KEY], color: '#444', fontSize: 11 } },
  };
}

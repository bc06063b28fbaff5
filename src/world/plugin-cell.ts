import type { CellSettings } from './cell.js';

/** The cell as a path-loss or mobility plug-in sees it. */
export interface CellFacts {
  /** In m. */
  readonly radius: number;
  readonly minDistance: number;
  /** In Hz. */
  readonly carrier: number;
}

export function factsOf({ radius, min_distance: minDistance, carrier }: CellSettings): CellFacts {
  return { radius, minDistance, carrier };
}

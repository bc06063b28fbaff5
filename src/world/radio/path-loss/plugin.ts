import type { z } from 'zod';
import { ofKind } from '../../../plugins/kinds.js';
import { createdBy, pluginFailure, refusePromise, shown, type PluginModel } from '../../../plugins/models.js';
import { factsOf, type CellFacts, type CellSettings } from '../../cell.js';
import type { Loss, PathLoss } from './path-loss.js';

/** `x` and `y` are in m east and north of the base station. `distance` is along the ground, at least `minDistance`. */
export interface Position {
  x: number;
  y: number;
  distance: number;
}

export interface PathLossPlugin<Schema extends z.ZodType = z.ZodType> {
  name: string;
  /** One line for the report's methods text. */
  description?: string;
  /** A `z.object` of the options that a scenario may give. */
  options?: Schema;
  /** Called once a run. What it returns gives the loss in dB, and must depend on the position alone. */
  create(context: { options: z.output<Schema>; cell: CellFacts }): (position: Position) => number;
}

/** Declares a path loss model. A plug-in exports the result as its default. */
export function definePathLoss<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  model: PathLossPlugin<Schema>,
): PathLossPlugin<Schema> {
  return ofKind('path loss model', model);
}

/** The greatest loss that a plug-in may give, in dB. Beyond it, powers can no longer be worked out. */
const GREATEST = 1000;

/** Adapts a plug-in as a path loss model. The plug-in is created at first use, so checking a scenario needs no run. */
export function pluginPathLoss(model: PluginModel, cell: CellSettings): PathLoss {
  let lossAt: ((position: Position) => number) | undefined;
  const loss: Loss = (distance, _clear, x, y) => {
    try {
      lossAt ??= createdBy<(position: Position) => number>(model, { cell: factsOf(cell) }, 'position');
      const decibels = refusePromise(lossAt({ x, y, distance }), 'it');
      if (typeof decibels === 'number' && decibels >= 0 && decibels <= GREATEST) return decibels;
      throw new Error(`it gave ${shown(decibels)}; give the loss in dB, from 0 to ${GREATEST}, and not the gain`);
    } catch (cause) {
      throw pluginFailure(model, lossAt ? `at x = ${+x.toFixed(2)} m, y = ${+y.toFixed(2)} m` : 'in create', cause);
    }
  };
  return { forUser: () => loss, sight: true, rangeWarnings: [] };
}

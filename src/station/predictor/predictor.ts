import type { Nanoseconds } from '../../engine/time.js';
import type { CellSettings } from '../../world/cell.js';
import type { Path } from '../../world/radio/path.js';
import type { RadioSettings } from '../../world/radio/radio.js';

/** Channel prediction for one user: from its channel state information (CSI) to the gain that is planned on. */
export interface UserPredictor {
  /** The linear power gain to plan on in the present slot. */
  plannedGain(channel: number): number;
  /** Writes each channel's 1 / E[1 / gain] to `out`, over the slots from `first` to `last`. */
  forecast(first: Nanoseconds, last: Nanoseconds, out: Float64Array): void;
}

/** Builds a user's predictor from its path. Undefined where the station plans on the last report. */
export type Predictor = ((path: Path) => UserPredictor) | undefined;

/** What a predictor is built for. Building throws an InputError if the predictor does not suit this context. */
export interface PredictorContext {
  cell: CellSettings;
  radio: RadioSettings;
  /** The lengths of a slot and of an epoch, in s. */
  time: { slot: number; epoch: number };
  /** The target chance that the true gain is below the planned one. Without it, the expected gain is planned on. */
  outage?: number;
}

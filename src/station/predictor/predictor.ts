import type { Nanoseconds } from '../../engine/time.js';
import type { CellSettings } from '../../world/cell.js';
import type { Path } from '../../world/radio/path.js';
import type { RadioSettings } from '../../world/radio/radio.js';

/** The first stage of a slot, for one user: from what the station knows to the gain that it plans on. */
export interface UserPredictor {
  /** For the present slot. */
  plannedGain(channel: number): number;
  /** Writes for each channel the gain whose inverse is the expected inverse gain, over the slots from `first` to `last`. */
  forecast(first: Nanoseconds, last: Nanoseconds, out: Float64Array): void;
}

/** Undefined where the station plans on the last report. */
export type Predictor = ((path: Path) => UserPredictor) | undefined;

/** What a predictor is built for. Building throws an InputError where the two do not go together. */
export interface PredictorContext {
  cell: CellSettings;
  radio: RadioSettings;
  /** In s. */
  time: { slot: number; epoch: number };
  /** The chance of a gain below the planned one that power control asks for. Without it, the expected gain is planned on. */
  outage?: number;
}

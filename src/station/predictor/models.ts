import { z } from 'zod';
import { defineModel, modelChoice } from '../../input/models.js';
import { filtered } from './filtered.js';
import { learned } from './learned/learned.js';
import type { Predictor, PredictorContext } from './predictor.js';
import { wiener } from './wiener.js';

const none = defineModel(
  'the last report',
  z.strictObject({ model: z.literal('none') }).describe('The station plans on the last report.'),
  (): Predictor => undefined,
  { usesLastReport: true },
);

interface PredictorTraits {
  usesLastReport: boolean;
  /** It works on each report's SINR, and foresees no fading. */
  filters: boolean;
  /** It knows the fading's model, which recorded gains lack. Any other goes by the reports alone. */
  needsModel: boolean;
  /** It keeps a window of reports on every channel. */
  learns: boolean;
}

export const predictorModels = modelChoice<PredictorContext, Predictor, PredictorTraits>()([
  none,
  filtered,
  wiener,
  learned,
]);

/** Whether a predictor, or a plug-in, foresees the fading from its past complex amplitudes. */
export function predictsFading({ model }: { model: string }): boolean {
  const { usesLastReport, filters } = predictorModels.traitsOf(model);
  return !usesLastReport && !filters;
}

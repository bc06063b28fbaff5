import { z } from 'zod';
import { InputError } from '../../common/errors.js';
import { quantity } from '../../input/fields.js';
import { defineModel, modelChoice } from '../../input/models.js';
import type { PathLoss } from './path-loss/path-loss.js';

const DEGREE = Math.PI / 180;

/** The gain in dB towards a user at `turn` rad (-pi to pi) from the boresight and a ground `distance` in m. */
export type Antenna = (turn: number, distance: number) => number;

/** A sector antenna with the pattern of ns-3's ParabolicAntennaModel. */
const parabolic = defineModel(
  'a parabolic antenna pattern ({beamwidth} wide at 3 dB, a gain of {gain}, at most {max_attenuation} down)',
  z
    .strictObject({
      model: z.literal('parabolic'),
      beamwidth: quantity('angle', { min: DEGREE, max: 2 * Math.PI })
        .prefault('70 deg')
        .describe('Between the directions that are 3 dB down.'),
      max_attenuation: quantity('decibel', { min: 0, max: 200 }).prefault('20 dB').describe('Behind the antenna.'),
      gain: quantity('decibel', { min: -100, max: 100 }).prefault('0 dB').describe('Along the boresight.'),
    })
    .describe('A sector antenna with no vertical pattern: gain - min(12 (angle / beamwidth)², max_attenuation) dB.'),
  ({ beamwidth, max_attenuation, gain }): Antenna =>
    (turn) =>
      gain - Math.min(12 * (turn / beamwidth) ** 2, max_attenuation),
);

/** A vertical uniform linear array of TR 38.901's elements (table 7.3-1), λ/2 apart, seen along the direct line. */
const tr38901 = defineModel(
  'a column of {elements} antenna elements after 3GPP TR 38.901, tilted by {tilt}',
  z
    .strictObject({
      model: z.literal('tr38901'),
      elements: z.int().min(1).max(256).default(10).describe('In the column.'),
      tilt: quantity('angle', { min: -Math.PI / 2, max: Math.PI / 2 })
        .prefault('12 deg')
        .describe('Electrical, below the horizon.'),
    })
    .describe("TR 38.901's column of 8 dBi elements. It takes the heights from a TR 38.901 path loss model."),
  ({ elements, tilt }, { rise }: PathLoss): Antenna => {
    if (rise === undefined)
      throw new InputError(
        'tr38901 is tilted, so it needs the heights that a TR 38.901 path loss has; write "radio: { path_loss: uma }", or "antenna: parabolic"',
      );
    const attenuation = (angle: number): number => Math.min(12 * (angle / (65 * DEGREE)) ** 2, 30);
    // The sectors of a site ask in turn, and share the vertical pattern.
    const last = { distance: NaN, vertical: NaN, array: NaN };
    return (turn, distance) => {
      if (distance !== last.distance) {
        const below = Math.atan2(rise, distance);
        const phase = (Math.PI / 2) * (Math.sin(tilt) - Math.sin(below));
        const one = Math.sin(phase);
        const array = Math.abs(one) < 1e-9 ? elements : (Math.sin(elements * phase) / one) ** 2 / elements;
        last.distance = distance;
        last.vertical = attenuation(below);
        // A perfect null would give a gain of 0.
        last.array = 10 * Math.log10(array + 1e-30);
      }
      return 8 - Math.min(last.vertical + attenuation(turn), 30) + last.array;
    };
  },
);

const omni = defineModel(
  'an omnidirectional antenna',
  z.strictObject({ model: z.literal('omni') }).describe('0 dB in every direction.'),
  () => undefined,
  {
    isOmni: true,
  },
);

export const antennaModels = modelChoice<PathLoss, Antenna | undefined, { isOmni: boolean }>()([
  parabolic,
  tr38901,
  omni,
]);

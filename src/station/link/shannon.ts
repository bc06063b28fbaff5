import { z } from 'zod';
import { fromDb } from '../../common/decibels.js';
import { orInfinity, orNone, quantity } from '../../input/fields.js';
import { defineModel } from '../../input/models.js';
import { targetSinr } from '../../noma/group.js';
import { ROUNDING, type LinkModel } from './link.js';

/** Shannon's (1948) capacity with an SNR gap: r = log2(1 + SINR / gap), up to a greatest rate. */
export function shannonLink(gap: number = 1, maxRate: number = Infinity): LinkModel {
  return {
    gap,
    maxRate,
    stepped: false,
    sinrFor: (rate) => (rate <= maxRate * ROUNDING ? gap * targetSinr(rate) : Infinity),
    rateAt: (sinr) => Math.min(maxRate, Math.log1p(sinr / gap) / Math.LN2),
  };
}

export const shannon = defineModel(
  z
    .strictObject({
      model: z.literal('shannon'),
      gap: quantity('decibel', { min: 0, max: 30 }).prefault('0 dB').describe('The SINR needed above capacity.'),
      max_rate: orNone(quantity('spectralRate', { above: 0 })).describe('The greatest rate that can be sent.'),
    })
    .describe('Any rate r, at the SINR gap x (2^r - 1).'),
  ({ gap, max_rate }): LinkModel => shannonLink(fromDb(gap), orInfinity(max_rate)),
);

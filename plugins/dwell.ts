// A handover rule: to the strongest cell, but never twice within `dwell` seconds unless the serving cell has fallen far
// behind. In a scenario: network: { handover: { model: ./dwell.ts, dwell: 2, interruption: 40 ms } }.
import { defineHandover, z } from 'nomasim';

export default defineHandover({
  name: 'dwell',
  options: z.object({
    dwell: z.number().min(0).default(1).describe('The shortest stay in a cell, in s.'),
    offset: z.number().min(0).default(1).describe('The lead in dB that another cell needs after that.'),
    rescue: z.number().min(0).default(8).describe('The lead in dB that ends a stay at once.'),
  }),
  create({ options: { dwell, offset, rescue } }) {
    const handedOverAt = new Map<string, number>();
    return ({ time, id, cell, meanGains }) => {
      const strongest = meanGains.indexOf(Math.max(...meanGains));
      const lead = 10 * Math.log10(meanGains[strongest] / meanGains[cell]);
      const hasDwelt = time - (handedOverAt.get(id) ?? -Infinity) >= dwell;
      if (lead <= (hasDwelt ? offset : rescue)) return cell;
      handedOverAt.set(id, time);
      return strongest;
    };
  },
});

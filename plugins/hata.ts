// A path loss model: COST 231-Hata for towns, from 1.5 to 2 GHz. In a scenario: path_loss: { model: ./hata.ts, city: large }.
import { definePathLoss, z } from 'nomasim';

export default definePathLoss({
  name: 'hata',
  options: z.object({
    city: z.enum(['medium', 'large']).default('medium').describe('A large city adds 3 dB.'),
    station_height: z.number().min(30).max(200).default(30).describe('In m.'),
    user_height: z.number().min(1).max(10).default(1.5).describe('In m.'),
  }),
  create({ options: { city, station_height, user_height }, cell }) {
    const [megahertz, height] = [Math.log10(cell.carrier / 1e6), Math.log10(station_height)];
    const antenna = (1.1 * megahertz - 0.7) * user_height - (1.56 * megahertz - 0.8);
    const atOneKilometre = 46.3 + 33.9 * megahertz - 13.82 * height - antenna + (city === 'large' ? 3 : 0);
    // The model was fitted from 1 km outwards, and is extrapolated within that.
    return ({ distance }) => atOneKilometre + (44.9 - 6.55 * height) * Math.log10(distance / 1000);
  },
});

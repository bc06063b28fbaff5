import { shuffleInPlace } from 'simple-statistics';
import { defineStrategy } from '../contract.js';
import { indexes } from '../placing.js';

export default defineStrategy({
  name: 'random',
  description: 'Deals users out evenly at random at each epoch, whatever their gains.',
  create:
    ({ random }) =>
    (cell) => {
      const channels = shuffleInPlace(indexes(cell.channels), random);
      return shuffleInPlace(
        cell.users.map((_, user) => channels[user % cell.channels]),
        random,
      );
    },
});

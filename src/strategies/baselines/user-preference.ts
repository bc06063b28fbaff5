import { defineStrategy } from '../contract.js';
import { bestChannels, evenShare } from '../placing.js';
import { swapOptions, swapWhileBothGain } from './swaps.js';

export default defineStrategy({
  name: 'user-preference',
  description: "Users in turn take their best channel that has room (the paper's first baseline).",
  options: swapOptions,
  create:
    ({ options }) =>
    (cell) => {
      const channels = bestChannels(cell, evenShare(cell));
      return options.swaps ? swapWhileBothGain(cell, channels) : channels;
    },
});

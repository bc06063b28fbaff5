import { defineStrategy } from '../contract.js';
import { bestChannels } from '../placing.js';

export default defineStrategy({
  name: 'best-channel',
  description: 'Everyone on their best channel, however crowded, within the group-size limit.',
  create: () => (cell) => bestChannels(cell, cell.maxGroupSize),
});

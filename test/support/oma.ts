import { shannonLink } from '../../src/station/link/shannon.js';
import { leastPower } from '../../src/station/power/needed.js';

/** The least power under OMA for a group that also has its users' `rates`. */
export const omaPower = (group) =>
  leastPower({ access: 'oma', residual: 0, link: shannonLink() }, (user) => group.rates[user])(group);

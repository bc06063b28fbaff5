import { accessOf } from './station.js';

/** The least power under OMA for a group that also has its users' `rates`. */
export const omaPower = (group) => accessOf('oma').leastPower((user) => group.rates[user])(group);

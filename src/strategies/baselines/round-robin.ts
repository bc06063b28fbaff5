import { defineStrategy } from '../contract.js';

export default defineStrategy({
  name: 'round-robin',
  description: 'Deals users out in order of arrival, whatever their gains.',
  create: () => (cell) => cell.users.map((_, user) => user % cell.channels),
});

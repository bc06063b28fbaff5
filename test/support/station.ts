import { startEpisode } from 'nomasim';
import { expect } from 'vitest';
import { accessModels } from '../../src/station/access/models.js';
import { givenGains } from '../../src/station/gains.js';
import { linkModels } from '../../src/station/link/models.js';
import { stationSchema } from '../../src/station/settings.js';
import { stagesOf } from '../../src/station/stages.js';
import { Station } from '../../src/station/station.js';
import { OUTAGE_CAUSES } from '../../src/station/users.js';
import { load } from './runs.js';

/** A gap of exactly 2. */
export const TWICE = `${10 * Math.log10(2)} dB`;

export const near = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));

const named = (model) => (typeof model === 'string' ? { model } : model);

export const linkOf = (link) => linkModels.build(linkModels.schema.parse(named(link)));

export const accessOf = (model, link = linkOf('shannon')) => accessModels.build({ model }, { link, residual: 0 });

/** Still users, each [a, rate, other keys]. Noise is 1 W in 1 Hz and the loss is the distance, so a is the distance too. */
export function plainCell(users, { cell, radio, ...rest } = {}) {
  return {
    cell: { channels: 1, min_distance: 1, channel_bandwidth: 1, noise_density: '1 W/Hz', ...cell },
    radio: { fading: 'none', path_loss: { model: 'log-distance', exponent: 1, reference_loss: 0 }, ...radio },
    users: users.map(([a, rate, more], k) => ({
      name: `u${k}`,
      count: 1,
      placement: { at: [a, 0] },
      qos: { rate },
      ...more,
    })),
    ...rest,
  };
}

export async function episodeOf(users, settings, options) {
  return startEpisode(await load(plainCell(users, settings)), options);
}

/** Sends one slot to users given as { a, rate }, and at will `channel`, `priority`, `trueA`, `meanA` and `held`. */
export function sendSlot(given, settings) {
  const { power, budget = Infinity, access = 'noma', rates = 'adaptive', link = 'shannon' } = settings;
  const { residual = 0, evm = 0, margin = 1, channels = 2, direction = 'downlink', groupMargin = 1 } = settings;
  const csi = { delay: given.every(({ a, trueA = a }) => a === trueA) ? 0 : 1, error: 0 };
  const cell = {
    channels,
    noise_density: 1,
    channel_bandwidth: 1,
    noise_figure: 0,
    direction,
    margin: 10 * Math.log10(margin),
    group_margin: 10 * Math.log10(groupMargin),
  };
  const stages = stagesOf(
    { cell, radio: { csi, link: linkModels.schema.parse(named(link)), sic_residual: residual, evm }, events: [] },
    { access, station: stationSchema.parse({ power: named(power), rates, blocks: settings.blocks }) },
  );
  const users = given.map((user) => ({ priority: 0, maxPower: Infinity, ...user }));
  const station = stationWith({ ...stages, beams: settings.beams });
  settings.look?.(station);
  return sendTo(station, users, stages.link, budget);
}

/** A station for users who give their own noise over gain: `a`, and at will `meanA` and `trueA`. `a` and `trueA` may be lists by channel. */
export function stationWith(stages) {
  const gainOf = ({ a, trueA = a, meanA = a }, channel, view) =>
    1 / { planned: a[channel] ?? a, mean: meanA, true: trueA[channel] ?? trueA }[view];
  return new Station(stages, givenGains(gainOf));
}

/** Plans and receives one slot. Each user has a `rate` and its gains, and at will a `channel` or a list of them, and a `held` power. */
export function sendTo(station, users, link, budget, time = 0) {
  const { table } = station;
  const terminals = users.map((user, seat) => Object.setPrototypeOf({ seat }, user));
  station.releaseAll();
  for (const terminal of terminals)
    station.admit(terminal, terminal.rate, link.sinrFor(terminal.rate), terminal.margin);
  const places = terminals.flatMap((terminal) =>
    [terminal.channel ?? 0].flat().map((channel) => [terminal, channel, terminal.held, terminal.beam]),
  );
  station.regroup(...[0, 1, 2, 3].map((column) => places.map((place) => place[column])));
  station.budget = budget;
  station.sendAlone(time);
  const [powers, rates, causes] = [table.powers, table.rates, table.causes].map((all) => [
    ...all.slice(0, users.length),
  ]);
  return { total: station.power, powers, rates, outages: causes.map((cause) => OUTAGE_CAUSES[cause] ?? 'served') };
}

/** The same scenario in the uplink, with this limit for each population that has none. */
export function inUplink({ cell, users, ...rest }, max_power) {
  return { ...rest, cell: { ...cell, direction: 'uplink' }, users: users.map((own) => ({ max_power, ...own })) };
}

import { messageOf } from '../common/errors.js';
import type { Warn } from '../common/warnings.js';
import { StreamKey } from '../engine/random.js';
import { toNanoseconds } from '../engine/time.js';
import { TRIAL_BUDGET } from '../library/solve.js';
import type { Snapshot } from '../network/records.js';
import { targetSinr } from '../noma/group.js';
import { withModelsLoaded, type PluginModel } from '../plugins/models.js';
import { accessModels, type AccessName } from '../station/access/models.js';
import { givenGains } from '../station/gains.js';
import { GROUPER } from '../station/role.js';
import { entrySettingsSchema, radioAndLinkSchema, type StationSettings } from '../station/settings.js';
import { stagesOf } from '../station/stages.js';
import { Station } from '../station/station.js';
import type { Terminal } from '../station/users.js';
import { cellSchema, type Direction } from '../world/cell.js';
import { pluginHandover } from '../world/handover/plugin.js';
import { Track } from '../world/mobility/mobility.js';
import { pluginMobility } from '../world/mobility/plugin.js';
import { maxPowerOf } from '../world/population.js';
import { pluginPathLoss } from '../world/radio/path-loss/plugin.js';
import { discOf, drawPoint } from '../world/region/region.js';
import { contractCases, findingsOf, orderCheck, paperDrop, seededCheck, type Check, type Finding } from './trial.js';

/** A user who has the same gain in every view. */
type DealtUser = Terminal & { gain: number };

/** Sends a slot to the users of a snapshot, dealt to the channels in turn, and gives their powers. */
function send(station: Station<DealtUser>, { users }: Snapshot, time: number, maxPower: number): number[] {
  station.releaseAll();
  users.forEach(({ id, rate, gains }, seat) => {
    const gain = gains[seat % gains.length];
    station.admit({ id, population: 'users', priority: 0, seat, maxPower, gain }, rate, targetSinr(rate));
  });
  station.regroup(
    station.terminals,
    users.map(({ gains }, seat) => seat % gains.length),
  );
  station.sendAlone(time);
  return users.map((_, seat) => station.table.powers[seat]);
}

interface PowerTrial {
  station: StationSettings;
  direction: Direction;
}

/** The powers that a fresh load of the control sets over successive slots of one run. `limit` is each sender's, in W. */
async function powers(
  { station, direction }: PowerTrial,
  snapshots: Snapshot[],
  limit?: number,
  access?: AccessName,
): Promise<number[][]> {
  const cell = { ...cellSchema.parse({ direction }), channels: snapshots[0].users.at(0)?.gains.length ?? 1 };
  const sender = new Station(
    stagesOf(
      { cell, radio: radioAndLinkSchema.parse({}), events: [] },
      { ...entrySettingsSchema.parse({ access }), station: await withModelsLoaded(station), role: GROUPER },
      StreamKey.root(1, 0).child('power'),
    ),
    givenGains(({ gain }: DealtUser) => gain),
  );
  const maxPower = maxPowerOf({ max_power: limit }, cell);
  if (direction === 'downlink') sender.budget = limit ?? TRIAL_BUDGET;
  return snapshots.map((snapshot, slot) => send(sender, snapshot, slot / 1000, maxPower));
}

/** Tries a power plug-in on the cells that every strategy must answer. Failing at other budgets is only a warning. */
export async function* powerFindings(trial: PowerTrial, warn: Warn): AsyncGenerator<Finding> {
  const living = [12, 14, 9, 10].map((users, slot) => paperDrop(users, 4, slot));
  const otherAccess = accessModels.names.slice(1);
  let passed = true;
  for await (const finding of findingsOf([
    ...contractCases().map(({ title, snapshot }): Check => [title, () => powers(trial, [snapshot, snapshot])]),
    ['users arriving and leaving', () => powers(trial, living)],
    ...otherAccess.map((access): Check => [access.toUpperCase(), () => powers(trial, living, undefined, access)]),
    seededCheck(() => powers(trial, living)),
  ])) {
    passed &&= finding.fault === undefined;
    yield finding;
  }
  if (!passed) return;
  for (const [title, budget] of Object.entries({ 'a budget of 1 mW': 1e-3, 'no budget': Infinity }))
    await powers(trial, living, budget).catch((error: unknown) => warn(`with ${title}, ${messageOf(error)} [plug-in]`));
}

const cell = cellSchema.parse({});
const region = discOf(cell);

/** The model's losses at 200 places, or 200 users' places after ten minutes. Users are asked in the given order. */
async function sample(given: PluginModel, order: number[]): Promise<number[][]> {
  const model = await withModelsLoaded(given);
  const loss = pluginPathLoss(model, cell).forUser(() => 0);
  const samples: number[][] = [];
  for (const user of order) {
    const key = StreamKey.root(1, user);
    const [x, y] = drawPoint(region, key.open());
    if (model.kind === 'path loss model') samples[user] = [loss(Math.hypot(x, y), true, x, y)];
    else {
      const track = new Track(
        () => pluginMobility(model, cell, region).legs(key.child('mobility').open(), () => [x, y]),
        0,
      );
      track.moveTo(toNanoseconds(600));
      samples[user] = [track.x, track.y];
    }
  }
  return samples;
}

/** The cells that a fresh load of a handover rule gives 20 users over 10 s, as the gains of seven cells wander. */
async function cellsGiven(given: PluginModel): Promise<number[]> {
  const random = StreamKey.root(1, 0).open();
  const rule = pluginHandover(await withModelsLoaded(given), StreamKey.root(1, 0).child('handover').open());
  const users = Array.from({ length: 20 }, (_, k) => {
    const meanGains = Float64Array.from({ length: 7 }, () => 1e-12 * 1000 ** random());
    return { id: `users/${k}`, cell: meanGains.indexOf(Math.max(...meanGains)), speed: k, meanGains };
  });
  const cells: number[] = [];
  for (let step = 0; step < 250; step++) {
    for (const user of users) {
      user.meanGains = user.meanGains.map((gain) => gain * 2 ** (random() - 0.5));
      cells.push(
        (user.cell = rule.forUser(user.meanGains, 0).measure({ ...user, time: step / 25 }, toNanoseconds(step / 25))),
      );
    }
  }
  return cells;
}

export function handoverFindings(model: PluginModel): AsyncGenerator<Finding> {
  return findingsOf([['20 users among 7 cells', () => cellsGiven(model)], seededCheck(() => cellsGiven(model))]);
}

/** Tries a path loss or mobility plug-in. */
export function modelFindings(model: PluginModel): AsyncGenerator<Finding> {
  const users = Array.from({ length: 200 }, (_, user) => user);
  return findingsOf([
    ['200 users', () => sample(model, users)],
    orderCheck(
      () => sample(model, users),
      () => sample(model, users.toReversed()),
    ),
  ]);
}

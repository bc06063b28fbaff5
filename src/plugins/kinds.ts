import { z } from 'zod';
import { quantity } from '../input/fields.js';
import { InputError } from '../common/errors.js';
import { keysOf } from '../input/shapes.js';

/** After 3GPP TR 36.839. */
const failureSchema = z
  .strictObject({
    q_out: quantity('decibel', { min: -200, max: 200 })
      .prefault('-8 dB')
      .describe('Below this SINR a handover fails, and T310 starts.'),
    q_in: quantity('decibel', { min: -200, max: 200 }).prefault('-6 dB').describe('Above this SINR, T310 stops.'),
    t310: quantity('time', { min: 0 }).prefault('1 s').describe('When it runs out, the link is lost.'),
    recovery: quantity('time', { min: 0 })
      .prefault('200 ms')
      .describe('For this long after a failed handover or a lost link, the user is not sent.'),
  })
  .refine(({ q_out, q_in }) => q_in >= q_out, {
    message: 'q_in must not be below q_out; their defaults are -6 and -8 dB',
  });

/** The keys that every handover rule has. The simulator reads them, also where they stand beside a plug-in's options. */
export const handoverTiming = z.strictObject({
  period: quantity('time', { min: 1e-6 }).prefault('40 ms').describe('Between measurements.'),
  interruption: quantity('time', { min: 0 })
    .prefault('40 ms')
    .describe('For this long after a handover, the user is not sent.'),
  failure: z
    .union([failureSchema, z.literal('none')])
    .prefault({})
    .describe('When a handover fails or a link is lost, by the SINR without fading and with every cell at its budget.'),
});

export type HandoverTiming = z.output<typeof handoverTiming>;

/** For each kind: the function that declares it, its method, where it is named, and the keys that its options stand beside. */
const KINDS = {
  strategy: {
    define: 'defineStrategy',
    method: 'create',
    key: 'strategies',
    reserved: ['use', 'label', 'sees', 'access', 'sim'],
  },
  'power control': { define: 'definePowerControl', method: 'create', key: 'station.power', reserved: ['model'] },
  link: { define: 'defineLink', method: 'create', key: 'radio.link', reserved: ['model'] },
  predictor: { define: 'definePredictor', method: 'create', key: 'station.predictor', reserved: ['model'] },
  'path loss model': { define: 'definePathLoss', method: 'create', key: 'radio.path_loss', reserved: ['model'] },
  'mobility model': { define: 'defineMobility', method: 'waypoints', key: 'users[].mobility', reserved: ['model'] },
  'handover rule': {
    define: 'defineHandover',
    method: 'create',
    key: 'network.handover',
    reserved: ['model', ...keysOf(handoverTiming)],
  },
};

export type PluginKind = keyof typeof KINDS;

/** The keys beside a plug-in's options that the simulator reads itself. */
export function sharedKeysOf(kind: PluginKind): z.ZodObject {
  return kind === 'handover rule' ? handoverTiming : z.strictObject({});
}

/** What every kind of plug-in exports. */
export interface Plugin {
  name: string;
  description?: string;
  options?: z.ZodType;
}

/** Registered, since a plug-in's packages may bring another copy of this module. */
const KIND = Symbol.for('nomasim.kind');

export function ofKind<T extends Plugin>(kind: PluginKind, plugin: T): T {
  return Object.assign(plugin, { [KIND]: kind });
}

/** A strategy needs no mark, so that a plain object is one. */
export function kindOf(exported: unknown): PluginKind {
  return (exported as { [KIND]?: PluginKind } | null | undefined)?.[KIND] ?? 'strategy';
}

function hasShape(exported: unknown, kind: PluginKind): exported is Plugin {
  const { name, [KINDS[kind].method]: method } = (exported ?? {}) as Record<string, unknown>;
  return typeof name === 'string' && name !== '' && typeof method === 'function';
}

/** Throws an InputError unless what a file exports is a plug-in of the wanted kind. */
export function checkPlugin(exported: unknown, wanted: PluginKind, file: string): Plugin {
  const { define, method, reserved } = KINDS[wanted];
  const form = `must \`export default ${define}({ name, ${method} })\``;
  const kind = kindOf(exported);
  if (!hasShape(exported, kind)) throw new InputError(`a plug-in ${form}`, { file });
  if (kind !== wanted)
    throw new InputError(`this is a ${kind}, which goes under "${KINDS[kind].key}"; a ${wanted} ${form}`, { file });
  const { options } = exported;
  if (options !== undefined && typeof options?.def !== 'object')
    throw new InputError('`options` must be a z.object', { file });
  const {
    schedules,
    order = 'instant',
    history = 1,
  } = exported as Partial<Record<'schedules' | 'order' | 'history', unknown>>;
  if (wanted === 'strategy' && typeof (schedules ?? false) !== 'boolean')
    throw new InputError('`schedules` must be true or false', { file });
  if (wanted === 'power control' && order !== 'instant' && order !== 'mean')
    throw new InputError("`order` must be 'instant' or 'mean'", { file });
  if (wanted === 'predictor' && !(Number.isInteger(history) && Number(history) >= 1 && Number(history) <= 20_000))
    throw new InputError('`history` must be a whole number from 1 to 20,000', { file });
  const taken = options && keysOf(options).find((key) => reserved.includes(key));
  if (taken) throw new InputError(`the option name "${taken}" is reserved for the scenario's own use`, { file });
  return exported;
}

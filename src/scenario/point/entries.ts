import type { z } from 'zod';
import { KeyError, quote, under, type KeyPath } from '../../common/errors.js';
import type { Warn } from '../../common/warnings.js';
import type { LeafVisitor } from '../../input/conform.js';
import { childOf } from '../../input/shapes.js';
import { modelsIn } from '../../plugins/models.js';
import { settingsFor, type RunSettings } from '../../simulation/settings.js';
import { factsOf } from '../../station/facts.js';
import { powerModels } from '../../station/power/models.js';
import { predictorModels } from '../../station/predictor/models.js';
import { roleOf } from '../../station/role.js';
import type { EntrySettings, StationSettings } from '../../station/settings.js';
import { predictorOf, stagesOf } from '../../station/stages.js';
import { traitsOfStrategy } from '../../strategies/built-ins.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import type { StrategyEntry } from '../scenario.js';
import { entrySchema, type givenEntrySchema } from '../schema.js';
import { resolvedStation, type EntryContext } from './defaults.js';
import { checkEntryInDirection } from './direction.js';
import { whyNoGap } from './gap.js';
import { checkEntryInInstants } from './instants.js';
import { checkEntryInNetwork } from './network.js';
import { checkOptions, conformWithPlugins, blamingKey } from './plugins.js';
import type { Resources } from './resources.js';
import { checkTiming } from './timing.js';
import { checkSendable, needsNoRate } from './traffic.js';

type GivenEntry = z.output<typeof givenEntrySchema>;

/** The path of the `station` key that holds for an entry: in the entry's `sim`, or else in the scenario's `station`. */
function stationPath({ sim }: GivenEntry, path: KeyPath, key: keyof StationSettings): KeyPath {
  return sim?.[key] === undefined ? ['station', key] : [...path, 'sim', key];
}

/** Merges an entry's `sim` over the scenario's `station`. Throws a KeyError if the result does not fit the rest. */
export function resolveEntrySettings(
  given: GivenEntry & Pick<EntrySettings, 'role'>,
  path: KeyPath,
  context: EntryContext,
  warn: Warn,
): EntrySettings {
  const { sees, access, sim = {}, role } = given;
  const station = resolvedStation(sim, role, context);
  const entry: EntrySettings = { sees, access, station, role, hasDefaultPower: !context.has.power && !sim.power };
  const settings = settingsFor(context.settings, entry);
  const [power, predictor] = [stationPath(given, path, 'power'), stationPath(given, path, 'predictor')];
  const stages = under(power, () => stagesOf(settings, entry, undefined, warn));
  checkEntryInDirection(entry, stages, (key) => stationPath(given, path, key));
  checkEntryInNetwork(settings, entry, stages, (key) => stationPath(given, path, key));
  checkEntryInInstants(settings, entry, stages, (key) => stationPath(given, path, key));
  checkTiming(settings, entry, (key) => stationPath(given, path, key));
  under(predictor, () => predictorOf(settings, entry, stages));
  if (stages.outerLoop && stages.control.outage !== undefined)
    throw new KeyError(
      [...power, 'outage'],
      'sets the share of blocks that fail, and so does "failures"; write "power: least", or "rates: adaptive"',
    );
  const [forecast, outage] = [entry.sees === 'forecast', stages.control.outage !== undefined];
  const isRecorded = settings.users.some(({ gains }) => gains);
  if (isRecorded && predictorModels.traitsOf(entry.station.predictor.model).needsModel)
    throw new KeyError(
      predictor,
      'needs a fading model, which recorded gains do not have; write "predictor: learned" for complex gains, or "predictor: none"',
    );
  const { memory, unpredictable } = fadingModels.build(settings.radio.fading, settings.cell);
  const isSimulated = settings.users.some(({ gains }) => !gains);
  if (isSimulated && stages.predicts && unpredictable) throw new KeyError(predictor, unpredictable);
  const advice = (instead: string): string =>
    isRecorded
      ? `needs a predictor; write "predictor: learned" for complex gains, or ${instead}`
      : 'needs a predictor; write "station: { predictor: learned }", or "predictor: learned" in the entry\'s sim';
  if (forecast && !stages.predicts && !stages.filter)
    throw new KeyError([...path, 'sees'], `a forecast ${advice('"sees: instant"')}`);
  if (forecast && stages.filter && entry.station.interference === 'ignored')
    throw new KeyError(
      [...path, 'sees'],
      'a forecast from filtered reports includes the interference; write "interference: reported", or "sees: instant"',
    );
  if (outage && stages.filter)
    throw new KeyError(
      [...power, 'outage'],
      'an outage target needs the variance of a prediction, and filtered reports have none; write "predictor: learned"',
    );
  if (outage && !stages.predicts)
    throw new KeyError([...power, 'outage'], `an outage target ${advice('"margin: 3 dB" in its place')}`);
  if (outage && isSimulated && !memory)
    throw new KeyError(
      [...power, 'outage'],
      'with no fading there is no chance to plan for; write "margin: 0.1 dB" in its place',
    );
  checkSendable(settings, entry, stages);
  return entry;
}

/** Throws a KeyError, or warns, where a built-in does not go with the rest. */
function checkBuiltIn(use: string, options: unknown, entry: EntrySettings, settings: RunSettings, warn: Warn): void {
  const traits = traitsOfStrategy(use);
  const stages = stagesOf(settings, entry);
  traits.check?.(options, factsOf(settings, entry, stages));
  const noGap = traits.givesBound && whyNoGap(settings);
  if (noGap)
    warn(
      `${use} groups each cell, but there is no gap to its bound, since ${noGap.cause}; for the gap, ${noGap.cure} [no-gap]`,
    );
  if (traits.givesBound && !noGap && settings.record.epochs === false && settings.drops === undefined)
    throw new KeyError(
      [],
      `the gap to the bound of ${use} is worked out from the stored epochs; write "record: { epochs: true }"`,
    );
  // Users who need no rate matter only at adaptive rates without least power; otherwise they are sent nothing.
  const free = stages.sendsUnasked && settings.users.find((population) => needsNoRate(population, settings));
  if (free && traits.weighsPower?.(options))
    throw new KeyError(
      [],
      `${use} goes by the power that QoS rates need, and "${free.name}" needs none, so its users would get arbitrary channels; give it a "qos: { rate: 1 }", or write "{ use: swap-matching, objective: sum-rate }" or proportional-fair`,
    );
}

/** Finds and configures each strategy. Also gives each entry as it would be written in full. */
export async function resolveEntries(
  list: unknown[],
  context: EntryContext,
  resources: Resources,
  visit: LeafVisitor,
): Promise<{ entry: StrategyEntry; written: object }[]> {
  const { settings } = context;
  const resolved: { entry: StrategyEntry; written: object }[] = [];
  for (const [index, given] of list.entries()) {
    const path = ['strategies', index];
    const { value, written } = await conformWithPlugins(
      entrySchema,
      typeof given === 'string' ? { use: given } : given,
      resources,
    );
    const { use: name, label: wanted, sees, access, sim, ...rest } = value;
    const found = await blamingKey(typeof given === 'string' ? path : [...path, 'use'], () => resources.strategy(name));
    const used = resolveEntrySettings(
      { sees, access, sim, role: roleOf(found.strategy) },
      path,
      context,
      resources.warn,
    );
    const [use, label] = [found.file ?? found.strategy.name, wanted ?? found.strategy.name];
    if (resolved.some(({ entry }) => entry.label === label))
      throw new KeyError(path, `the label ${quote(label)} is taken; give each entry its own "label"`);
    const traits = traitsOfStrategy(use);
    if (powerModels.traitsOf(used.station.power.model).needsPowers && !found.file && !traits.setsPowers)
      throw new KeyError(
        stationPath(value, path, 'power'),
        `${use} sets no powers; give "sim: { power: strategy }" only to the strategies that do`,
      );
    const checked = await checkOptions(found.strategy, rest, path, resources, visit);
    const { written: options, keyed: keyedOptions } = checked;
    if (!found.file)
      under(path, () => checkBuiltIn(use, found.strategy.options?.parse(options), used, settings, resources.warn));
    const inputs = [found, checked, ...modelsIn(used.station)].flatMap((part) => part.inputs ?? []);
    resolved.push({
      entry: {
        label,
        use,
        ...used,
        sim: sim ?? {},
        options,
        codeDigest: found.digest,
        keyedOptions,
        inputs,
      },
      written: {
        use,
        ...(wanted !== undefined && { label }),
        sees,
        access,
        ...(sim && { sim: childOf(written, 'sim') }),
        ...(options as object),
      },
    });
  }
  return resolved;
}

import type { z } from 'zod';
import { fromDb } from '../common/decibels.js';
import { InputError, messageOf } from '../common/errors.js';
import type { Warn } from '../common/warnings.js';
import { StreamKey } from '../engine/random.js';
import { isPluginModel } from '../plugins/models.js';
import { noisePower } from '../world/cell.js';
import { cellCount } from '../world/network.js';
import { lags } from '../world/radio/csi.js';
import type { WorldSettings } from '../world/world.js';
import { setGroupRates, type Access } from './access/access.js';
import { ACCESS_MODELS, accessModels } from './access/models.js';
import { Blocks } from './blocks.js';
import { decodeAsPlanned, decodeBySinr } from './decoder.js';
import { linkOf } from './link/models.js';
import { PowerControlError, type PowerContext, type PowerControl, type PowerTraits } from './power/control.js';
import { limitOf } from './power/limit.js';
import { powerModels } from './power/models.js';
import { pluginControl } from './power/plugin.js';
import type { FilterSettings } from './predictor/filtered.js';
import { predictorModels, predictsFading } from './predictor/models.js';
import { pluginPredictor } from './predictor/plugin.js';
import type { Predictor, PredictorContext } from './predictor/predictor.js';
import { adapts, rateModelOf, rateModels, type RateChoice } from './rates.js';
import type { EntrySettings, radioAndLinkSchema } from './settings.js';
import type { SignalGroup } from './signals.js';
import type { Slot, SlotStages } from './slot.js';

/** What the stages need to know of a run. */
export interface SendingSettings extends Pick<WorldSettings, 'cell' | 'network' | 'events'> {
  radio: z.output<typeof radioAndLinkSchema>;
  users?: WorldSettings['users'];
  /** Only a link plug-in goes by the slot, which is in s. */
  time?: { slot: number };
}

/** What a slot needs, and what checks and warnings ask about it. */
export interface Stages extends SlotStages, Pick<PowerContext, 'access' | 'direction' | 'limit' | 'budgeted'> {
  control: PowerControl & Partial<PowerTraits>;
  /** The power in W that a user is taken to have alone on a channel. In the uplink, that is its only channel. */
  powerAlone(maxPower: number, meanGain: number, budget: number): number;
  /** Whether a user is sent as much as its signal's power carries, and so even if it needs no rate. */
  sendsUnasked: boolean;
  /** Whether powers or rates are planned against the fading of a user's group, with `cell.group_margin`. */
  usesGroupMargin: boolean;
  /** Whether a predictor foresees the fading from its past amplitudes. `filter` is given where reports are filtered instead. */
  predicts: boolean;
  filter?: FilterSettings;
  superposes: boolean;
  /** For outer-loop link adaptation (OLLA): the target block error rate (BLER), and the margin's linear step. */
  outerLoop?: { failures: number; step: number };
}

/** Builds an entry's stages, or throws an InputError if its power control does not fit. `key` seeds that control. */
export function stagesOf(
  settings: SendingSettings,
  entry: EntrySettings,
  key: StreamKey = StreamKey.root(0, 0),
  warn: Warn = () => {},
): Stages {
  const { cell, radio } = settings;
  const { power, rates, predictor, blocks } = entry.station;
  const { direction, channel_bandwidth: bandwidth } = cell;
  const limit = limitOf(cell);
  const traits = powerModels.traitsOf(power.model);
  if ((traits.direction ?? direction) !== direction)
    throw new InputError(
      `${power.model} is a power control of the ${traits.direction}; write "power: ${limit.control}", or "cell: { direction: ${traits.direction} }"`,
    );
  const link = linkOf(radio.link, { bandwidth, slot: settings.time?.slot ?? NaN });
  const groupMargin = fromDb(cell.group_margin ?? (power as { margin?: number }).margin ?? cell.margin);
  const access = ACCESS_MODELS[direction].build(
    { model: entry.access },
    { link, residual: radio.sic_residual, distortion: radio.evm ** 2, groupMargin },
  );
  const budgeted = limit.holdsIn(settings);
  const context = {
    direction,
    access,
    link,
    bandwidth,
    adapts: adapts(rates),
    limit,
    budgeted,
    random: key.open(),
    warn,
  };
  const control = isPluginModel(power) ? pluginControl(power, context) : powerModels.build(power, context);
  const choose = rateModels.build(rateModelOf(rates), link);
  const { failures, step = 1 } = rateModelOf(rates) as { failures?: number; step?: number };
  const isOrderFixed = control.order !== undefined;
  const stages: Stages = {
    ...context,
    channels: cell.channels,
    noise: noisePower(cell),
    margin: control.margin ?? fromDb(cell.margin),
    control: { ...traits, ...control },
    powerAlone: (maxPower, meanGain, budget) =>
      control.powerOf?.(maxPower, meanGain, 1) ?? Math.min(budget / cell.channels, maxPower),
    sendsUnasked: context.adapts && !traits.isLeast,
    usesGroupMargin: !!access.hasOneReceiver && (context.adapts || !!traits.isLeast),
    predicts: predictsFading(predictor),
    filter: predictorModels.traitsOf(predictor.model).filters ? (predictor as FilterSettings) : undefined,
    superposes: !accessModels.traitsOf(entry.access).takesTurns,
    outerLoop: failures === undefined ? undefined : { failures, step: fromDb(step) },
    meanGains: control.order === 'mean' ? 'effective' : control.readsMeanGains ? 'serving' : undefined,
    setPowers: namingFailures(control, power.model),
    setRates: ratesBy(access, choose),
    decode: decodeBySinr(access, isOrderFixed),
    blocks: blocks === 'user' ? new Blocks(link, access, choose, context.adapts, isOrderFixed) : undefined,
    hasOneReceiver: access.hasOneReceiver,
  };
  return stages.control.isLeast && !stages.adapts && !access.hasOneReceiver ? leanStages(stages, settings) : stages;
}

/** The slot for QoS rates at least powers, which most runs use. It needs no SINRs, and its results are the same. */
function leanStages(stages: Stages, settings: SendingSettings): Stages {
  const { csi } = settings.radio;
  const isKnown = !lags(csi) && csi.error === 0 && !stages.predicts && !stages.filter && cellCount(settings) === 1;
  return { ...stages, setRates: carryNeeds, decode: isKnown ? undefined : decodeAsPlanned };
}

/** The stage in which `choose` gives each signal its rate. */
export function ratesBy(access: Access, choose: RateChoice): SlotStages['setRates'] {
  return (group, slot) => setGroupRates(group, slot, access, choose);
}

/** The rates of the lean slot, in which every signal has just the power for its QoS rate. */
function carryNeeds({ size, members, rates }: SignalGroup, { grants: { needs } }: Slot): void {
  for (let k = 0; k < size; k++) rates[k] = needs[members[k]];
}

/** Whatever goes wrong in a power control becomes a RunError that names it and the time. */
function namingFailures(control: PowerControl, name: string): SlotStages['setPowers'] {
  return (slot) => {
    try {
      control.allocate(slot);
    } catch (cause) {
      if (cause instanceof PowerControlError) throw cause;
      throw new PowerControlError(`power control "${name}" failed at t = ${slot.time} s: ${messageOf(cause)}`, {
        cause,
      });
    }
  };
}

export function predictorOf(
  { cell, radio, time }: Omit<PredictorContext, 'outage'>,
  { station }: EntrySettings,
  { control }: Stages,
): Predictor {
  const [{ predictor }, context] = [station, { cell, radio, time, outage: control.outage }];
  return isPluginModel(predictor) ? pluginPredictor(predictor, context) : predictorModels.build(predictor, context);
}

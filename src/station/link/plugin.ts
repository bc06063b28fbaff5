import type { z } from 'zod';
import { ofKind } from '../../plugins/kinds.js';
import { createdBy, pluginFailure, refusePromise, shown, type PluginModel } from '../../plugins/models.js';
import { RunError } from '../../common/errors.js';
import { atSinr, linkFromCurve } from './from-curve.js';
import type { LinkModel, RateCurve } from './link.js';

/** `bandwidth` is that of one channel, in Hz, and `slot` is in s. Their product is a signal's number of symbols. */
export interface LinkSetting {
  bandwidth: number;
  slot: number;
}

export interface LinkPlugin<Schema extends z.ZodType = z.ZodType> {
  name: string;
  /** One line for the report's methods text. */
  description?: string;
  /** A `z.object` of the options that a scenario may give. */
  options?: Schema;
  /** What it returns gives the rate in bit/s/Hz at a linear SINR. That must rise or stay, and depend on the SINR alone. */
  create(context: { options: z.output<Schema> } & LinkSetting): (sinr: number) => number;
}

/** Declares a link. A plug-in exports the result as its default. */
export function defineLink<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  link: LinkPlugin<Schema>,
): LinkPlugin<Schema> {
  return ofKind('link', link);
}

/** A loaded plug-in's curve, with its answers checked. A rate below 0, as approximations give at a low SINR, is none. */
export function curveOf(model: PluginModel, setting: LinkSetting): RateCurve['rateAt'] {
  let given: RateCurve['rateAt'];
  try {
    given = createdBy<RateCurve['rateAt']>(model, setting, 'SINR');
  } catch (cause) {
    throw pluginFailure(model, 'in create', cause);
  }
  return (sinr) => {
    try {
      const rate: unknown = given(sinr);
      if (typeof rate === 'number' && rate < Infinity) return Math.max(0, rate);
      throw new Error(`it gave ${shown(refusePromise(rate, 'it'))}; give a finite rate in bit/s/Hz`);
    } catch (cause) {
      throw pluginFailure(model, atSinr(sinr), cause);
    }
  };
}

/** Each load of a plug-in is surveyed once for each setting, however many stations and checks ask for its link. */
const surveyed = new WeakMap<object, Map<string, LinkModel>>();

export function pluginLink(model: PluginModel, setting: LinkSetting): LinkModel {
  const links = surveyed.get(model.loaded!) ?? new Map<string, LinkModel>();
  const key = `${setting.bandwidth} ${setting.slot}`;
  try {
    if (!links.has(key)) surveyed.set(model.loaded!, links.set(key, linkFromCurve(curveOf(model, setting))));
  } catch (cause) {
    throw cause instanceof RunError ? cause : pluginFailure(model, 'as a curve', cause);
  }
  return links.get(key)!;
}

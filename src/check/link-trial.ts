import type { Warn } from '../common/warnings.js';
import { withModelsLoaded, type PluginModel } from '../plugins/models.js';
import { warningsAboutLink } from '../scenario/point/link.js';
import { SURVEYED } from '../station/link/from-curve.js';
import { curveOf, pluginLink, type LinkSetting } from '../station/link/plugin.js';
import { findingsOf, orderCheck, type Check, type Finding } from './trial.js';

const SETTINGS: Record<string, LinkSetting> = {
  '180 kHz for 1 ms': { bandwidth: 180e3, slot: 1e-3 },
  '1.44 MHz for 0.125 ms': { bandwidth: 1.44e6, slot: 125e-6 },
  '15 kHz for 1 ms': { bandwidth: 15e3, slot: 1e-3 },
};

/** Tries a link plug-in: its rates must be finite, rise from 0, and depend on the SINR alone. */
export function linkFindings(model: PluginModel, warn: Warn): AsyncGenerator<Finding> {
  const ratesAt = async (sinrs: readonly number[]): Promise<number[]> =>
    sinrs.map(curveOf(await withModelsLoaded(model), Object.values(SETTINGS)[0]));
  return findingsOf([
    ...Object.entries(SETTINGS).map(([title, setting]): Check => [
      `a rising rate, on ${title}`,
      async () => warningsAboutLink(pluginLink(await withModelsLoaded(model), setting)).forEach((text) => warn(text)),
    ]),
    orderCheck(
      () => ratesAt(SURVEYED),
      async () => (await ratesAt(SURVEYED.toReversed())).reverse(),
    ),
  ]);
}

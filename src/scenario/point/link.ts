// A link of the scenario's own: a table from a file, or a plug-in.
import { basename } from 'node:path';
import { toDb } from '../../common/decibels.js';
import { KeyError, RunError } from '../../common/errors.js';
import type { Warning } from '../../common/warnings.js';
import { isPluginModel, withModelsLoaded } from '../../plugins/models.js';
import { USUAL_SLOT, type RunSettings } from '../../simulation/settings.js';
import { SURVEYED } from '../../station/link/from-curve.js';
import type { LinkModel } from '../../station/link/link.js';
import { curveOf, pluginLink } from '../../station/link/plugin.js';
import { valueAt } from '../draft/paths.js';
import { blamingKey } from './plugins.js';
import type { Resources } from './resources.js';

type LinkSettings = RunSettings['radio']['link'];

const AT = ['radio', 'link'];

export function hasOwnTable(link: LinkSettings): boolean {
  return !isPluginModel(link) && 'table' in link && typeof link.table !== 'number';
}

/** The link with a table's rows in place of its file, so that a run's key covers them; or with its plug-in loaded. */
export async function resolveLink(
  { radio: { link }, cell, time, record }: Pick<RunSettings, 'radio' | 'cell' | 'time' | 'record'>,
  tree: unknown,
  resources: Resources,
): Promise<LinkSettings> {
  if (hasOwnTable(link) && valueAt(tree, [...AT, 'gap']) !== undefined)
    throw new KeyError([...AT, 'gap'], 'goes with tables 1 and 2; your own table has the SINRs, so remove it', true);
  if (!isPluginModel(link)) {
    const table = 'table' in link && link.table;
    if (typeof table !== 'string') return link;
    if (/^[\d.]+$/.test(basename(table))) throw new KeyError([...AT, 'table'], 'must be 1, 2 or the file of a table');
    return { ...link, table: await blamingKey([...AT, 'table'], () => resources.mcsTable(table)) } as LinkSettings;
  }
  if (record.snapshots.length > 0)
    throw new KeyError(
      ['record', 'snapshots'],
      'a snapshot cannot hold a plug-in\'s link; write the link as a table, "link: { model: nr-mcs, table: mcs.csv }", or remove this key',
      true,
    );
  // The checks need the curve. A property that is not enumerable stays out of keys and of what a worker is sent.
  const { loaded } = await withModelsLoaded(link);
  const model = Object.defineProperty({ ...link }, 'loaded', { value: loaded });
  try {
    pluginLink(model, { bandwidth: cell.channel_bandwidth, slot: time.slot });
  } catch (error) {
    throw error instanceof RunError ? new KeyError(AT, error.message) : error;
  }
  return model;
}

/** Whether a plug-in's rates depend on the length of a slot, as those of short packets do. */
export function linkGoesBySlot({ radio: { link }, cell }: RunSettings): boolean {
  if (!isPluginModel(link)) return false;
  const [usual, shorter] = [USUAL_SLOT, USUAL_SLOT / 4].map((slot) =>
    curveOf(link, { bandwidth: cell.channel_bandwidth, slot }),
  );
  return SURVEYED.some((sinr) => usual(sinr) !== shorter(sinr));
}

export function warningsAboutLink({ gap }: LinkModel): Warning[] {
  if (toDb(gap) > -0.01) return [];
  return [
    "radio.link carries more than Shannon's capacity at some SINRs, which no real link does; check that its rates are in bit/s/Hz, and a table's SINRs in dB [above-capacity]",
  ];
}

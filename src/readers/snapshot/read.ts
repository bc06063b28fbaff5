import { InputError, type Warn } from '../../common/errors.js';
import { readText, type TextSource } from '../../input/text.js';
import type { Snapshot } from '../../network/records.js';
import { cellSchema, noisePower } from '../../world/cell.js';
import { hasChannelsInRows, readColumns } from './columns.js';
import { readJson } from './json.js';
import { readRows } from './rows.js';

const PAPER_NOISE = noisePower(cellSchema.parse({}));

/** Reads one instant, as JSON or as a table with a row or a column for each user. Without a noise, it has the paper's. */
export async function readSnapshot(file: string, warn: Warn): Promise<Snapshot> {
  const source: TextSource = { file, limit: 'snapshotMegabytes', warn };
  const isJson = /^\s*[{[]/.test(await readText(source, 1000));
  const { noise_w, ...rest } = isJson
    ? readJson(await readText(source), file)
    : await ((await hasChannelsInRows(source)) ? readColumns : readRows)(source);
  if (noise_w === undefined)
    warn(`the snapshot gives no noise_w, so it has the paper's, ${PAPER_NOISE.toPrecision(4)} W`);
  if (rest.users.some(({ gains }) => gains.every((gain) => gain > 30)) && (noise_w ?? PAPER_NOISE) < 1e-9) {
    throw new InputError('gains above 30 look like path losses in dB; give linear gains, 10^(-loss / 10)', { file });
  }
  return { noise_w: noise_w ?? PAPER_NOISE, ...rest };
}

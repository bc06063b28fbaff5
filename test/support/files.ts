import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { stringify } from 'yaml';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Writes files into a folder, by default a new one. An object is written as YAML. */
export function folderWith(files = {}, folder = mkdtempSync(join(process.env.NOMASIM_SCRATCH, 'case-'))) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : stringify(content),
    );
  }
  return folder;
}

export function read(...path) {
  return readFileSync(join(...path), 'utf8');
}

export function readCsv(...path) {
  return parse(read(...path), { columns: true, cast: true });
}

/** The text of a plug-in whose `create` is the given code. */
export function plugin(create, name = 'mine') {
  return `import { defineStrategy } from 'nomasim';\nexport default defineStrategy({ name: '${name}',\n  create: ${create} });\n`;
}

import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, InputError, systemCause } from '../../common/errors.js';
import { PACKAGE_ROOT } from '../../common/package-info.js';
import { jsonSchemaText, SCHEMA_FILE } from '../../scenario/reference.js';
import { print } from '../printing.js';

export function init(folder: string, { python }: { python?: boolean } = {}): void {
  const policyName = python ? 'policy.py' : 'policy.ts';
  const template = (name: string): [string, string] => [
    name,
    readFileSync(join(PACKAGE_ROOT, 'templates', name), 'utf8').replace('./policy.ts', `./${policyName}`),
  ];
  const files = [template('scenario.yaml'), template(policyName), [SCHEMA_FILE, jsonSchemaText()]].map(
    ([name, text]) => ({ file: join(folder, name), text }),
  );
  try {
    const taken = files.find(({ file }) => lstatSync(file, { throwIfNoEntry: false }));
    if (taken)
      throw new InputError(
        'this file exists, and init never overwrites; nothing was written. Name another folder.',
        taken,
      );
    mkdirSync(folder, { recursive: true });
    for (const { file, text } of files) writeFileSync(file, text, { flag: 'wx' });
  } catch (error) {
    throw errorCode(error) ? new InputError(systemCause(error), { file: folder }) : error;
  }
  const [scenario, policy] = files.map(({ file }) => (/\s/.test(file) ? `"${file}"` : file));
  const command = process.env.npm_command === 'exec' ? 'npx nomasim' : 'nomasim';
  print(`Wrote ${files.map(({ file }) => file).join(', ')}.\n\nNext:`);
  print(`  ${command} run ${scenario}\n  ${command} check ${policy}`);
}

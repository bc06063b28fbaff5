import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../common/errors.js';
import { matchName, suggest } from '../input/suggest.js';
import { PACKAGE_ROOT } from '../common/package-info.js';

const FOLDER = join(PACKAGE_ROOT, 'scenarios');

/** The scenarios that come with the package, each with the first line of its opening comment. */
export function bundledScenarios(): { name: string; file: string; question: string }[] {
  return readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.yaml'))
    .map((path) => ({
      name: path.slice(0, -'.yaml'.length).replaceAll('\\', '/'),
      file: join(FOLDER, path),
      question: /^# (?!yaml-language-server)(.*)/m.exec(readFileSync(join(FOLDER, path), 'utf8'))?.[1] ?? '',
    }))
    .sort((a, b) => +a.name.includes('/') - +b.name.includes('/') || (a.name < b.name ? -1 : 1));
}

/** The file that a path or a bundled scenario's name stands for. A file wins over a name. */
export function scenarioFile(nameOrPath: string): string {
  if (existsSync(nameOrPath) && !statSync(nameOrPath).isDirectory()) return resolve(nameOrPath);
  const bundled = bundledScenarios();
  const names = bundled.map(({ name }) => name);
  const match = matchName(nameOrPath, names);
  if (match) return bundled[names.indexOf(match)].file;
  if (/\.\w+$/.test(nameOrPath) || existsSync(nameOrPath)) return resolve(nameOrPath);
  throw new InputError(`there is no such file or bundled scenario; ${suggest(nameOrPath, names)}`, {
    file: nameOrPath,
  });
}

import { readdirSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ifPossible } from './if-possible.js';

const IMPORT = /(?:^|[;:])[ \t]*import[ \t]+([^\n;#]+)/gm;
const FROM_IMPORT = /\bfrom(?=[ \t.])[ \t]*(\.*)[ \t]*([^\s]*?)[ \t]*\bimport\b[ \t]*(\((?:#.*|[^)#])*|[^\n;#]+)/g;
const IMPORT_CALL = /\b(?:import_module|__import__)\(\s*['"](\.*)([^'"\n]+)['"]/g;
/** The coarsest step of a file system's times, in ms. */
const TIME_STEP = 2000;

function filesIn(folder: string): string[] {
  return ifPossible(() => readdirSync(folder).sort()) ?? [];
}

/** The names in `a as b, (c, d)`. */
function namesIn(list: string): string[] {
  return list.split(/#.*|[,(]/).flatMap((item) => /\S+/.exec(item)?.[0] ?? []);
}

/** The files that importing a dotted name may run: the module, and each package on the way to it. */
function candidates(folder: string, dotted: string): string[] {
  const files: string[] = [];
  for (const part of dotted.split('.').filter(Boolean)) {
    // A package's `__all__` may name any of its modules.
    if (part === '*') files.push(...filesIn(folder).map((name) => join(folder, name)));
    folder = join(folder, part);
    files.push(`${folder}.py`, join(folder, '__init__.py'));
  }
  return files.filter((file) => file.endsWith('.py') && ifPossible(() => statSync(file).isFile()));
}

/** It errs on the side of too many: an import in a string, or in a branch that is never taken, counts. */
function importsOf(file: string, root: string): string[] {
  const text = readFileSync(file, 'utf8')
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replaceAll('\\\n', ' ');
  const find = (dots: string, name: string): string[] => {
    if (!dots) return candidates(root, name);
    const home = join(file, '../'.repeat(dots.length));
    return [...candidates(home, '__init__'), ...candidates(home, name)];
  };
  return [
    ...[...text.matchAll(IMPORT)].flatMap(([, list]) => namesIn(list).flatMap((name) => find('', name))),
    ...[...text.matchAll(FROM_IMPORT)].flatMap(([, dots, from, list]) =>
      namesIn(list).flatMap((name) => find(dots, `${from}.${name}`)),
    ),
    ...[...text.matchAll(IMPORT_CALL)].flatMap(([, dots, name]) => find(dots, name)),
  ];
}

/** The files that a Python script imports from its own folder, directly or not. Like Python, it follows a link first. */
export function pythonImports(script: string): string[] {
  const start = realpathSync(script);
  const files = new Set([start]);
  for (const file of files) for (const imported of importsOf(file, dirname(start))) files.add(imported);
  return [...files].slice(1);
}

/**
 * Python trusts a compiled module while its source has the same size and mtime in whole seconds (PEP 552), which an
 * edit can keep. This removes those that are not clearly newer than the last write; Python makes them again.
 */
export function dropStaleBytecode(source: string): void {
  const prefix = process.env.PYTHONPYCACHEPREFIX;
  const cache = prefix ? join(prefix, dirname(source)) : join(dirname(source), '__pycache__');
  for (const name of filesIn(cache)) {
    if (!name.startsWith(`${basename(source, '.py')}.`) || !name.endsWith('.pyc')) continue;
    ifPossible(() => {
      if (statSync(join(cache, name)).mtimeMs < statSync(source).ctimeMs + TIME_STEP) rmSync(join(cache, name));
    });
  }
}

import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/common/limits.js';
import { MAIN, start } from '../support/command.js';
import { folderWith, read, ROOT } from '../support/files.js';
import { TOOLS } from '../support/tools.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const blocksOf = (page) => [...read(ROOT, page).matchAll(/^```(\w+)(?: title=(\S+))?\n([^]*?)^```/gm)];

/** A page's commands, less those that need a cluster or a missing tool. .ci/run covers the ones that start with npm. */
function commandsOf(page) {
  const lines = blocksOf(page).flatMap(([, language, , text]) => (language === 'sh' ? text.trim().split('\n') : []));
  return lines
    .filter(
      (line) => !line.startsWith('npm ') && !line.includes('--slurm') && (TOOLS.pandas || !line.startsWith('python3')),
    )
    .map((line) => line.replace(/^python3/, TOOLS.pandas));
}

const canRun = (page) => commandsOf(page).length > 0 && (TOOLS.numpy || !/(python|publishing)\.md$/.test(page));

test.each(PAGES.filter(canRun))('the examples in %s run', { tags: 'slow' }, async (page) => {
  const folder = folderWith(
    Object.fromEntries(blocksOf(page).flatMap(([, , title, text]) => (title ? [[title, text]] : []))),
  );
  const bin = join(folder, 'node_modules/.bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(MAIN, join(bin, 'nomasim'));
  symlinkSync(ROOT, join(bin, '../nomasim'));
  symlinkSync(join(ROOT, 'node_modules/rxjs'), join(bin, '../rxjs'));
  const { code, stderr } = await start(folder, ['sh', '-exc', commandsOf(page).join('\n')], {
    PATH: bin + delimiter + process.env.PATH,
    NOMASIM_PYTHON: TOOLS.numpy ?? '',
  });
  expect(code, stderr).toBe(0);
  // Whether a solver keeps up with its epochs depends on the machine.
  expect(stderr.replace(/^warning: .* took longer than the epoch.*/gm, '')).not.toContain('warning');
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(ROOT, page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const file = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
    return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the limits page lists each limit, in order', () => {
  const listed = [...read(ROOT, 'docs/reference/limits.md').matchAll(/\| ([\d,]+) \|$/gm)].map(([, value]) =>
    Number(value.replaceAll(',', '')),
  );
  expect(listed).toEqual(Object.values(LIMITS));
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !read(ROOT, 'README.md').includes(`](${page})`))).toEqual([]);
});

import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OutputFolder } from '../../src/campaign/store/folder.js';
import { writeReport } from '../../src/report/report.js';
import { escaped } from '../../src/report/tex/escape.js';
import { tabular } from '../../src/report/tex/tabular.js';
import { folderWith, read } from '../support/files.js';
import { milliwatts, storedCampaign } from '../support/stored.js';
import { TOOLS } from '../support/tools.js';

const escape = (text) => escaped(text, new Set());

test.each([
  ['a_b & 5% #1 {$}', String.raw`a\_b \& 5\% \#1 \{\$\}`],
  [String.raw`\input ^ <`, String.raw`$\backslash$input \^{} $<$`],
  ['"γ̄" é--x̂', '``' + String.raw`$\bar{\gamma}$'' \'{e}-{}-\^{x}`],
  ['中\n\nя', '[U+4E2D] [U+044F]'],
])('%s is escaped', (text, tex) => expect(escape(text)).toBe(tex));

test('any text becomes ASCII with no bare special character, and with its braces and maths closed', () => {
  const pieces = fc.array(fc.oneof(fc.constantFrom(...'\\{}$&#%_^~"αé\u0302\u030a\n'), fc.string({ unit: 'binary' })));
  fc.assert(
    fc.property(pieces, (text) => {
      const tex = escape(text.join(''));
      const bare = tex.replace(/\\[^a-zA-Z]/g, '');
      expect(tex).toMatch(/^[ -~]*$/);
      expect([bare.split('{').length, bare.split('$').length % 2]).toEqual([bare.split('}').length, 1]);
      expect(bare.replace(/\$[^$]*\$/g, '')).not.toMatch(/[&#%_^]/);
    }),
  );
});

test('a wide or a long table goes on in further ones, and loses no cell', () => {
  const columns = Array.from({ length: 8 }, (_, k) => ({ title: `c${k}` }));
  const rows = Array.from({ length: 50 }, (_, r) => [
    `r${r}`,
    ...columns.map((_, k) => `${1000 + 8 * r + k} ± 1.0e-5`),
  ]);
  const tex = tabular({ columns, sections: [{ title: '', rows }], notes: [] }, escape);
  expect([tex.match(/^\\table(start|break)$/gm).length, new Set(tex.match(/\$1\d{3}\$/g)).size]).toEqual([4, 400]);
  expect(tex).toContain(String.raw`$1000$ & ~$\pm$ $1.0{\cdot}10^{-5}$`);
});

test('tex gives the tables and the methods, and a later report without it takes them away', async () => {
  const { folder, results } = storedCampaign({ '[a]_1': milliwatts(9, 11), 中: milliwatts(4.49, 5.51) });
  const warnings = [];
  const out = new OutputFolder(folder, (warning) => warnings.push(warning));
  await writeReport(await results(), out, ['tex']);
  expect(readdirSync(join(folder, 'tables'))).toEqual([
    'comparison.tex',
    'details.tex',
    'populations.tex',
    'summary.tex',
  ]);
  // 10 dBm ± 12.706 x 4.343 x 0.1, and half of it ± 12.706 x 4.343 x 0.002.
  expect(read(folder, 'tables/summary.tex')).toContain(String.raw`{[a]\_1} & $10.0$ & ~$\pm$ $5.5$ &`);
  expect(read(folder, 'tables/comparison.tex')).toContain(String.raw`{[U+4E2D]} & $-3.01$ & ~$\pm$ $0.11$$^\dagger$ &`);
  // Each population of a stored run has five stays, at 1 W each.
  expect(read(folder, 'tables/populations.tex')).toMatch(/itshape p1\} \\\\\*\n\{\[a\]\\_1\} & \$36\.99\$/);
  expect(read(folder, 'methods.tex')).toContain(String.raw`95\% Student-t`);
  expect([warnings, existsSync(join(folder, 'figures/power-and-outage.svg'))]).toEqual([
    [expect.stringContaining('cannot set 中')],
    true,
  ]);
  await writeReport(await results(), out, ['svg']);
  expect([readdirSync(join(folder, 'tables')), existsSync(join(folder, 'methods.tex'))]).toEqual([[], false]);
});

/** Twenty titled sections, with labels that wrap, and one whose characters all become codes. */
const LONG = {
  columns: [
    { title: 'Median power', unit: 'dBm' },
    { title: 'Mean power', unit: 'dBm' },
    { title: 'Outage', unit: '%' },
  ],
  sections: Array.from({ length: 20 }, (_, k) => ({
    title: `Number of channels = ${k}`,
    rows: ['near-far', 'a label that is long enough to be broken into two lines', '用户分组策略的名称'].map((label) => [
      label,
      '15.9 ± 3.1',
      '16.42 (not settled)',
      '0 (< 14)',
    ]),
  })),
  notes: [],
};

test('a section title counts as a line of the page', () => {
  const sections = Array(20).fill({
    title: 'title',
    rows: [
      ['a', '1'],
      ['b', '2'],
    ],
  });
  expect(tabular({ columns: [{ title: 'c' }], sections, notes: [] }, escape).match(/^\\tablebreak$/gm)).toHaveLength(1);
});

test.skipIf(!TOOLS.latex).each([
  ['booktabs', false],
  ['booktabs,longtable', true],
])('with %s, a long table stays within its pages, and takes no number', (packages, isLong) => {
  const folder = folderWith({
    't.tex': tabular(LONG, escape),
    'p.tex': String.raw`\documentclass{article}\usepackage{${packages}}\begin{document}\input{t}\typeout{tables: \thetable}\end{document}`,
  });
  const log = execFileSync('pdflatex', ['-interaction=nonstopmode', 'p.tex'], { cwd: folder, encoding: 'utf8' });
  expect(log).not.toContain('Overfull');
  expect(log).toMatch(/tables: 0[^]*Output written on p.pdf \([3-9] pages/);
  expect(read(folder, 'p.aux').includes('LT@')).toBe(isLong);
});

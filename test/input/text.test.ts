import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readText } from '../../src/input/text.js';
import { folderWith } from '../support/files.js';
import { every, load } from '../support/runs.js';
import { secondsOf, traceWarnings } from '../support/traces.js';

const table = (names) => `time,id,x,y\n${names.map((name, k) => `0,${name},${k},5\n2,${name},${k},9\n`).join('')}`;
async function textIn(bytes) {
  const warnings = [];
  const text = await readText({
    file: join(folderWith({ t: bytes }), 't'),
    limit: 'traceGigabytes',
    warn: (message) => warnings.push(message),
  });
  return [text, warnings];
}

test.each([
  ...[
    'José',
    'Zoë Müller',
    'Åsa Søren',
    'François',
    'Conceição',
    'Größe',
    'Émile',
    'Þórður',
    'é',
    'Jääskeläinen',
    'O’Neil',
    'ÄÖÜ',
  ],
])('Windows-1252 gives the names %s, and says so', async (list) => {
  const text = table(list.split(' '));
  expect(await textIn(iconv.encode(text, 'windows-1252'))).toEqual([
    text,
    [expect.stringContaining('read as Windows-1252')],
  ]);
});

test.each(['utf-8', 'utf-16le', 'utf-16be'].flatMap((encoding) => [true, false].map((addBOM) => [encoding, addBOM])))(
  '%s is read as it is, with a mark: %s',
  async (encoding, addBOM) => {
    for (const name of ['a', 'é', '田中', 'Иван'])
      expect(await textIn(iconv.encode(table([name]), encoding, { addBOM }))).toEqual([table([name]), []]);
  },
);

test.each([
  ['windows-1252', ['Müller', 'Möller']],
  ['windows-1251', ['Иван', 'Анна']],
  ['gb18030', ['张三', '李四']],
])('two ids in %s stay two, however late they come', async (encoding, names) => {
  for (const gap of [0, 300_000]) {
    const t = iconv.encode(table(names).replace('\n', `\n# ${'-'.repeat(gap)}\n`), encoding);
    expect(Object.keys(await secondsOf({ t })).length).toBe(2);
  }
});

test('bytes that cannot be decoded are refused, but not a replacement character that the file holds', async () => {
  const late = Buffer.concat([Buffer.from(`Zoë${'\n'.repeat(300_000)}`), Buffer.from('M\xfcller M\xf6ller', 'latin1')]);
  for (const bytes of [late, iconv.encode(table(['田中', '渡']), 'utf-8').map((byte) => (byte > 127 ? 0x81 : byte))])
    await expect(textIn(bytes)).rejects.toThrow(/save it as UTF-8|not a text file/);
  expect(await textIn('M\ufffdller\n')).toEqual(['M\ufffdller\n', []]);
});

test('saved as UTF-8, as advised, any name is right and needs no guess', async () => {
  const files = { t: table(['Νίκος']) };
  expect(Object.keys(await secondsOf(files))).toEqual(['Νίκος']);
  expect(await traceWarnings(files)).not.toContain('UTF-8');
});

test.each([-3, -2, -1, 0])('a first name that lies across two chunks of the file is whole: %d', async (shift) => {
  const head = 'time,id,x,y\n';
  const text = `${head}${'\n'.repeat(65_536 - head.length - 2 + shift)}0,田中,1,1\n2,田中,1,5\n`;
  expect(Object.keys(await secondsOf({ t: text }))).toEqual(['田中']);
});

test('a scenario is decoded in the same way', async () => {
  const text = JSON.stringify({ time: every(1, 1), users: [{ name: 'piétons', count: 1 }], strategies: ['anneal'] });
  expect((await load(iconv.encode(text, 'Windows-1252'))).points[0].settings.users[0].name).toBe('piétons');
});

test('a composed and a decomposed accent name one mover', async () => {
  expect(await secondsOf({ t: 'time,id,x,y\n0,Zo\u00eb,1,1\n2,Zoe\u0308,1,5' })).toEqual({ Zoë: [0, 1] });
});

test.each(['Car1', 'ｃａｒ１'])(
  '%s beside car1 gets a warning, and is the same user once spelt alike',
  async (other) => {
    const t = `time,id,x,y\n0,car1,1,1\n1,car1,1,2\n2,${other},1,3\n3,${other},1,4`;
    expect(await secondsOf({ t })).toEqual({ car1: [0], [other]: [2] });
    expect(await traceWarnings({ t })).toContain('differ only in case or width');
    expect(await secondsOf({ t: t.replaceAll(other, 'car1') })).toEqual({ car1: [0, 1, 2] });
  },
);

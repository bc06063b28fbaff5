import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readText } from '../../src/input/text.js';
import { folderWith } from '../support/files.js';
import { every, load } from '../support/runs.js';
import { secondsOf, traceWarnings } from '../support/traces.js';

const table = (names) => `time,id,x,y\n${names.map((name, k) => `0,${name},${k},5\n2,${name},${k},9\n`).join('')}`;
const RUSSIAN = ['Иван', 'Анна Пётр', 'Ольга', 'автобус1 такси', 'Юля Олег', 'МОСКВА'];
const JAPANESE = ['田中', '佐藤 鈴木', 'さくら', 'タクシー1 バス', '斎藤 浩'];

test.each(
  Object.entries({
    'Windows-1252': [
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
    'Windows-1251': [...RUSSIAN, 'Олексій Їжак'],
    'KOI8-R': RUSSIAN,
    CP866: RUSSIAN,
    GB18030: ['张三', '李四 王五', '车辆1 车辆2', '欧阳锋 诸葛亮', '京A123'],
    Big5: ['張三', '陳怡君 林志明', '車輛1', '歐陽鋒 諸葛亮'],
    Shift_JIS: JAPANESE,
    'EUC-JP': JAPANESE,
    'EUC-KR': ['김철수', '민준 서연', '버스1 택시', '홍길동'],
  }).flatMap(([page, lists]) => lists.map((list) => [page, list])),
)('%s gives the names %s, and the guess is told', async (page, list) => {
  const text = table(list.split(' '));
  const file = join(folderWith({ t: iconv.encode(text, page) }), 't');
  const warnings = [];
  expect(await readText({ file, limit: 'traceGigabytes', warn: (message) => warnings.push(message) })).toBe(text);
  expect(warnings).toEqual([expect.stringContaining(`read as ${page}, as in`)]);
});

test.each([
  ['Windows-1251', 'Анна Ким'],
  ['EUC-KR', '뚝섬 셔틀'],
  ['GB18030', '王 伟'],
])('%s gives the name %s, with its space', async (page, name) => {
  expect(Object.keys(await secondsOf({ t: iconv.encode(table([name]), page) }))).toEqual([name]);
});

test('saved as UTF-8, as advised, any name is right and needs no guess', async () => {
  const files = { t: table(['Νίκος']) };
  expect(Object.keys(await secondsOf(files))).toEqual(['Νίκος']);
  expect(await traceWarnings(files)).not.toContain('UTF-8');
});

test.each([-3, -2, -1, 0])('a first name that lies across two chunks of the file is whole: %d', async (shift) => {
  const head = 'time,id,x,y\n';
  const text = `${head}${'\n'.repeat(65_536 - head.length - 2 + shift)}0,田中,1,1\n2,田中,1,5\n`;
  expect(Object.keys(await secondsOf({ t: iconv.encode(text, 'Shift_JIS') }))).toEqual(['田中']);
});

test('a scenario is decoded in the same way', async () => {
  const text = JSON.stringify({ time: every(1, 1), users: [{ name: 'люди', count: 1 }], strategies: ['anneal'] });
  expect((await load(iconv.encode(text, 'Windows-1251'))).warnings.join()).toContain('Windows-1251, as in "люди"');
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

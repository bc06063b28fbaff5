import { expect, test } from 'vitest';
import { succeed } from '../support/command.js';
import { folderWith, readCsv } from '../support/files.js';
import { FILES, POPULATIONS, SUMMARY, WORKED } from '../support/worked-run.js';
import { roughly } from '../support/worked.js';

test('runs.csv and populations.csv hold the figures that are worked out by hand', async () => {
  const folder = folderWith({ ...FILES, 's.yaml': WORKED });
  await succeed(folder, 'run s.yaml --out out');
  const ofRun = (row) => roughly({ strategy: 'scripted', replication: 0, ...row });
  expect(readCsv(folder, 'out/runs.csv')).toMatchObject([ofRun(SUMMARY)]);
  expect(readCsv(folder, 'out/populations.csv')).toMatchObject(POPULATIONS.map(ofRun));
});

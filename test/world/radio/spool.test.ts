import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openSpool } from '../../../src/world/radio/spool.js';
import { folderWith } from '../../support/files.js';

test.each([
  ['linux', 'TMPDIR'],
  ['win32', 'TEMP'],
])('on %s, the cure for a temporary folder that fails is %s', (platform, variable) => {
  const absent = join(folderWith(), 'absent');
  vi.stubEnv('TMPDIR', absent).stubEnv('TEMP', absent);
  const pretence = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform as NodeJS.Platform);
  onTestFinished(() => {
    pretence.mockRestore();
    vi.unstubAllEnvs();
  });
  expect(() => openSpool(1)).toThrow(`set ${variable} to a folder with room`);
});

import { locales, z } from 'zod';
import { expect, test } from 'vitest';
import { succeed } from '../support/command.js';
import { folderWith, read } from '../support/files.js';

test("a plug-in of the command can use zod's messages in another language", { tags: 'slow' }, async () => {
  const folder = folderWith({
    's.yaml': 'drops: 1\nusers: [{ count: 2 }]\nstrategies: [./p.js]\n',
    'p.js': `import { writeFileSync } from 'node:fs';
      import { defineStrategy, z } from 'nomasim';
      writeFileSync('said', z.string().safeParse(1, { error: z.locales.fr().localeError }).error.issues[0].message);
      export default defineStrategy({ name: 'mine', create: () => (cell) => cell.users.map(() => 0) });`,
  });
  await succeed(folder, 'run s.yaml --no-report');
  expect(read(folder, 'said')).toBe(
    z.string().safeParse(1, { error: locales.fr().localeError }).error.issues[0].message,
  );
});

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { read, ROOT } from '../support/files.js';

const SOURCES = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((path) => path.endsWith('.ts'));

test('no two types share a name', () => {
  const names = SOURCES.flatMap((path) =>
    [...read(ROOT, 'src', path).matchAll(/^(?:export )?(?:const )?(?:class|enum|interface|type) (\w+)/gm)].map(
      ([, name]) => name,
    ),
  );
  expect(names).toContain('Station');
  expect(names.filter((name, k) => names.indexOf(name) < k)).toEqual([]);
});

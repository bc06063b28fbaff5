import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { pythonFields } from '../../scripts/python-fields.js';
import { scenarioPage } from '../../scripts/scenario-page.js';
import { bundledScenarios } from '../../src/scenario/bundled.js';
import { jsonSchemaText } from '../../src/scenario/reference.js';
import { read, ROOT } from '../support/files.js';

test("the scenario reference, the JSON Schema and Python's fields are up to date; if not, run `npm run reference`", async () => {
  await expect(scenarioPage()).toMatchFileSnapshot('../../docs/reference/scenario.md');
  await expect(jsonSchemaText()).toMatchFileSnapshot('../../scenario.schema.json');
  await expect(pythonFields()).toMatchFileSnapshot('../../python/nomasim/_fields.py');
});

const validate = new Ajv({ strictTuples: false }).compile(JSON.parse(jsonSchemaText()));

test.each([...bundledScenarios().map(({ file }) => file.slice(ROOT.length)), 'templates/scenario.yaml'])(
  '%s names the JSON Schema and keeps to it',
  (file) => {
    expect(read(ROOT, file)).toMatch(/^# yaml-language-server: \$schema=.*scenario\.schema\.json\n/);
    validate(parse(read(ROOT, file)));
    expect(validate.errors).toBeNull();
  },
);

test.each([
  { cell: { chanels: 3 } },
  { cell: { radius: 'far' } },
  { radio: { fading: { model: 'rician' } } },
  { strategies: [{ use: 'greedy', effort: 1 }] },
])('the JSON Schema refuses %j', (fault) => {
  expect(validate({ users: [], strategies: ['greedy'], ...fault })).toBe(false);
});

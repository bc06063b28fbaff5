import type { z } from 'zod';
import { coreOf, modelName } from '../../input/shapes.js';
import { bundledScenarios } from '../../scenario/bundled.js';
import { keyEntries, MODEL_KEYS } from '../../scenario/reference.js';
import { entrySettingsSchema } from '../../station/settings.js';
import { BUILT_INS } from '../../strategies/built-ins.js';
import { columns, print } from '../printing.js';

function printItem(name: string, description: string | undefined, options: z.ZodType | undefined): void {
  print(`  ${name.padEnd(17)}${description ?? ''}`);
  for (const { key, fallback, description: about } of options ? keyEntries(options) : []) {
    print(
      `${' '.repeat(21)}${key}${fallback === undefined ? '' : fallback.startsWith('required') ? ` (${fallback})` : ` = ${fallback}`}: ${about}`,
    );
  }
}

export function list(): void {
  print('Strategies');
  for (const { name, description, options } of BUILT_INS) printItem(name, description, options);
  printItem('(any)', 'For every strategy, plug-ins included:', entrySettingsSchema);
  for (const [key, schema] of Object.entries(MODEL_KEYS)) {
    print(`\nModels for ${key}`);
    for (const model of coreOf(schema).definition.options!) printItem(modelName(model), model.description, model);
  }
  print('\nBundled scenarios');
  print(
    columns(
      bundledScenarios().map(({ name, question }) => [`  ${name}`, question]),
      2,
    ),
  );
}

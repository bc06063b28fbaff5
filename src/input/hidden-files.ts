import { z } from 'zod';
import { writtenDefault } from './conform.js';
import { marksOf } from './fields.js';
import { definitionOf, isMap } from './shapes.js';

/** The parts of a definition in which `conform` finds the value as it was written. */
const WALKED = ['innerType', 'in', 'shape', 'catchall', 'element', 'items', 'valueType', 'options'];
/** A schema that makes itself anew has no end. */
const DEEPEST = 24;

function schemasIn(part: unknown): z.ZodType[] {
  if (part instanceof z.ZodType) return [part];
  return Array.isArray(part) || isMap(part) ? Object.values(part).filter((item) => item instanceof z.ZodType) : [];
}

/** Whether a schema has a `filePath()` whose value `conform` may not meet, so that its file is neither found nor watched. */
export function hidesFile(schema: z.ZodType, isHidden: boolean = false, above: z.ZodType[] = []): boolean {
  if (above.includes(schema) || above.length > DEEPEST) return false;
  if (marksOf(schema).file) return isHidden;
  const definition = definitionOf(schema);
  const fillsIn =
    definition.type === 'catch' || (definition.type === 'default' && writtenDefault(schema) === undefined);
  const parts = schema instanceof z.ZodLazy ? { getter: schema.unwrap() } : definition;
  return Object.entries(parts).some(([name, part]) =>
    schemasIn(part).some((inner) =>
      hidesFile(inner, isHidden || fillsIn || !WALKED.includes(name), [...above, schema]),
    ),
  );
}

import { parseDocument } from 'yaml';
import { z } from 'zod';
import { looseName } from '../../input/suggest.js';
import { sendingOf, sendingSchema } from './sending.js';

/** As much of format 1 as the migration reads. The rest passes through. */
const format1 = z.looseObject({
  format_version: z.literal(1),
  scenario: z.string(),
  sweep: z.array(z.looseObject({ path: z.string() })),
  points: z.array(z.looseObject({ strategies: z.array(z.looseObject({})) })),
});

const resolvedScenario = z.object({
  strategies: z.array(z.object({ use: z.string(), sees: z.string(), access: sendingSchema.shape.access.unwrap() })),
});

/** Format 1 knew no other way to send. */
const STATION = { power: { model: 'least' }, rates: 'target' } as const;
const UNKNOWN = { use: null, sees: null, access: null };
/** A swept key under which the scenario's entries do not hold at every point. */
const CHANGES_ENTRIES = /^strategies(\.[^.]+)?$|^strategies\..*\.(use|sees|access)$/;

/** Format 2 says how each strategy is sent. */
function fromFormat1(stored: unknown): unknown {
  const old = format1.safeParse(stored).data;
  if (!old) return stored;
  const isSwept = old.sweep.some(({ path }) => CHANGES_ENTRIES.test(looseName(path)));
  const scenario = parseDocument(old.scenario);
  const entries =
    isSwept || scenario.errors.length > 0 ? undefined : resolvedScenario.safeParse(scenario.toJS()).data?.strategies;
  const points = old.points.map((point) => ({
    ...point,
    strategies: point.strategies.map((strategy, k) => ({
      ...strategy,
      ...sendingOf({ ...(entries?.[k] ?? UNKNOWN), station: STATION }),
    })),
  }));
  return { ...old, format_version: 2, points };
}

/** Format 3 leaves idle slots out of outage, which an older reader would not. All that it adds may be missing. */
function fromFormat2(stored: unknown): unknown {
  const old = z.looseObject({ format_version: z.literal(2) }).safeParse(stored).data;
  return old ? { ...old, format_version: 3 } : stored;
}

/** A manifest of an older format as one of the present. Anything else is given back. */
export function migrated(stored: unknown): unknown {
  return fromFormat2(fromFormat1(stored));
}

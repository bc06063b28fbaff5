import { parseDocument } from 'yaml';
import { z } from 'zod';
import { looseName } from '../../input/suggest.js';
import { sendingOf } from './sending.js';

/** As much of format 1 as the migration reads. The rest passes through. */
const format1 = z.looseObject({
  format_version: z.literal(1),
  scenario: z.string(),
  sweep: z.array(z.looseObject({ path: z.string() })),
  points: z.array(z.looseObject({ strategies: z.array(z.looseObject({})) })),
});

const resolvedScenario = z.object({
  strategies: z.array(z.object({ use: z.string(), sees: z.string(), access: z.enum(['noma', 'oma']) })),
});

/** Format 1 knew no other way to send. */
const STATION = { power: { model: 'least' }, rates: 'target' } as const;
const UNKNOWN = { use: null, sees: null, access: null };
/** A swept key under which the scenario's entries do not hold at every point. */
const CHANGES_ENTRIES = /^strategies(\.[^.]+)?$|^strategies\..*\.(use|sees|access)$/;

/** A manifest of format 1 as one of format 2, which says how each strategy is sent. Anything else is given back. */
export function migrated(stored: unknown): unknown {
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

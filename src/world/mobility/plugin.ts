import { isDeepStrictEqual } from 'node:util';
import type { z } from 'zod';
import { LIMITS, overLimit } from '../../common/limits.js';
import { ofKind } from '../../plugins/kinds.js';
import { pluginFailure, shown, type PluginModel } from '../../plugins/models.js';
import { factsOf, type CellFacts, type CellSettings } from '../cell.js';
import { distanceToSite, type Region } from '../region/region.js';
import { standing, type Leg, type Mobility, type Route } from './mobility.js';

/** A point on a user's route: `time` in s since its arrival, `x` and `y` in m east and north of the base station. */
export interface Waypoint {
  time: number;
  x: number;
  y: number;
}

export interface MobilityPlugin<Schema extends z.ZodType = z.ZodType> {
  name: string;
  /** One line for the report's methods text. */
  description?: string;
  /** A `z.object` of the options that a scenario may give. */
  options?: Schema;
  /**
   * One user's waypoints, as many as the run needs. It goes from `start` in straight lines, and stays at the last.
   * This is called more than once for a user, with the same random numbers, and must then give the same waypoints.
   */
  waypoints(context: {
    options: z.output<Schema>;
    random: () => number;
    start: { x: number; y: number };
    cell: CellFacts;
  }): Iterable<Waypoint>;
}

/** Declares a mobility model. A plug-in exports the result as its default. */
export function defineMobility<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  model: MobilityPlugin<Schema>,
): MobilityPlugin<Schema> {
  return ofKind('mobility model', model);
}

/** The most waypoints in a row with the same time. An endless row of them would never let time pass. */
const MOST_AT_ONE_TIME = 1000;

/** Checks a waypoint and returns a copy, since the plug-in may go on to change its own object. */
function checked(given: Waypoint, region: Region): Waypoint {
  const { time, x, y } = given ?? {};
  if (![time, x, y].every(Number.isFinite))
    throw new Error(
      `it gave the time ${shown(time)}, x ${shown(x)} and y ${shown(y)}; a waypoint is { time, x, y }, all finite numbers`,
    );
  // The plug-in is told of a disc, which in a network is a little more than the cells cover.
  const isInDisc = Math.hypot(x, y) <= region.reach * (1 + 1e-9) && distanceToSite(region, x, y) <= region.span;
  if (!region.contains(x, y, 1 + 1e-9) && !isInDisc)
    throw new Error(
      `its waypoint at x = ${x} m, y = ${y} m lies outside the ` +
        (region.isDisc
          ? `cell; keep within cell.radius (${region.reach} m)`
          : `network; keep within ${+region.radius.toFixed(1)} m of one of cell.sites`),
    );
  return { time, x, y };
}

/** The leg from one waypoint to the next; undefined if both have the same time. */
function legBetween(from: Waypoint, to: Waypoint): Leg | undefined {
  const duration = to.time - from.time;
  if (duration < 0)
    throw new Error(`its next waypoint has the time ${to.time} s; times count from the arrival, and must not fall`);
  if (Math.hypot(to.x - from.x, to.y - from.y) > LIMITS.speed * duration)
    throw new Error(`to reach its waypoint at ${to.time} s, the user would go ${overLimit('speed', 'm/s')}`);
  if (duration === 0) return undefined;
  return {
    start: from.time,
    end: to.time,
    x: from.x,
    y: from.y,
    vx: (to.x - from.x) / duration,
    vy: (to.y - from.y) / duration,
  };
}

/** How many of a route's first legs are compared from call to call. */
const LEGS_COMPARED = 4;

/** Throws if a route differs between calls, since the true and the reported gains each follow their own call. */
function repeatable(route: Route, model: PluginModel): Route {
  const first: Leg[] = [];
  return function* () {
    let count = 0;
    for (const leg of route()) {
      if (count < LEGS_COMPARED && !isDeepStrictEqual((first[count] ??= leg), leg)) {
        const cause = 'it gave one user two different ways; draw from `random`, and keep no state outside `waypoints`';
        throw pluginFailure(model, `${leg.start} s after a user's arrival`, new Error(cause));
      }
      count++;
      yield leg;
    }
  };
}

/** A plug-in as a mobility model. A first waypoint at time 0 replaces the user's placement. */
export function pluginMobility(model: PluginModel, cell: CellSettings, region: Region): Mobility {
  return {
    leaves: false,
    topSpeed: Infinity,
    guard: (route) => repeatable(route, model),
    *legs(random, place) {
      const [x, y] = place();
      let here: Waypoint = { time: 0, x, y };
      try {
        const { plugin, options } = model.loaded!;
        const waypoints = (plugin as MobilityPlugin).waypoints({
          options,
          random,
          start: { x, y },
          cell: {
            ...factsOf(cell),
            radius: region.reach,
            ...(!region.isDisc && { sites: structuredClone(region.sites) }),
          },
        });
        if (typeof waypoints?.[Symbol.iterator] !== 'function')
          throw new Error(
            'waypoints must be a generator, `*waypoints() { yield ... }`, or return a list; it cannot be async',
          );
        let [isFirst, atOneTime] = [true, 0];
        for (const given of waypoints) {
          const next = checked(given, region);
          const leg = isFirst && next.time === 0 ? undefined : legBetween(here, next);
          atOneTime = leg ? 0 : atOneTime + 1;
          if (atOneTime > MOST_AT_ONE_TIME) throw new Error('its waypoints all have the same time; let the time grow');
          if (leg) yield leg;
          [here, isFirst] = [next, false];
        }
      } catch (cause) {
        throw pluginFailure(model, `${here.time} s after a user's arrival`, cause);
      }
      yield standing(here.x, here.y, here.time);
    },
  };
}

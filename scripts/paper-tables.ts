// The tables on the paper's claims that are not about power: the effort of a search, and who shares with whom.
import { firstValueFrom } from 'rxjs';
import type { Results, RunResult } from '../src/campaign/results.js';
import { simulate } from '../src/library/simulate.js';
import { estimate, pairedDifference, within, type Estimate } from '../src/metrics/interval.js';
import { plusMinus } from '../src/report/wording.js';
import { loadScenario } from '../src/scenario/load.js';
import type { Scenario } from '../src/scenario/scenario.js';
import { defineStrategy, type CellUser } from '../src/strategies/contract.js';
import { table } from './markdown.js';

type Users = readonly CellUser[];

const KINDS: Record<string, (user: CellUser) => boolean> = {
  'above 5 bit/s/Hz': ({ rate }) => rate > 5,
  'beyond 400 m': ({ x, y }) => Math.hypot(x, y) > 400,
};

function shown(value: Estimate): string {
  return plusMinus(value, { scale: 1 });
}

/** Of a count or a time, which cannot be negative. */
function amount(samples: (number | undefined)[]): string {
  return shown(within(estimate(samples), 0, Infinity));
}

function loopsApplied(run: RunResult | undefined): number | undefined {
  return run?.power_by_iteration_w && run.power_by_iteration_w.length - 1;
}

export function effortTable({ points: [{ strategies }] }: Results): string {
  const rows = strategies.map(({ label, runs }) => [
    `\`${label}\``,
    amount(runs.map(loopsApplied)),
    amount(runs.map((run) => run && run.timing.solve_ms! / 1000)),
  ]);
  return table([['Strategy', 'Loops applied', 'Solver time (s)'], ...rows], 1);
}

/** The users of a drop, in the order in which every strategy sees them. */
async function usersOf(scenario: Scenario, replication: number): Promise<Users> {
  let seen: Users = [];
  const strategy = defineStrategy({
    name: 'onlooker',
    create: () => (cell) => (seen = cell.users).map(() => -1),
  });
  await firstValueFrom(simulate(scenario, { strategy, replication }).summary$);
  return seen;
}

/** The most users of a kind that share one group: for the first strategy, and the others' paired differences from it. */
export async function crowdingTable({ points: [{ strategies, replications }] }: Results): Promise<string> {
  const scenario = await loadScenario('paper/groups');
  const drops: Users[][][] = strategies.map(() => []);
  for (let replication = 0; replication < replications; replication++) {
    const users = await usersOf(scenario, replication);
    for (const [k, { label }] of strategies.entries()) {
      const { channels } = await firstValueFrom(simulate(scenario, { strategy: label, replication }).epochs$);
      drops[k].push([...new Set(channels)].map((channel) => users.filter((_, user) => channels[user] === channel)));
    }
  }
  const rows = Object.entries(KINDS).map(([name, kind]) => {
    const most = (groups: Users[]): number => Math.max(...groups.map((group) => group.filter(kind).length));
    const [first, ...others] = drops.map((ofStrategy) => ofStrategy.map(most));
    return [name, amount(first), ...others.map((other) => shown(pairedDifference(other, first)))];
  });
  const labels = strategies.map(({ label }, k) => `\`${label}\`${k > 0 ? ' (more)' : ''}`);
  return table([['Most users in one group', ...labels], ...rows], 1);
}

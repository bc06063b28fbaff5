import { sumSimple } from 'simple-statistics';
import { toDb } from '../../common/decibels.js';
import { solveSnapshot } from '../../library/solve.js';
import { readSnapshot } from '../../readers/snapshot/read.js';
import { roleOf } from '../../station/role.js';
import { number } from '../../report/wording.js';
import { columns, EXIT, print, printJson, warn } from '../printing.js';
import { exitCleanlyOnInterrupt, strategyFrom } from '../strategy-flags.js';

export interface SolveFlags {
  strategy: string;
  set?: string[];
  seed: number;
  json?: boolean;
}

export async function solve(file: string, flags: SolveFlags): Promise<number> {
  exitCleanlyOnInterrupt();
  const warnings = new Set<string>();
  const hear = (warning: string): unknown => warnings.add(warning);
  const configured = await strategyFrom(flags.strategy, flags.set);
  const { choosesUsers, weighsRates } = roleOf(configured.strategy);
  const solution = await solveSnapshot(await readSnapshot(file, hear, choosesUsers), configured, flags.seed, hear);
  const { strategy, users, power_w, power_dbm, solve_ms, iterations, all_stable, lower_bound_w, proven_optimal } =
    solution;
  const leftOut = users.filter(({ channel }) => channel < 0).length;
  if (leftOut > 0 && !choosesUsers)
    warnings.add(`${leftOut} of ${users.length} users got no channel, and the power does not cover them [left-out]`);
  warnings.forEach((warning) => warn(warning));
  if (flags.json) {
    printJson(solution);
    return EXIT.done;
  }
  const rows = users.map(({ id, channel, channels = [channel], power_w: own, sent_rate, dropped }) => [
    id,
    channel < 0 ? '-' : channels.join(' '),
    dropped ? 'dropped' : own.toExponential(3),
    ...(sent_rate === undefined ? [] : [number(sent_rate)]),
  ]);
  print(
    columns([
      ['user', 'channel', ...(weighsRates ? ['least power (W)', 'rate at the budget (bit/s/Hz)'] : ['power (W)'])],
      ...rows,
    ]),
  );
  const sent = weighsRates
    ? `${number(sumSimple(users.map(({ sent_rate }) => sent_rate!)))} bit/s/Hz at the budget; the QoS rates need `
    : '';
  print(
    `\n${strategy}: ${sent}${power_w.toPrecision(6)} W${power_dbm === null ? '' : ` (${power_dbm.toFixed(2)} dBm)`}, in ${number(solve_ms)} ms`,
  );
  if (iterations !== undefined) print(`iterations: ${iterations}`);
  if (all_stable !== undefined) print(`all-stable: ${all_stable ? 'proved' : 'not proved'}`);
  if (lower_bound_w)
    print(
      `lower bound: ${lower_bound_w.toPrecision(6)} W (${proven_optimal ? 'proven optimal' : `${number(toDb(power_w / lower_bound_w))} dB below`})`,
    );
  return EXIT.done;
}

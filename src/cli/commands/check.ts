import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { planCampaign } from '../../campaign/plan.js';
import { firstRound } from '../../campaign/precision/rounds.js';
import { runNames } from '../../campaign/store/manifest.js';
import { handoverFindings, modelFindings, powerFindings } from '../../check/model-trials.js';
import { linkFindings } from '../../check/link-trial.js';
import { predictorFindings } from '../../check/predictor-trial.js';
import { contractFindings, scores, setsPowers, type Finding } from '../../check/trial.js';
import { wattsToDbm } from '../../common/decibels.js';
import { InputError } from '../../common/errors.js';
import type { Warn } from '../../common/warnings.js';
import { counted } from '../../common/words.js';
import { PLUGIN_FILE } from '../../input/fields.js';
import { TRIAL_BUDGET } from '../../library/solve.js';
import { kindOf, type Plugin, type PluginKind } from '../../plugins/kinds.js';
import { loadPlugin } from '../../plugins/load.js';
import type { PluginModel } from '../../plugins/models.js';
import { number } from '../../report/wording.js';
import { loadScenario, traceLines } from '../../scenario/load.js';
import { stationSchema } from '../../station/settings.js';
import { BUILT_INS } from '../../strategies/built-ins.js';
import { roleOf } from '../../station/role.js';
import type { Direction } from '../../world/cell.js';
import { USUAL_MAX_POWER } from '../../world/population.js';
import { overridesOf, type ScenarioFlags } from '../flags.js';
import { columns, EXIT, print, warn } from '../printing.js';
import { exitCleanlyOnInterrupt, modelFrom, strategyFrom } from '../strategy-flags.js';

export interface CheckFlags extends ScenarioFlags {
  uplink?: boolean;
}

const LIMITS_TRIED: Record<Direction, string> = {
  downlink: `a budget of ${TRIAL_BUDGET} W`,
  uplink: `${wattsToDbm(USUAL_MAX_POWER)!.toFixed(0)} dBm for each user of the uplink`,
};

/** The kinds of model that have a trial of their own, in no particular cell. */
const TRIALS: Partial<Record<PluginKind, (model: PluginModel, hear: Warn) => AsyncGenerator<Finding>>> = {
  'handover rule': handoverFindings,
  link: linkFindings,
  predictor: predictorFindings,
};

export function check(target: string, flags: CheckFlags): Promise<number> {
  const isPlugin =
    /\.([cm]?[jt]s|py)$/i.test(target) || (!existsSync(target) && BUILT_INS.some(({ name }) => name === target));
  return isPlugin ? checkPlugin(target, flags) : checkScenario(target, flags);
}

function span(least: number, most: number, noun: string): string {
  return `${least < most ? `${least} to ` : ''}${counted(most, noun)}`;
}

/** Prints the resolved scenario. All else is printed as YAML comments, so that the output is itself a scenario. */
async function checkScenario(target: string, flags: CheckFlags): Promise<number> {
  if (flags.uplink)
    throw new InputError('--uplink goes with a plug-in; for a scenario, write --set cell.direction=uplink');
  const scenario = await loadScenario(target, overridesOf(flags));
  const { points, warnings, text } = scenario;
  warnings.forEach(warn);
  print(text);
  traceLines(scenario).forEach((line) => print(`# ${line}`));
  const { manifest } = planCampaign(scenario);
  const [first, [{ strategies }]] = [firstRound(manifest), points];
  const parts = [
    ...(points.length > 1 ? [counted(points.length, 'sweep point')] : []),
    `${strategies.length} ${strategies.length === 1 ? 'strategy' : 'strategies'}`,
    span(first.points[0].replications, manifest.points[0].replications, 'replication'),
  ];
  print(`# ${span(runNames(first).length, runNames(manifest).length, 'run')}: ${parts.join(', ')}`);
  return EXIT.done;
}

async function checkPlugin(target: string, flags: CheckFlags): Promise<number> {
  const stray = (['strategy', 'seed', 'replications'] as const).find((flag) => flags[flag] !== undefined);
  if (stray) throw new InputError(`--${stray} goes with a scenario, not a plug-in`);
  exitCleanlyOnInterrupt();
  const plugin = PLUGIN_FILE.test(target) ? (await loadPlugin(resolve(target))).plugin : undefined;
  const direction = flags.uplink ? 'uplink' : 'downlink';
  if (!plugin || kindOf(plugin) === 'strategy') return checkStrategy(target, flags, direction);
  if (kindOf(plugin) !== 'power control') return checkModel(target, plugin, flags);
  const station = { ...stationSchema.parse({}), power: await modelFrom(target, 'power control', flags.set) };
  print(`The contract, for the power control "${plugin.name}", with ${LIMITS_TRIED[direction]}:`);
  return printFindings((hear) => powerFindings({ station, direction }, hear));
}

async function checkModel(target: string, plugin: Plugin, flags: CheckFlags): Promise<number> {
  if (flags.uplink) throw new InputError(`--uplink makes no difference to a ${kindOf(plugin)}; leave it out`);
  const model = await modelFrom(target, kindOf(plugin), flags.set);
  const findings = TRIALS[model.kind];
  print(`The contract, for the ${model.kind} "${plugin.name}"${findings ? '' : ', in the default cell'}:`);
  return printFindings((hear) => (findings ?? modelFindings)(model, hear));
}

async function printFindings(findings: (hear: Warn) => AsyncGenerator<Finding>): Promise<number> {
  const warnings = new Set<string>();
  let faults = 0;
  for await (const { title, fault } of findings((warning) => warnings.add(warning))) {
    print(fault === undefined ? `  ok    ${title}` : `  FAIL  ${title}: ${fault}`);
    faults += +(fault !== undefined);
  }
  warnings.forEach((warning) => warn(warning));
  if (faults === 0) return EXIT.done;
  print(`\n${counted(faults, 'check')} failed.`);
  return EXIT.failed;
}

async function checkStrategy(target: string, flags: CheckFlags, direction: Direction): Promise<number> {
  const fresh = (): ReturnType<typeof strategyFrom> => strategyFrom(target, flags.set);
  const { strategy } = await fresh();
  const [{ name }, role] = [strategy, roleOf(strategy)];
  const use = { setsPowers: await setsPowers(fresh, direction), role, direction };
  const budgeted = use.setsPowers || role.weighsRates;
  const budget = budgeted ? `, with ${use.setsPowers ? 'its powers and ' : ''}${LIMITS_TRIED[direction]}` : '';
  print(`The contract, for ${role.choosesUsers ? 'the scheduler ' : ''}"${name}"${budget}:`);
  const code = await printFindings((hear) => contractFindings(fresh, hear, use));
  // The optimum is for least powers to all users, so it does not score a strategy that sets powers or weighs rates.
  if (code !== EXIT.done || budgeted) return code;
  const rows = [['users', 'channels', 'gap to the optimum (dB)', 'time (ms)']];
  for await (const { users, channels, gapDb, solveMs } of scores(fresh)) {
    rows.push([
      String(users),
      String(channels),
      gapDb === undefined ? 'left users out' : gapDb.toFixed(2),
      number(solveMs),
    ]);
  }
  print(`\nOn drops of the paper's cell:\n${columns(rows, 0)}`);
  return EXIT.done;
}

// The strategies, and how the station sends for each, in sentences.
import { modeFast } from 'simple-statistics';
import { childOf } from '../../input/shapes.js';
import { oneLine } from '../../scenario/sweep/sweep.js';
import { ACCESS_MODELS, accessModels } from '../../station/access/models.js';
import { powerModels } from '../../station/power/models.js';
import { predictorModels } from '../../station/predictor/models.js';
import { rateModels } from '../../station/rates.js';
import { traitsOfStrategy } from '../../strategies/built-ins.js';
import type { Setting } from './setting.js';
import type { Facts } from './world.js';

function takesTurns(entry: unknown): boolean {
  return accessModels.traitsOf(oneLine(childOf(entry, 'access'))).takesTurns === true;
}

function powersOf(entry: Setting): string {
  const inTurns = (name: string): string | undefined =>
    powerModels.traitsOf(name).wordsInTurns ?? powerModels.wordsOf(name);
  const texts = [
    entry
      .where((own) => !takesTurns(own))
      .at('power')
      .model(powerModels.wordsOf, 'power control'),
    entry.where(takesTurns).at('power').model(inTurns, 'power control'),
  ];
  entry.skip('power');
  return [...new Set(texts.filter(Boolean))]
    .map((text) => text.replace(/^the custom/, 'set by $&'))
    .join(', or under OMA ');
}

function turnsOf(entry: Setting): string {
  const formOf = (name: string): string => powerModels.traitsOf(name).wordsOfTurns ?? 'equal';
  return entry.ifAny(takesTurns, (own) => `turns are ${own.at('power.model').text(formOf)}`);
}

/** How the station sends for one entry. The clauses have the same positions for every entry. */
function clausesOf(entry: Setting, { timed, network, downlink }: Facts): string[] {
  const when = (applies: boolean, words: string): string => {
    // `say` is called even if the clause does not apply, so that `rest` does not list its keys.
    const text = entry.say(words);
    return applies ? text : '';
  };
  const access = ACCESS_MODELS[downlink ? 'downlink' : 'uplink'];
  return [
    `users share a channel by ${entry.at('access').model(access.wordsOf, 'access')}`,
    `powers are ${powersOf(entry)}`,
    turnsOf(entry),
    `signals carry ${entry.at('rates').model(rateModels.wordsOf, 'rate')}`,
    entry.say(
      "{blocks|user: all of a user's channels carry one transport block|*: each channel carries a transport block of its own}",
    ),
    `each slot is planned on ${entry.at('predictor').model(predictorModels.wordsOf, 'predictor')}`,
    entry.say(
      'grouping sees {sees|instant: the last reported gains|mean: the gains without fading|forecast: a forecast of the coming epoch|*: the true gains of the coming epoch}',
    ),
    when(
      network,
      'grouping {interference|reported: allows for the interference last reported|ignored: ignores other cells|*: allows for the interference last reported and for what its power costs other cells}',
    ),
    when(network, 'cells regroup {stagger|true: in turn|*: all at once}'),
    when(
      network && timed,
      "{settle|true: the cells' powers settle within each slot|*: powers are planned on the last slot's interference}",
    ),
    when(
      network && !timed,
      'each cell regroups {rounds} times after a first, blind grouping unless it ignores the others, and powers settle',
    ),
    when(timed, '[users are regrouped every {epoch}]'),
    when(timed, '[slots last {slot}]'),
    entry.say('[each signal is planned as if the others of its group were {group_margin} stronger]'),
    when(timed, '[a change of channel pauses a user for {switch_time}]'),
    when(timed, '[each grouping but the first takes effect after {decision_delay}]'),
  ];
}

/** The sentences on the strategies. What the entries have in common is said once. */
export function strategySentences(scenario: Setting, facts: Facts): string[] {
  const entries = scenario
    .skip('station')
    .at('strategies')
    .items((entry) => oneLine(childOf(entry, 'label')));
  const clauses = entries.map(([, entry]) => clausesOf(entry, facts));
  const usual = (clauses.at(0) ?? []).map((_, k) => {
    const texts = clauses.map((own) => own[k]);
    const most = modeFast(texts);
    // A clause is not stated as usual if some entry lacks it, since that entry's sentence could not deny it.
    return texts.includes('') || texts.filter((text) => text === most).length < Math.min(2, texts.length) ? '' : most;
  });
  const isAlways = clauses.every((own) => usual.every((clause, k) => clause === '' || own[k] === clause));
  const lead =
    entries.length === 1 ? 'In the runs' : isAlways ? 'Under every strategy' : 'Unless a strategy says otherwise';
  const joined = (some: string[]): string => some.filter(Boolean).join('; ');
  const own = entries.map(([label, entry, where], n) => {
    const strategy = entry
      .skip('label')
      .at('strategy')
      .model((use) => traitsOfStrategy(use).words, 'policy', 'use');
    return `"${label}"${where} uses ${joined([strategy, ...clauses[n].filter((clause, k) => clause !== usual[k]), ...entry.rest()])}.`;
  });
  return [`${lead}, ${joined(usual)}.`, ...own];
}

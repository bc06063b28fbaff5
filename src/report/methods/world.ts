// The network, the radio and the users, in sentences. Each model brings its own words.
import type { Results } from '../../campaign/results.js';
import { isBefore04 } from '../../campaign/store/manifest.js';
import { counted, listed } from '../../common/words.js';
import { childOf, isMap } from '../../input/shapes.js';
import { valueAt } from '../../scenario/draft/paths.js';
import { oneLine } from '../../scenario/sweep/sweep.js';
import { ACCESS_MODELS } from '../../station/access/models.js';
import { linkModels } from '../../station/link/models.js';
import { handoverModels } from '../../world/handover/models.js';
import { mobilityModels } from '../../world/mobility/models.js';
import { antennaModels } from '../../world/radio/antenna.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import { pathLossModels } from '../../world/radio/path-loss/models.js';
import { layoutModels } from '../../world/region/layouts.js';
import { trafficModels } from '../../world/traffic.js';
import { allStrategies } from '../aim.js';
import { isGiven, type Setting } from './setting.js';

/** The facts that decide which sentences apply. Each is true if it holds at any sweep point. */
export interface Facts {
  timed: boolean;
  network: boolean;
  uplink: boolean;
  downlink: boolean;
  /** Whether a file gives each cell its azimuth. */
  aimed: boolean;
  /** Whether a network's sectors are evenly spaced in angle. */
  evenSectors: boolean;
  before04: boolean;
}

export function factsIn({ points, manifest }: Results): Facts {
  return {
    timed: points.some(({ timed }) => timed),
    network: points.some(({ network }) => network),
    uplink: points.some(({ uplink }) => uplink),
    downlink: points.some(({ uplink }) => !uplink),
    aimed: points.some(({ network }) => network?.aimed_cells),
    evenSectors: points.some(({ network }) => network && !network.aimed_cells),
    before04: isBefore04(manifest),
  };
}

export function networkSentences(scenario: Setting, { timed, uplink, aimed, evenSectors, before04 }: Facts): string[] {
  const network = scenario.at('network').where(isMap);
  if (network.isEmpty) {
    scenario.skip('network');
    return [];
  }
  const where = scenario.at('network').where((value) => !isMap(value)).isEmpty
    ? 'The network'
    : 'At the sweep points that have one, the network';
  const layout = network.at('layout').model(layoutModels.wordsOf, 'layout');
  const antenna = network.at('antenna').model(antennaModels.wordsOf, 'antenna');
  const failure = network
    .at('handover')
    .skip('failure')
    .at('failure')
    .ifAny(isMap, (own) =>
      own.say(
        'after 3GPP TR 36.839, a handover that is ordered below an SINR of {q_out} fails, as does a link that falls below that and does not rise above {q_in} within {t310}; the user is then not served for {recovery}, and joins the strongest cell',
      ),
    );
  network.skip('sectors');
  const even = evenSectors ? network.say('site has {sectors|1: one cell,|*: * cells, each}') : '';
  const cells = aimed
    ? `Each row of the file is a cell that faces its azimuth,${even && ` or at other sweep points each ${even}`}`
    : `Each ${even}`;
  const ranksByMean = scenario
    .at('strategies')
    .items((_, position) => String(position))
    .some(([, entry]) => entry.at('power.order').is('mean'));
  const handover = network.at('handover').model(handoverModels.wordsOf, 'handover rule');
  const others = uplink ? 'links to other cells' : 'interferers';
  return [
    `${where} has ${layout}. ${cells} with ${antenna}.`,
    ranksByMean && !before04
      ? 'In a network, an order by mean gain allows for the interference, and so goes by mean SINR.'
      : '',
    network.say(
      `${uplink ? 'Each receiver meets the signals that are sent in the other cells' : 'Cells interfere with the powers that they send'}; any fading applies to {faded_interferers|all: all links|*: a user's own link and its * strongest ${others}}.`,
    ),
    `A user joins the cell with the greatest mean gain${timed ? `, with ${handover}` : ''}.`,
    timed && failure
      ? `Links are judged without fading, with every cell at its budget or, where there is none, without noise: ${failure}.`
      : '',
  ];
}

export function cellSentences(scenario: Setting, { points }: Results, { network, uplink, downlink }: Facts): string[] {
  const cell = scenario.at('cell').skip('direction', 'radius', 'power_budget');
  const parts = [
    points.every((point) => point.network?.hexagonal) ? undefined : cell.say('a radius of {radius}'),
    cell.say('{channels|1: 1 channel|*: * channels} of {channel_bandwidth} at {carrier}'),
    downlink ? cell.say('{power_budget|none: no power budget|*: a power budget of *}') : undefined,
  ];
  return [
    `${network ? 'Each' : 'The'} cell has ${listed(parts)}${cell.say('[, and draws {circuit_power} besides]')}.`,
    cell.say('The noise density is {noise_density}[, and the noise figure {noise_figure}].'),
    cell.say(
      'Users are placed at least {min_distance} from a base station[, and at most {max_group_size} share a channel].',
    ),
    uplink
      ? "In the uplink a user's limit holds for its mean power over the slot and over all its channels together."
      : '',
  ];
}

/** Sentences on which of TR 38.901's alternatives hold. */
function standardSentences(scenario: Setting, users: Setting[], { before04 }: Facts): string[] {
  const loss = scenario.at('radio.path_loss');
  const isAny = (setting: Setting, test: (value: unknown) => boolean): boolean => !setting.where(test).isEmpty;
  const isIndoors = users.some((population) =>
    isAny(population.at('indoor'), (share) => parseFloat(String(share)) > 0),
  );
  const isMixed = (model: unknown): boolean => isGiven(childOf(model, 'high_loss'));
  const moves = (population: unknown): boolean =>
    isGiven(childOf(population, 'trace') ?? childOf(population, 'mobility')) &&
    !mobilityModels.traitsOf(String(valueAt(population, ['mobility', 'model']))).still;
  const walls = [
    loss.ifAny(isMixed, () => 'table 7.4.3-2 (buildings of low and of high loss)'),
    loss.ifAny(
      (model) => !isMixed(model),
      () => 'table 7.4.3-3 (20 dB, and 0.5 dB/m over a depth of up to 25 m that is drawn for each link)',
    ),
  ];
  return [
    isIndoors ? `The loss into buildings follows TR 38.901's ${walls.filter(Boolean).join(', or ')}.` : '',
    !before04 && loss.at('los').is('random') && users.some((population) => isAny(population, moves))
      ? "A moving user has the soft line-of-sight state of TR 38.901's section 7.6.3.3, which weighs the two losses in dB."
      : '',
  ];
}

export function radioSentences(scenario: Setting, { points }: Results, facts: Facts): string[] {
  const radio = scenario.at('radio').skip('shadowing');
  const shadowed = radio.at('shadowing').where(isMap);
  const shadowing = [
    !shadowed.isEmpty &&
      shadowed.say(
        'log-normal shadowing of {sigma}, correlated over {distance}[ and by {site_correlation} between sites]',
      ),
    radio.at('shadowing').is('standard') && "that model's own shadowing",
    radio.at('shadowing').is('none') && 'no shadowing',
  ].filter((text) => text !== false);
  const channel = [
    radio.at('path_loss').model(pathLossModels.wordsOf, 'path loss model'),
    shadowing.length > 1 ? `either ${shadowing.join(', or ')} (swept)` : shadowing[0],
  ];
  const fading = radio.at('fading').model(fadingModels.wordsOf, 'fading model');
  const users = scenario
    .at('users')
    .items(nameOfUsers)
    .map(([, population]) => population);
  const [isRecorded, isSimulated] = [true, false].map((recorded) =>
    users.some((population) => !population.where((one) => !!childOf(one, 'gains') === recorded).isEmpty),
  );
  const flaws = [
    radio.say('[are reported every {csi.period}]'),
    radio.say('[are {csi.delay} old]'),
    radio.say('[have an estimation error of {csi.error} of the variance]'),
  ];
  const cancels = allStrategies({ points }).some(
    ({ access }) => access && ACCESS_MODELS.downlink.traitsOf(access).cancels,
  );
  const residual = radio.say('Cancellation {sic_residual|0: is perfect|*: leaves * of each cancelled power}.');
  return [
    isSimulated ? `${isRecorded ? 'A simulated' : 'The'} channel has ${channel.join(', ')}, and ${fading}.` : '',
    ...standardSentences(scenario, users, facts),
    `The gains that the base station knows ${listed(flaws) || 'are exact and up to date'}.`,
    scenario
      .at('cell')
      .say(
        'Signals are planned with {margin|0 dB: no fixed margin|*: a margin of *}[, and as if the others of their group were {group_margin} stronger].',
      ),
    `Rates follow ${radio.at('link').model(linkModels.wordsOf, 'link')}.`,
    cancels ? residual : '',
    radio.say('[Signals have an error vector magnitude of {evm}.]'),
  ];
}

function nameOfUsers(population: unknown): string {
  return oneLine(childOf(population, 'name'));
}

function populationSentence([name, users, where]: [string, Setting, string], { timed, uplink }: Facts): string {
  const source = (key: string, what: string): string =>
    users.at(key).ifAny(isMap, (own) => {
      const [file, more] = [own.at('file').text(), own.rest().join(', ')];
      return `${what} ${file}${more && ` (${more})`}`;
    });
  const isSteady = users.at('arrivals').where(Array.isArray).isEmpty;
  const [motion, traffic] = [
    users.at('mobility').model(mobilityModels.wordsOf, 'mobility model'),
    users.at('traffic').model(trafficModels.wordsOf, 'traffic model'),
  ];
  const placement = users.skip('name', 'placement', 'max_power').at('placement');
  const parts = [
    users.say(`[{count|1: 1 user|*: * users}${timed ? ' at the start' : ''}]`),
    users.say(`[Poisson arrivals ${isSteady ? 'at' : 'in steps of'} {arrivals}]`),
    users.say('[stays of {session}]'),
    source('trace', 'motion and presence from'),
    source('gains', 'recorded gains from'),
    placement.ifAny(
      (given) => given === 'uniform',
      () => 'uniformly random places',
    ),
    placement.ifAny(
      (given) => !!childOf(given, 'file'),
      (own) =>
        own.say(
          'a user at each place of {file}[ with {where}][, read by the columns {columns}][, within {within} of the origin][, around {base_station}]',
        ),
    ),
    placement.say('[a start at the coordinates {at}]'),
    placement.say('[a start between {ring} from the nearest site]'),
    placement.ifAny(
      (given) => !!childOf(given, 'around'),
      (own) => own.say('a start within {radius} of the coordinates {around}'),
    ),
    motion,
    users.say('[a share of {indoor} indoors]'),
    traffic,
    users.say('[QoS rates of {qos.rate}][, drawn anew after {qos.hold}]'),
    users.say('[QoS rates from a Markov chain with the states {qos.states}]'),
    uplink &&
      users
        .at('max_power')
        .ifAny(isGiven, (limit) => limit.text((text) => (text === 'none' ? 'no power limit' : 'a power limit of *'))),
    users.say('[a priority of {priority}]'),
    users
      .at('seed')
      .ifAny(
        isGiven,
        (seed) => `the same arrivals, places, motion and demand in every replication (seed ${seed.text()})`,
      ),
    ...users.rest(),
  ].filter(Boolean);
  return `The population "${name}"${where} has ${parts.join('; ') || 'no users of its own'}.`;
}

const MOST_EVENTS = 8;
const EVENTS = {
  arrive: '* more arrive',
  leave: '* leave',
  rate: 'the rate becomes *',
  power_budget: 'the budget becomes *',
};

export function userSentences(scenario: Setting, results: Results, facts: Facts): string[] {
  const events = scenario.at('events').items((_, position) => String(position));
  const told = events
    .slice(0, MOST_EVENTS)
    .map(
      ([, event, where]) =>
        [
          event.say('at {at}[, in the population "{users}"]'),
          ...Object.entries(EVENTS).map(([key, words]) =>
            event.at(key).ifAny(isGiven, (own) => words.replace('*', own.text())),
          ),
        ]
          .filter(Boolean)
          .join(', ') + where,
    );
  return [
    ...scenario
      .at('users')
      .items(nameOfUsers)
      .map((population) => populationSentence(population, facts)),
    allStrategies(results).some(({ packets }) => packets)
      ? `Packets wait in a queue for each user, and bits that are not decoded are sent again, with no soft combining. Perceived throughput is a packet's size over its delay; a lost packet counts as 0, and an unfinished one with its bits and time so far.${facts.before04 ? '' : " Each user's packets are averaged first, and the mean and percentiles are over the users (3GPP TR 36.889, annex A)."}`
      : '',
    events.length > 0
      ? `There ${events.length > 1 ? 'are' : 'is'} ${counted(events.length, 'scripted event')}: ${told.join('; ')}${events.length > told.length ? '; and so on' : ''}.`
      : '',
  ];
}

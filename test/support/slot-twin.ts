// One slot, restated plainly from docs/reference/model.md and solved by general searches. It drops nobody.
import { sumSimple as sum } from 'simple-statistics';

/** The efficiencies in 3GPP TS 38.214, tables 5.1.3.1-1 and 5.1.3.1-2, as 5G-LENA and Sionna give them. */
export const MCS = {
  1: [
    0.2344, 0.3066, 0.377, 0.4902, 0.6016, 0.7402, 0.877, 1.0273, 1.1758, 1.3262, 1.3281, 1.4766, 1.6953, 1.9141,
    2.1602, 2.4063, 2.5703, 2.5664, 2.7305, 3.0293, 3.3223, 3.6094, 3.9023, 4.2129, 4.5234, 4.8164, 5.1152, 5.332,
    5.5547,
  ],
  2: [
    0.2344, 0.377, 0.6016, 0.877, 1.1758, 1.4766, 1.6953, 1.9141, 2.1602, 2.4063, 2.5703, 2.7305, 3.0293, 3.3223,
    3.6094, 3.9023, 4.2129, 4.5234, 4.8164, 5.1152, 5.332, 5.5547, 5.8906, 6.2266, 6.5703, 6.9141, 7.1602, 7.4063,
  ],
};

export function twinLink({ model, gap: decibels = 0, max_rate = Infinity, table = 1 }) {
  const gap = 10 ** (decibels / 10);
  const curve = (rate) => gap * (2 ** rate - 1);
  const entries = [0, ...MCS[table]];
  return model === 'shannon'
    ? {
        gap,
        sinr: (r) => (r > max_rate + 1e-9 ? Infinity : curve(r)),
        rate: (y) => Math.min(max_rate, Math.log2(1 + y / gap)),
      }
    : {
        gap,
        sinr: (r) => curve(Math.min(...entries.filter((entry) => entry >= r - 1e-9))),
        rate: (y) => Math.max(...entries.filter((entry) => curve(entry) <= y * (1 + 1e-7))),
      };
}

/** The greatest value from `low` to `high` that fits. */
export function greatest(fits, low, high, steps = 60) {
  for (let step = 0; step < steps; step++) {
    const middle = (low + high) / 2;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

const interference = (powers, j, residual, evm = 0) =>
  sum(powers.slice(0, j)) + residual * sum(powers.slice(j + 1)) + (evm && evm ** 2 * sum(powers));

/** The power over a that gives a lone signal this SINR. */
const snrFor = (sinr, evm = 0) => (evm ** 2 * sinr < 1 ? sinr / (1 - evm ** 2 * sinr) : Infinity);

/** The powers that give a ranked group these rates: under NOMA, by raising each to what it needs until all settle. */
export function powersFor(
  group,
  rates,
  { access, link, residual = 0, evm = 0 },
  turns = group.map(() => 1 / group.length),
) {
  if (access === 'oma') return group.map(({ a }, k) => turns[k] * a * snrFor(link.sinr(rates[k] / turns[k]), evm));
  const [powers, sinrs] = [group.map(() => 0), rates.map(link.sinr)];
  for (let round = 0; round < 3000; round++) {
    const before = sum(powers);
    group.forEach(({ a }, k) => (powers[k] = sinrs[k] * (a + interference(powers, k, residual, evm))));
    if (residual + evm === 0 || !(sum(powers) > before * (1 + 1e-14))) break;
  }
  return powers;
}

/** The turns of least power on the Shannon curve: those at which more time saves every member the same power. */
function bestTurns(group, { link, evm = 0 }) {
  const saving = ({ a, rate }, turn) => {
    const left = 1 - evm ** 2 * link.gap * (2 ** (rate / turn) - 1);
    if (!(left > 0)) return Infinity;
    return a * (((Math.LN2 * rate) / turn) * (2 ** (rate / turn) / left ** 2) - (2 ** (rate / turn) - 1) / left);
  };
  const at = (level) => group.map((user) => greatest((turn) => saving(user, turn) > Math.exp(level), 0, 1));
  return group.length === 1 ? [1] : at(greatest((level) => sum(at(level)) > 1, -30, 30));
}

const qos = (group) => group.map(({ rate }) => rate);
const total = (powers) => sum(powers.flat());

function split(groups, { access, budget }, weigh) {
  return groups.map((group) => {
    const weights = group.map((user, k) => (access === 'oma' ? 1 : weigh(user, group.length - 1 - k)));
    return weights.map((weight) => ((weight / sum(weights)) * budget) / groups.length);
  });
}

/** A group's powers at a water level. Under NOMA its total is linear in the strongest's, with this slope. */
function filled(group, level, air) {
  const { access, link } = air;
  const slope = group.slice(1).reduce((product, { rate }) => product * (1 + link.sinr(rate)), 1);
  const rates = group.map(({ a, rate }, k) => {
    if (access === 'oma') return Math.max(rate, Math.log2(level / (link.gap * a)) / group.length);
    return k > 0 ? rate : Math.max(rate, Math.log2(level / (slope * link.gap * a)));
  });
  return powersFor(group, rates, air);
}

function spend(budget, at, most) {
  return at(greatest((level) => total(at(level)) <= budget, 0, most));
}

const CONTROLS = {
  least: (groups, air, turns) => groups.map((group, g) => powersFor(group, qos(group), air, turns[g])),
  fixed: (groups, air) => split(groups, air, (_, fromWeakest) => air.power.shares[fromWeakest]),
  ftpa: (groups, air) => split(groups, air, ({ rank }) => rank ** air.power.decay),
  'sum-rate': (groups, air) => spend(air.budget, (level) => groups.map((group) => filled(group, level, air)), 1e6),
  'max-min': (groups, air) =>
    spend(
      air.budget,
      (rate) =>
        groups.map((group) =>
          powersFor(
            group,
            group.map(() => rate),
            air,
          ),
        ),
      20,
    ),
  strategy: (groups) => groups.map((group) => group.map(({ held }) => held)),
};

/** The users of each of two channels, strongest first. */
export function ranked(users, { margin = 1, power }) {
  const planned = users.map((user, index) => ({
    ...user,
    index,
    a: user.a * margin,
    rank: power.order === 'mean' ? user.meanA : user.a,
  }));
  return [0, 1].map((g) => planned.filter(({ channel }) => channel === g).sort((u, v) => u.rank - v.rank));
}

export function twinSlot(users, settings) {
  const air = { ...settings, link: twinLink(settings.link) };
  const { access, link, residual, power, evm = 0 } = air;
  const groups = ranked(users, settings);
  const turns = groups.map((group) =>
    access === 'oma' && power.model === 'least'
      ? bestTurns(group, air)
      : group.map(() => (access === 'oma' ? 1 / group.length : 1)),
  );
  const result = { powers: users.map(() => 0), rates: users.map(() => 0), outages: users.map(() => 'unassigned') };
  CONTROLS[power.model](groups, air, turns).forEach((powers, g) => {
    const [group, turn] = [groups[g], turns[g]];
    const sinr = (j, a) =>
      access === 'oma'
        ? powers[j] / (turn[j] * a + evm ** 2 * powers[j])
        : powers[j] / (a + interference(powers, j, residual, evm));
    const hears = (k, j) => (access === 'oma' ? j === k : j >= k);
    const sent = [];
    group.forEach(({ rate }, j) => {
      const listeners = group.filter((_, k) => hears(k, j) && (k === j || sent[k] > 0));
      const most = turn[j] * Math.min(...listeners.map(({ a }) => link.rate(sinr(j, a))));
      sent[j] = powers[j] === 0 ? 0 : air.rates === 'target' ? rate : most;
      if (link.sinr(sent[j] / turn[j]) === Infinity) sent[j] = 0;
      if (sent[j] === 0) powers[j] = 0;
    });
    group.forEach(({ index, rate, trueA }, k) => {
      const fails = (j) => hears(k, j) && sinr(j, trueA) * (1 + 1e-7) < link.sinr(sent[j] / turn[j]);
      const lost = sent[k] > 0 && group.some((_, j) => fails(j));
      result.powers[index] = powers[k];
      result.rates[index] = lost ? 0 : sent[k];
      result.outages[index] = lost ? 'channel' : sent[k] < rate - 1e-7 ? 'budget' : 'served';
    });
  });
  return result;
}

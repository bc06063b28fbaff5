// Slow, obvious statements of the maths, which share no code with src/.
import fc from 'fast-check';

/** Theorem 1 for members `{ a, r }`, in any order. */
export function powersOf(members) {
  const order = members.map((_, k) => k).sort((i, j) => members[i].a - members[j].a || i - j);
  const powers = [];
  let stronger = 0;
  for (const k of order) stronger += powers[k] = (2 ** members[k].r - 1) * (members[k].a + stronger);
  return powers;
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const range = (count) => Array.from({ length: count }, (_, k) => k);

export function groupPower(cell, users, channel) {
  const members = users
    .toSorted((a, b) => a - b)
    .map((n) => ({ a: cell.noise / cell.gains[n * cell.channels + channel], r: cell.users[n].rate }));
  return sum(powersOf(members));
}

function usersOn(assignment, channel) {
  return range(assignment.length).filter((n) => assignment[n] === channel);
}

export function totalPower(cell, assignment) {
  return sum(range(cell.channels).map((channel) => groupPower(cell, usersOn(assignment, channel), channel)));
}

export function fits(cell, assignment) {
  return range(cell.channels).every((channel) => usersOn(assignment, channel).length <= cell.maxGroupSize);
}

/** The least power of all groupings. */
export function bruteForce(cell, chosen = []) {
  if (!fits(cell, chosen)) return Infinity;
  if (chosen.length === cell.users.length) return totalPower(cell, chosen);
  return Math.min(...range(cell.channels).map((channel) => bruteForce(cell, [...chosen, channel])));
}

const groupOf = (assignment, node) => assignment[node] ?? node - assignment.length;

/** The grouping once each of the loop's users has taken the next node's place. */
export function afterLoop(assignment, loop) {
  return assignment.map((channel, n) =>
    loop.includes(n) ? groupOf(assignment, loop[(loop.indexOf(n) + 1) % loop.length]) : channel,
  );
}

/** Every loop through different groups, in every rotation. */
export function allLoops(cell, assignment, path = []) {
  const used = path.map((node) => groupOf(assignment, node));
  const next = range(assignment.length + cell.channels).filter((node) => !used.includes(groupOf(assignment, node)));
  return [...(path.length > 1 ? [path] : []), ...next.flatMap((node) => allLoops(cell, assignment, [...path, node]))];
}

/** Algorithm 3 on a graph's `weight(from, to)`, walking each start by itself. */
export function plainGreedyLoop(cell, assignment, weight, alpha) {
  const nodes = range(assignment.length + cell.channels);
  const starts = nodes.flatMap((i) => nodes.map((j) => [i, j])).filter(([i, j]) => weight(i, j) < 0);
  let best = { weight: 0 };
  for (const path of starts.sort((a, b) => weight(...a) - weight(...b)).slice(0, Math.ceil(alpha * nodes.length))) {
    for (let length = weight(...path); ;) {
      const last = path.at(-1);
      if (length + weight(last, path[0]) < best.weight)
        best = { weight: length + weight(last, path[0]), loop: [...path] };
      const open = nodes.filter((node) => !path.some((on) => groupOf(assignment, on) === groupOf(assignment, node)));
      if (open.length === 0) break;
      path.push(open.reduce((a, b) => (weight(last, b) < weight(last, a) ? b : a)));
      length += weight(last, path.at(-1));
    }
  }
  return best;
}

/** Evenly spread, where fast-check's own doubles crowd around 0. */
export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 1e9 })).map((k) => low + ((high - low) * k) / 1e9);

/** Small cells, some with a group-size limit that leaves everyone a place. */
export function cells(mostUsers, mostChannels, { limited = fc.boolean() } = {}) {
  return fc
    .tuple(fc.integer({ min: 1, max: mostUsers }), fc.integer({ min: 1, max: mostChannels }))
    .chain(([users, channels]) =>
      fc.record({
        channels: fc.constant(channels),
        noise: fc.constant(1e-15),
        maxGroupSize: fc
          .tuple(limited, fc.nat(1))
          .map(([is, spare]) => (is ? Math.ceil(users / channels) + spare : Infinity)),
        users: fc.array(fc.record({ rate: between(0.1, 4) }), { minLength: users, maxLength: users }),
        gains: fc
          .array(between(-13, -10), { minLength: users * channels, maxLength: users * channels })
          .map((levels) => Float64Array.from(levels, (level) => 10 ** level)),
      }),
    );
}

export const dealtOut = (cell) => cell.users.map((_, n) => n % cell.channels);

/** Whether any loop that keeps to the size limit lowers the power. */
export function hasNegativeLoop(cell, assignment) {
  const before = totalPower(cell, assignment);
  return allLoops(cell, assignment)
    .map((loop) => afterLoop(assignment, loop))
    .some((after) => fits(cell, after) && totalPower(cell, after) < before * (1 - 1e-10));
}

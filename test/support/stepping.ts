import { Broadcast } from '../../src/network/records.js';
import { Simulation, withPlugins } from '../../src/simulation/simulation.js';
import { load } from './runs.js';
import { plainCell } from './station.js';

export async function setupOf(users, { entry, files, ...more } = {}) {
  const scenario = { ...plainCell(users, more), strategies: [{ use: 'round-robin', ...entry }] };
  const [{ settings, entries }] = (await load(scenario, files)).points;
  return { settings, entry: entries[0], replication: 0, warn() {} };
}

/** All that a run gives. The policy gives the channels, or { channels, powers }. */
export async function stepped(users, { setup, ...more } = {}, policy = (cell) => cell.users.map(() => 0)) {
  const run = { cells: [], epochs: [], slots: [], users: [], frames: [], tracks: [], snapshots: [], warnings: [] };
  const into = (name) => (record) => run[name].push(record);
  const out = new Broadcast();
  for (const name of ['epochs', 'slots', 'users', 'frames', 'tracks', 'snapshots'])
    out[`${name}$`].subscribe(into(name));
  const simulation = new Simulation(
    await withPlugins({ ...(await setupOf(users, more)), ...setup, warn: into('warnings') }),
    out,
  );
  for (simulation.advance(); !simulation.ended; simulation.advance()) {
    run.cells.push(simulation.question.cell);
    const answer = policy(simulation.question.cell);
    simulation.answer({ diagnostics: {}, ...(answer.channels ? answer : { channels: answer }) });
  }
  return { ...run, outcome: simulation.outcome };
}

import { every, load, watch } from './runs.js';

/** A scenario of the trace file `t`, with an epoch each second. */
export function traceScenario(trace = {}, duration = 20) {
  return { time: every(1, duration), cell: { radius: 5000 }, users: [{ name: 'n', trace: { file: 't', ...trace } }] };
}

/** For each mover, its [time, x, y] at each whole second in which it is present. */
export async function pathsOf(files, trace = {}, duration = 20) {
  const paths = {};
  const look = ({ time, users }) => {
    for (const { id, x, y } of users) (paths[id.slice(2).replace(/#\d+$/, '')] ??= []).push([time, x, y]);
  };
  await watch(traceScenario(trace, duration), look, files);
  return paths;
}

/** For each mover, the whole seconds in which it is present. */
export async function secondsOf(...args) {
  return Object.fromEntries(
    Object.entries(await pathsOf(...args)).map(([id, path]) => [id, path.map(([time]) => time)]),
  );
}

export async function traceWarnings(files, trace = {}, duration = 20) {
  return (await load(traceScenario(trace, duration), files)).warnings.join('\n');
}

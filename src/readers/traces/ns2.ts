import { InputError, KeyError, quote, shortPath } from '../../common/errors.js';
import { LIMITS, overLimit } from '../../common/limits.js';
import { plainText } from '../../input/numbers.js';
import { atLine, readLines } from '../../input/text.js';
import { readNumber } from '../../input/times.js';
import type { Sample, TraceReader } from './reader.js';

/** A jump along one axis, or the numbers of a `setdest`. */
type Command = { time: number; line: number } & ({ axis: number; value: number } | { destination: number[] });

interface Node {
  start: number[];
  hasHeight: boolean;
  orders: Command[];
}

const SCHEDULED = /^\$ns_ at (\S+) ?"(.*)"$/i;
const COMMAND = /^\$node_\(([^)]*)\) (?:set ([XYZ])_ (\S+)|setdest (.*))$/i;

/** Reads one line into the nodes, and returns whether it said anything. */
function readLine(text: string, line: number, nodes: Map<string, Node>): boolean {
  const code = plainText(text.split('#')[0])
    .replace(/[\u201c\u201d]/g, '"')
    .replace(/\s+/g, ' ')
    .replace(/ ?;$/, '');
  if (code === '' || /\$god_|^set god_/i.test(code)) return false;
  const scheduled = SCHEDULED.exec(code);
  const command = COMMAND.exec(scheduled ? scheduled[2].trim().replace(/ ?;$/, '') : code);
  if (!command || (!scheduled && !command[2])) {
    throw new InputError(
      `${quote(code)} is neither '$node_(i) set X_ v' nor '$ns_ at t "$node_(i) setdest x y speed"'`,
    );
  }
  const [, name, letter, value, destination] = command;
  if (!/^\d{1,15}$/.test(name)) throw new InputError(`the node number is ${quote(name)}, not a whole number from 0`);
  const id = String(Number(name));
  const node = nodes.get(id) ?? { start: [0, 0, 0], hasHeight: false, orders: [] };
  nodes.set(id, node);
  const time = scheduled ? readNumber(scheduled[1], 'the time') : 0;
  if (time < 0) throw new InputError(`the time ${time} is negative`);
  if (letter) {
    const jump = { axis: 'XYZ'.indexOf(letter.toUpperCase()), value: readNumber(value, `${letter}_`) };
    node.hasHeight ||= jump.axis === 2;
    if (scheduled) node.orders.push({ time, line, ...jump });
    else node.start[jump.axis] = jump.value;
  } else {
    node.orders.push({
      time,
      line,
      destination: destination.split(' ').map((number) => readNumber(number, 'a value of setdest')),
    });
  }
  return true;
}

/** The target and speed of a `setdest`. BonnMotion writes four numbers both in 3D and for its DisasterArea model. */
function readDestination(
  numbers: number[],
  height: number,
  dimensions: number | undefined,
): [target: number[], speed: number] {
  if (numbers.length !== 3 && numbers.length !== 4)
    throw new InputError(`setdest has ${numbers.length} numbers, not x, y and speed`);
  if (numbers.length === 4 && !dimensions) {
    throw new InputError(
      'setdest has four numbers; set "dimensions" to 3 for x y z speed, or to 2 for x y speed status',
    );
  }
  const [x, y, z, speed] =
    numbers.length === 4 && dimensions === 3 ? numbers : [numbers[0], numbers[1], height, numbers[2]];
  if (speed < 0) throw new InputError(`the speed ${speed} is negative`);
  return [[x, y, z], speed];
}

function play(
  file: string,
  id: string,
  node: Node,
  dimensions: number | undefined,
  since: number,
  emit: (sample: Sample) => void,
): void {
  let [from, to] = [node.start, node.start];
  let [departure, arrival] = [since, since];
  const mark = (time: number, [x, y]: number[]): void => emit({ id, time, x, y });
  for (const order of node.orders) {
    const { time } = order;
    if (time > departure) mark(departure, from);
    if (arrival > departure && arrival < time) mark(arrival, to);
    const done = time >= arrival ? 1 : (time - departure) / (arrival - departure);
    const here = done === 1 ? to : from.map((start, axis) => start + done * (to[axis] - start));
    if (time > departure) mark(time, here);
    [from, to, departure, arrival] = [here, here, time, time];
    if ('axis' in order) {
      from = to = here.with(order.axis, order.value);
      continue;
    }
    const [target, speed] = atLine(file, order.line, () => readDestination(order.destination, here[2], dimensions));
    const duration = Math.hypot(...target.map((end, axis) => end - here[axis])) / speed;
    if (duration < Infinity) [to, arrival] = [target, time + duration];
  }
  mark(departure, from);
  if (to !== from) mark(arrival, to);
}

/** SUMO's exporter begins each vehicle with a `setdest` to the place where it already stands. */
function isSumoExport(nodes: Node[]): boolean {
  const beginsInPlace = ({ start, orders: [first] }: Node): boolean =>
    'destination' in first && first.destination[0] === start[0] && first.destination[1] === start[1];
  const driven = nodes.filter(({ orders }) => orders.length > 0);
  return driven.some(({ orders }) => orders.length > 1) && driven.every(beginsInPlace);
}

/**
 * ns-2 movement files, as ns-2 itself runs them: orders fire in order of time, wherever they stand in the file. So the
 * orders are held in memory. A `setdest` interrupts the one before, speed 0 stops the node, and so does a jump.
 */
export const ns2: TraceReader = {
  title: 'ns-2',
  lasting: true,
  jumps: true,
  async read(source, { dimensions, presence, activity }, emit) {
    const nodes = new Map<string, Node>();
    let orders = 0;
    await readLines(source, (text, line) => {
      if (readLine(text, line, nodes) && ++orders > LIMITS.traceSamples)
        throw new InputError(`the file is ${overLimit('traceSamples', 'orders')}`);
    });
    for (const node of nodes.values()) node.orders.sort((a, b) => a.time - b.time);
    if (!presence && !activity && isSumoExport([...nodes.values()])) {
      const idle = [...nodes].find(([, { orders }]) => orders.length === 0);
      if (!idle) return { parksCars: true };
      throw new KeyError(
        [],
        `${shortPath(source.file)} looks like SUMO's export, whose cars stay parked before and after their trips, but node ${idle[0]} has no trip; write "presence: moving" to leave out all that are parked, or "presence: always" to keep them`,
      );
    }
    for (const [id, node] of [...nodes].sort(([a], [b]) => Number(a) - Number(b))) {
      const since = presence === 'moving' ? (node.orders[0]?.time ?? 0) : 0;
      play(source.file, id, node, dimensions ?? (node.hasHeight ? 3 : undefined), since, emit);
    }
    return { remark: presence && `presence: ${presence}` };
  },
};

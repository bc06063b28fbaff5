import { InputError, quote, shortPath } from '../../common/errors.js';
import { plainText } from '../../input/numbers.js';
import { readLines } from '../../input/text.js';
import { readNumber } from '../../input/times.js';
import type { TraceReader } from './reader.js';

const LINE = /^now=(\S+?) ?(fs|ps|ns|us|ms|s|min|h|d) node=(\d{1,15}) pos=(\S+) vel=(\S+)$/i;
const PER_SECOND: Record<string, number> = {
  fs: 1e15,
  ps: 1e12,
  ns: 1e9,
  us: 1e6,
  ms: 1e3,
  s: 1,
  min: 1 / 60,
  h: 1 / 3600,
  d: 1 / 86_400,
};

interface Course {
  id: string;
  time: number;
  x: number;
  y: number;
  vx: number;
  vy: number;
}

function readVector(text: string, what: string): number[] {
  const parts = text.split(':');
  if (parts.length !== 3) throw new InputError(`${what} is ${quote(text)}, not x:y:z`);
  return parts.map((part) => readNumber(part, `a value of ${what}`));
}

function readCourse(code: string): Course {
  const match = LINE.exec(code);
  if (!match) throw new InputError(`${quote(code)} is not of the form 'now=+0ns node=0 pos=x:y:z vel=x:y:z'`);
  const time = readNumber(match[1], 'the time') / PER_SECOND[match[2].toLowerCase()];
  const [[x, y], [vx, vy]] = [readVector(match[4], 'pos'), readVector(match[5], 'vel')];
  return { id: String(Number(match[3])), time, x, y, vx, vy };
}

function followed(course: Course, time: number): Course {
  const elapsed = time - course.time;
  return { ...course, time, x: course.x + course.vx * elapsed, y: course.y + course.vy * elapsed };
}

/** Whether `next` is further off course than rounding explains: ns-3 prints 3 decimals, and times to 6 digits. */
function isJump(course: Course, next: Course): boolean {
  const { x, y, vx, vy } = followed(course, next.time);
  const rounding = 0.01 + 0.002 * (next.time - course.time) + 2e-5 * next.time * Math.hypot(vx, vy);
  return Math.hypot(next.x - x, next.y - y) > rounding;
}

/**
 * What ns-3's `MobilityHelper::EnableAscii` writes: a line for each change of course. The file does not say when the
 * simulation ended, so each node keeps its last velocity up to `end`, the trace time at which the run ends.
 */
export function ns3(end: number): TraceReader {
  return {
    title: 'ns-3',
    lasting: true,
    jumps: true,
    async read(source, _, emit) {
      const warn = (text: string): void => source.warn(`the trace ${shortPath(source.file)} ${text} [trace-content]`);
      const courses = new Map<string, Course>();
      let latest = 0;
      let firstJump: number | undefined;
      await readLines(source, (text, line) => {
        const code = plainText(text.split('#')[0]).replace(/\s+/g, ' ');
        if (code === '') return;
        const next = readCourse(code);
        const course = courses.get(next.id);
        if (course && next.time < course.time)
          throw new InputError(`the time of node ${next.id} goes back from ${course.time} to ${next.time}`);
        if (course && next.time > course.time && isJump(course, next)) {
          firstJump ??= line;
          emit({ ...followed(course, next.time), line });
        }
        emit({ ...next, line });
        courses.set(next.id, next);
        latest = Math.max(latest, next.time);
      });
      const moving = [...courses.values()].filter(({ time, vx, vy }) => time < end && (vx || vy));
      for (const course of moving) emit(followed(course, end));
      if (firstJump)
        warn(`has a node on line ${firstJump} that is not where its velocity took it; such nodes are taken to jump`);
      if (moving.length > 0 && latest < end)
        warn(
          `ends at ${latest} s, before the run does; the nodes that are moving then (${moving.length}) go straight on`,
        );
      return {};
    },
  };
}

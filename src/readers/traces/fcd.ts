import { InputError } from '../../common/errors.js';
import { parseClockOrDate, readNumber } from '../../input/times.js';
import { detached, readXml, type TraceReader } from './reader.js';

/** Names movers. SUMO lets a vehicle and a person share an id; then the one that comes second is `kind:id`. */
export function moverNamer(): (kind: string, id: string) => string {
  const kinds = new Map<string, string>();
  return (kind, id) => {
    const first = kinds.get(id);
    if (first === undefined) kinds.set(detached(id), kind === 'person' ? 'person' : 'vehicle');
    return first === undefined || first === kind ? id : `${kind}:${id}`;
  };
}

/**
 * SUMO's own table puts vehicles, persons and containers in the same columns, named after whichever came first. This
 * tells them apart. What it learns of the types in one pass of a file holds from the first row of the next.
 */
export class RowKinds {
  private readonly ofType: Map<string, string> = new Map([
    ['DEFAULT_PEDTYPE', 'person'],
    ['DEFAULT_CONTAINERTYPE', 'container'],
  ]);
  private step: number = NaN;
  /** The type of each id in this step. */
  private readonly present: Map<string, string> = new Map();

  of(step: number, id: string, [type = '', lane, edge]: (string | undefined)[]): string {
    if (step !== this.step) this.present.clear();
    this.step = step;
    if (lane && type && !this.ofType.has(type)) this.ofType.set(type, 'vehicle');
    const other = this.present.get(id);
    if (other !== undefined && other !== type) {
      // Where nothing else tells, the vehicles of a step come first.
      const personFirst = this.ofType.get(other) === 'person' || this.ofType.get(type) === 'vehicle';
      if (!this.ofType.has(other)) this.ofType.set(other, personFirst ? 'person' : 'vehicle');
      if (!this.ofType.has(type)) this.ofType.set(type, personFirst ? 'vehicle' : 'person');
    }
    this.present.set(id, type);
    // A person is on an edge, and a vehicle on a lane, except in a mesoscopic run.
    return this.ofType.get(type) ?? (edge && !lane ? 'person' : 'vehicle');
  }
}

/** SUMO floating car data: each `<timestep>`'s vehicles and persons. Containers carry no phone, and are left out. */
export const fcd: TraceReader = {
  title: 'SUMO FCD',
  lasting: false,
  jumps: false,
  async read(source, _, emit) {
    const nameOf = moverNamer();
    let time: number | undefined;
    let step = 0;
    /** The attributes of the open `<vehicle>`, whose riders may have no position of their own. */
    let vehicle: Record<string, string> | undefined;
    const onTag = (name: string, attributes: Record<string, string>, line: number): void => {
      if (name === 'timestep') {
        const next = parseClockOrDate(attributes.time ?? '') ?? readNumber(attributes.time, 'the time');
        if (time !== undefined && next < time) throw new InputError(`the time goes back from ${time} to ${next}`);
        if (next !== time) step++;
        time = next;
      } else if (name === 'vehicle' || name === 'person') {
        if (time === undefined)
          throw new InputError(`<${name}> stands outside any <timestep>; is this SUMO's FCD output?`);
        if (attributes.id === undefined) throw new InputError(`<${name}> has no id`);
        const [x, y] = [readNumber(attributes.x ?? vehicle?.x, 'x'), readNumber(attributes.y ?? vehicle?.y, 'y')];
        emit({ id: nameOf(name, attributes.id), time, x, y, step, line });
        if (name === 'vehicle') vehicle = attributes;
      }
    };
    await readXml(source, {
      open: onTag,
      close(name) {
        if (name === 'vehicle') vehicle = undefined;
      },
    });
    return {};
  },
};

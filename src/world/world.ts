import { RunError } from '../common/errors.js';
import { draw } from '../engine/distribution.js';
import { HashedKey, StreamKey } from '../engine/random.js';
import { toNanoseconds, toSeconds, type EventQueue, type Nanoseconds } from '../engine/time.js';
import { orInfinity } from '../input/fields.js';
import { arrivalTimes } from './arrivals.js';
import { RANK } from './event-order.js';
import { handoverRuleOf, Handovers, type CellChange } from './handover/handovers.js';
import { routeEnd, type Route } from './mobility/mobility.js';
import { visitRoute, type Trace } from './mobility/trace.js';
import { cellCount, type Deployment } from './network.js';
import { buildPopulation, handsetOf, maxPowerOf, type Population, type PopulationSettings } from './population.js';
import { checkedRate, spectralRates, type Demand } from './qos.js';
import type { RoamingHandset } from './radio/neighbours.js';
import type { Handset } from './radio/path.js';
import { buildRadio, type Radio, type RadioSettings, type UserLimit } from './radio/radio.js';
import { RecordedHandset, recordingFor, type RecordedGains, type Recording } from './radio/recorded.js';
import { checkSpool } from './radio/spool.js';
import type { ScriptedEvent } from './script.js';
import { packetsOf, type PacketSource } from './traffic.js';

export interface WorldSettings extends Deployment {
  /** The number of independent drops. The world is drawn afresh for each, once a slot. */
  drops?: number;
  /** Whether the scenario has a `time`. Without one, a run is one instant or a row of them. */
  timed: boolean;
  time: { slot: number; epoch: number };
  radio: RadioSettings;
  users: PopulationSettings[];
  events: ScriptedEvent[];
  /** The loaded trace of each population that has one. */
  traces: Map<string, Trace>;
  /** The loaded gains of each population that has recorded ones. */
  recordings: Map<string, RecordedGains>;
}

export interface User {
  readonly id: string;
  readonly population: string;
  readonly priority: number;
  /** The user's maximum transmit power, in W; Infinity in the downlink. */
  readonly maxPower: number;
  readonly handset: Handset;
  /** The user's QoS rate, in bit/s/Hz. */
  rate: number;
  /** The user's packets; undefined for a full buffer. */
  source?: PacketSource;
}

export interface WorldListener {
  /** `initial` marks a user who is there when the run begins. */
  arrived(user: User, initial: boolean): void;
  departed(user: User): void;
  /** Everyone is gone at once, as between two drops. Nobody counts as having left. */
  cleared(): void;
  rateChanged(user: User): void;
  /** The user has changed cell or lost its link, and cannot be served for the length of the `pause`. */
  handedOver(user: User, change: CellChange, pause: Nanoseconds): void;
  /** The new power budget is in W; Infinity for none. */
  budgetChanged(budget: number): void;
}

/** How a user comes into the cell. `stay` is at least one nanosecond. */
interface UserArrival {
  name: string | number;
  /** The user's route, or else its ready-made handset. */
  source: Route | Handset;
  stay: Nanoseconds;
  /** Counts a trace user's earlier stays in the cell. */
  visit?: number;
}

/** Everything that happens whatever the strategy: users arrive, change their rate and their cell, and leave. */
export class World {
  /** Whether a later drop has replaced the first, after which nothing follows from what went before. */
  redrawn: boolean = false;
  readonly radio: Radio;
  private readonly populations: Population[];
  /** Only with `drops`: for each population, the random key from which all its drops are drawn. */
  private readonly dropKeys?: HashedKey[];
  /** The users present, each with the key of its random streams. */
  private present: Map<User, StreamKey> = new Map();
  private readonly handovers?: Handovers;
  private readonly cells: number;

  constructor(
    private readonly settings: WorldSettings,
    private readonly queue: EventQueue,
    private readonly root: StreamKey,
    private readonly listener: WorldListener,
    private readonly replication: number,
    private readonly room: UserLimit,
  ) {
    this.radio = buildRadio(settings);
    this.cells = cellCount(settings);
    const rule = this.cells > 1 && settings.timed && handoverRuleOf(settings.network!, root.child('handover').open());
    if (rule) this.handovers = new Handovers(rule, settings.cell, this.cells, queue);
    this.populations = settings.users.map((users) => buildPopulation(users, settings));
    if (settings.drops !== undefined)
      this.dropKeys = settings.users.map(({ name }) => HashedKey.from(root.child('drops', name)));
  }

  start(): void {
    const { settings, queue } = this;
    if (this.dropKeys) return queue.repeat(toNanoseconds(settings.time.slot), RANK.arrival, () => this.redraw());
    for (const population of this.populations) {
      const trace = settings.traces.get(population.settings.name);
      const gains = settings.recordings.get(population.settings.name);
      if (trace) this.replay(population, trace);
      else if (gains) this.playBack(population, recordingFor(gains, this.replication));
      else this.generate(population);
    }
    for (const { at, power_budget } of settings.events) {
      if (power_budget === undefined) continue;
      queue.schedule(toNanoseconds(at), RANK.script, () => {
        if (this.handovers) this.handovers.budget = orInfinity(power_budget);
        this.listener.budgetChanged(orInfinity(power_budget));
      });
    }
    settings.events.forEach((event) => this.script(event));
    this.handovers?.start();
  }

  /**
   * In a row of drops, replaces everyone with the users of the present one; any other world goes on as it is. Ids count
   * on from drop to drop, so that a strategy which remembers users by id meets none of them again.
   */
  redraw(): void {
    if (!this.dropKeys) return;
    const drop = this.queue.now / toNanoseconds(this.settings.time.slot);
    this.redrawn = drop > 0;
    this.present = new Map();
    this.listener.cleared();
    for (const [k, population] of this.populations.entries()) {
      const { name, count = 0, seed } = population.settings;
      for (let serial = 0; serial < count; serial++) {
        const drawn = this.dropKeys[k].child(drop, serial);
        const key = seed === undefined ? drawn : this.crowdKey(population.settings).child('user', name, serial);
        const { rate } = population.qos(key.child('qos').open())();
        const way = { route: population.routeFor(key, serial), arrival: this.queue.now, key: drawn.child('radio') };
        const handset = handsetOf(population, this.radio, key, way);
        this.listener.arrived(this.admit(population, drop * count + serial, handset, rate, key), true);
      }
    }
  }

  /** The random key of all of a population's draws except the radio ones. The population's own `seed` fixes it. */
  private crowdKey({ seed }: PopulationSettings): StreamKey {
    return seed === undefined ? this.root : StreamKey.root(seed, 0);
  }

  private generate(population: Population): void {
    const { queue } = this;
    const { name, count = 0, arrivals = 0, session = Infinity } = population.settings;
    let serial = 0;
    const admit = (users: number): void => {
      for (const last = serial + users; serial < last; serial++) {
        const key = this.crowdKey(population.settings).child('user', name, serial);
        const route = population.routeFor(key, serial);
        const planned = draw(session, key.child('session').open());
        const horizon = Math.min(planned, toSeconds(queue.end - queue.now));
        const stay = Math.min(planned, population.leaves ? routeEnd(route, horizon) : Infinity);
        this.enter(population, { name: serial, source: route, stay: Math.max(1, toNanoseconds(stay)) });
      }
    };
    queue.schedule(0, RANK.arrival, () => admit(count));
    for (const { at, arrive } of this.settings.events.filter(({ users }) => users === name)) {
      if (arrive) queue.schedule(toNanoseconds(at), RANK.arrival, () => admit(arrive));
    }
    this.arriveInTurn(
      arrivalTimes(arrivals, this.crowdKey(population.settings).child('arrivals', name).open()),
      toNanoseconds,
      () => admit(1),
    );
  }

  private replay(population: Population, trace: Trace): void {
    this.arriveInTurn(
      trace.visits.values(),
      ({ arrival }) => arrival,
      (visit) => {
        const { id: name, arrival, departure, earlier } = visit;
        this.enter(population, { name, source: visitRoute(trace, visit), stay: departure - arrival, visit: earlier });
      },
    );
  }

  private playBack(population: Population, recording: Recording): void {
    checkSpool(recording.spool);
    for (const user of recording.users) {
      this.queue.schedule(user.arrival, RANK.arrival, () => {
        const source = new RecordedHandset(recording, user, this.radio);
        this.enter(population, { name: user.name, source, stay: Infinity });
      });
    }
  }

  /** Keeps only the next of a series of arrivals in the queue. */
  private arriveInTurn<T>(series: Iterator<T>, timeOf: (item: T) => Nanoseconds, arrive: (item: T) => void): void {
    const next = series.next();
    if (next.done) return;
    this.queue.schedule(timeOf(next.value), RANK.arrival, () => {
      arrive(next.value);
      this.arriveInTurn(series, timeOf, arrive);
    });
  }

  private enter(population: Population, { name, source, stay, visit = 0 }: UserArrival): void {
    const { queue } = this;
    const { settings, qos, traffic } = population;
    const key = this.crowdKey(settings).child('user', settings.name, name);
    const radioKey = this.root.child('user', settings.name, name).child('radio', visit);
    const handset =
      typeof source === 'function'
        ? handsetOf(population, this.radio, key, { route: source, arrival: queue.now, key: radioKey })
        : source;
    const nextDemand = qos(key.child('qos').open());
    const { rate, hold } = nextDemand();
    const user = this.admit(population, name, handset, rate, key);
    const departure = queue.now + stay;
    if (traffic)
      user.source = {
        packets: packetsOf(traffic, key.child('packets', visit), queue.now),
        deadline: toNanoseconds(settings.traffic!.deadline ?? Infinity),
        finished: (time) => queue.schedule(Math.max(time, queue.now), RANK.departure, () => this.leave(user)),
      };
    this.changeRateAfter(user, hold, nextDemand, departure);
    queue.schedule(departure, RANK.departure, () => this.leave(user));
    this.listener.arrived(user, queue.now === 0);
  }

  private admit({ settings }: Population, name: string | number, handset: Handset, rate: number, key: StreamKey): User {
    if (this.present.size >= this.room.users)
      throw new RunError(
        `at t = ${toSeconds(this.queue.now)} s the ${this.cells > 1 ? 'network' : 'cell'} went ${this.room.excess}`,
      );
    const { name: population, priority } = settings;
    const maxPower = maxPowerOf(settings, this.settings.cell);
    const user = { id: `${population}/${name}`, population, priority, maxPower, handset, rate };
    this.setRate(user, rate);
    this.present.set(user, key);
    this.handovers?.add(user.id, handset as RoamingHandset, (...change) => this.listener.handedOver(user, ...change));
    return user;
  }

  private changeRateAfter(user: User, seconds: number, nextDemand: () => Demand, departure: Nanoseconds): void {
    const time = this.queue.now + Math.max(1, toNanoseconds(seconds));
    if (time >= departure) return;
    this.queue.schedule(time, RANK.qos, () => {
      if (!this.present.has(user)) return;
      const { rate, hold } = nextDemand();
      this.setRate(user, rate);
      this.changeRateAfter(user, hold, nextDemand, departure);
      this.listener.rateChanged(user);
    });
  }

  private setRate(user: User, rate: number): void {
    user.rate = checkedRate(rate, user.id, toSeconds(this.queue.now));
  }

  private leave(user: User): void {
    if (!this.present.delete(user)) return;
    this.handovers?.remove(user.id);
    this.listener.departed(user);
  }

  private script({ at, users: population, leave, rate }: ScriptedEvent): void {
    const time = toNanoseconds(at);
    const members = (): [User, StreamKey][] => [...this.present].filter(([user]) => user.population === population);
    if (leave) {
      this.queue.schedule(time, RANK.departure, () => {
        const lots = members().map(([user, key]) => ({ user, lot: key.child('leave', time).open()() }));
        for (const { user } of lots.sort((a, b) => a.lot - b.lot).slice(0, leave)) this.leave(user);
      });
    }
    if (rate === undefined) return;
    const rates = spectralRates(rate, this.settings.cell.channel_bandwidth);
    this.queue.schedule(time, RANK.script, () => {
      for (const [user, key] of members()) {
        this.setRate(user, draw(rates, key.child('rate', time).open()));
        this.listener.rateChanged(user);
      }
    });
  }
}

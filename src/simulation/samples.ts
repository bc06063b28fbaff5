import { toNanoseconds, toSeconds, type Nanoseconds } from '../engine/time.js';
import type { AttachedUser } from '../network/attached-user.js';
import type { InterferedUser } from '../network/interference.js';
import type { Network } from '../network/network.js';
import type { Broadcast, Frame, SlotRecord } from '../network/records.js';
import type { Slot } from '../station/slot.js';
import type { Stages } from '../station/stages.js';
import { OUTAGE_CAUSES, type Terminal } from '../station/users.js';
import { regionOf } from '../world/network.js';
import { onMap, type Region } from '../world/region/region.js';
import type { World } from '../world/world.js';
import type { RunSettings } from './settings.js';

/** The most frames that a run gives. */
const FRAMES = 150;

/** The slots between frames, coprime with the slots in an epoch, or frames would show only the freshest groups. */
function slotsPerFrame({ time }: RunSettings): number {
  const [duration, warmup, epoch, slot] = [time.duration, time.warmup, time.epoch, time.slot].map(toNanoseconds);
  const common = (a: number, b: number): number => (b === 0 ? a : common(b, a % b));
  let step = Math.ceil((duration - warmup) / slot / FRAMES);
  while (common(step, Math.ceil(epoch / slot)) > 1) step++;
  return step;
}

/** Samples the slots once they are sent, for frames and tracks. It changes no figure. */
export class Samples {
  private readonly frameStep: Nanoseconds;
  private readonly region: Region;
  private frameDue: Nanoseconds;
  private tracksDue: Nanoseconds = 0;

  constructor(
    private readonly settings: RunSettings,
    private readonly stages: Stages,
    private readonly network: Network,
    private readonly world: Pick<World, 'redrawn'>,
    private readonly out: Broadcast,
  ) {
    const [slot, warmup] = [settings.time.slot, settings.time.warmup].map(toNanoseconds);
    this.frameStep = slotsPerFrame(settings) * slot;
    this.frameDue = Math.ceil(warmup / slot) * slot;
    this.region = regionOf(settings);
  }

  note(now: Nanoseconds, slot: SlotRecord): void {
    const { out, settings } = this;
    if (now >= this.tracksDue && settings.record.users !== undefined && out.tracks$.observed) {
      const period = toNanoseconds(settings.record.users);
      this.tracksDue = (Math.floor(now / period) + 1) * period;
      this.track(slot.time);
    }
    // A frame shows the slot that is under way at its time, since entries may have slots of different lengths.
    for (const end = now + toNanoseconds(slot.duration); this.frameDue < end; this.frameDue += this.frameStep) {
      // Drops have no order, so the first stands for all.
      if (!this.world.redrawn && out.frames$.observed)
        this.frame({ ...slot, time: toSeconds(this.frameDue), warmup: false });
    }
  }

  private track(time: number): void {
    const sent = this.network.coupling?.sent;
    for (const terminal of this.network.stations.flatMap(({ terminals }) => terminals)) {
      const { channel, path } = terminal;
      const gain = channel < 0 ? null : path.trueGain(channel);
      const row = channel >= 0 ? sent?.onAll([terminal as InterferedUser], 'true') : undefined;
      const interference = this.settings.network && channel >= 0 ? (row?.[channel] ?? 0) : undefined;
      const { id, cell, x, y, channels, power, rate, outage } = this.resultOf(terminal);
      const decodedRate = terminal.station.table.rates[terminal.seat];
      this.out.tracks$.next({
        time,
        id,
        cell,
        x,
        y,
        channel,
        channels,
        gain,
        interference,
        power,
        rate,
        decodedRate,
        outage,
      });
    }
  }

  private frame({ time, warmup, power }: SlotRecord): void {
    const { pceOf } = this.stages.control;
    const users = this.network.stations.flatMap(({ terminals, slot }) => {
      const pces = pceOf && pcesIn(slot, pceOf);
      return terminals.map((terminal) => this.resultOf(terminal, pces?.get(terminal)));
    });
    // A user with recorded gains has no place to be drawn at.
    this.out.frames$.next({ time, warmup, power, users: users.filter(({ x }) => !Number.isNaN(x)) });
  }

  private resultOf(
    { id, seat, channel, channels, handset, path, station }: AttachedUser,
    pce: number = 0,
  ): Frame['users'][number] {
    const { powers, needs, causes } = station.table;
    const [x, y] = onMap(this.region, handset.track.x, handset.track.y);
    const [cell, outage] = [this.settings.network && path.cell, OUTAGE_CAUSES[causes[seat]]];
    return { id, cell, x, y, channel, channels, power: powers[seat], rate: needs[seat], pce, outage };
  }
}

/** Each sent user's PCE in W: what it added to its groups' power. */
function pcesIn({ groups, grants }: Slot, pceOf: NonNullable<Stages['control']['pceOf']>): Map<Terminal, number> {
  const pces = new Map<Terminal, number>();
  for (const group of groups) {
    for (let k = 0; k < group.size; k++) {
      const terminal = grants.terminals[group.members[k]];
      if (group.powers[k] > 0) pces.set(terminal, (pces.get(terminal) ?? 0) + pceOf(group, k));
    }
  }
  return pces;
}

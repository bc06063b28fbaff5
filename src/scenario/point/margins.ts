// A station that plans with no slack fails whenever its CSI is a little off, so such a scenario must state a margin.
import { KeyError, type KeyPath } from '../../common/errors.js';
import { toNanoseconds } from '../../engine/time.js';
import { settingsFor, type RunSettings } from '../../simulation/settings.js';
import { settlesPowers } from '../../simulation/timetable.js';
import type { EntrySettings } from '../../station/settings.js';
import { stagesOf, type Stages } from '../../station/stages.js';
import { cellCount } from '../../world/network.js';
import { fadingModels } from '../../world/radio/fading/models.js';
import { someTraffic } from '../../world/traffic.js';
import type { EntryContext } from './defaults.js';
import { topSpeeds } from './slot.js';

/** Whether power or rate is fitted exactly to the planned gain. A table of discrete rates leaves some slack. */
function leavesNoSlack({ control, adapts, link, outerLoop }: Stages): boolean {
  return !outerLoop && control.margin === undefined && (control.meetsQos ?? (adapts && !link.steps));
}

function gainsChange(settings: RunSettings): boolean {
  const { memory } = fadingModels.build(settings.radio.fading, settings.cell);
  return (
    (memory?.redrawnEvery ?? Infinity) < Infinity ||
    settings.users.some(({ gains }) => gains) ||
    topSpeeds(settings).some((speed) => speed > 0)
  );
}

/** The key of `radio.csi` that makes the known gains differ from the true ones, if any. */
function inexactKey(settings: RunSettings): string | undefined {
  const { slot } = settings.time;
  const { error, delay, period = slot } = settings.radio.csi;
  if (error > 0) return 'error';
  const stale = delay > 0 ? 'delay' : toNanoseconds(slot) % toNanoseconds(period) > 0 ? 'period' : undefined;
  return stale && gainsChange(settings) ? stale : undefined;
}

/** Whether each cell sends each channel the same power in every slot. In the uplink it also matters who sends it. */
function isSteady({ users }: RunSettings, { control, limit }: Stages): boolean {
  return !!control.ignoresMargin && !limit.isPerUser && !someTraffic(users, 'hasPackets');
}

/** Throws a KeyError where an entry needs a `cell.margin`, and the scenario writes none. */
export function checkMargin({ settings: shared, has }: EntryContext, entry: EntrySettings): void {
  if (has.margin) return;
  const settings = settingsFor(shared, entry);
  const stages = stagesOf(settings, entry);
  if (!leavesNoSlack(stages)) return;
  const refuse = (path: KeyPath, cause: string, other: string = ''): never => {
    throw new KeyError(
      path,
      `${cause}, so with no margin up to half of all signals fail; write "cell: { margin: 3 dB }"${other}, or "margin: 0 dB" if that is meant`,
      true,
    );
  };
  const key = inexactKey(settings);
  if (key) refuse(['radio', 'csi', key], 'the station plans on gains that differ from the true ones');
  if (cellCount(settings) > 1 && !settlesPowers(settings, entry.station) && !isSteady(settings, stages))
    refuse(['network'], 'a cell plans on the interference of the last slot', ', or "station: { settle: true }"');
}

// Outer-loop link adaptation, or OLLA (Sampath, Kumar and Holtzman 1997). A user's margin rises by a step at a failure, and falls by
// step x p / (1 - p) at a success, so it comes to rest where the share p of its signals fail.
import type { Warning } from '../common/warnings.js';
import { loneSinr } from '../station/access/access.js';
import { ROUNDING } from '../station/link.js';
import type { Stages } from '../station/stages.js';
import type { Station } from '../station/station.js';
import type { AttachedUser } from './attached-user.js';
import { FailureTally } from './failure-tally.js';

/** Linear. At the link's top rate a user may never fail, and its margin would fall without end. */
const [LEAST, MOST] = [0.1, 1e6];
/** In s. A margin that leaves its user no signal would never move again, so it falls by a step in this time. */
const PATIENCE = 0.1;
/** In s. A user who has data and is not sent is looked at this often, to see whether its margin is the cause. */
const LOOK = 0.01;
/** A newcomer starts at the mean margin, in dB, of about so many of the latest user-slots with a signal. */
const MEMORY = 200;

const OFF_TARGET: Warning =
  'the share of signals that failed is over a fifth off "failures", in all or in one population: users at the top rate cannot fail that often, or margins were still moving, and other figures with them; try a longer time.warmup, a larger "step" for users who stay briefly, or "settle: true" where interference comes and goes [missed-failure-target]';

const SILENCED: Warning =
  'to keep to "failures", margins held some users below the lowest rate of radio.link, where they are hardly sent and so hardly count in that figure; read it with the fifth percentile of throughput, and where interference comes and goes try "settle: true" [silenced-users]';

/** Moves the margins of a run's users. A user keeps its own through a handover. */
export class OuterLoopLinkAdaptation {
  /** The logarithm of a newcomer's. */
  private usual: number = 0;
  /** After the warm-up, in s: the users' time with data, and held below the lowest rate. */
  private readonly seconds: Record<'busy' | 'silenced', number> = { busy: 0, silenced: 0 };
  private readonly tally: FailureTally;

  constructor(
    private readonly loop: NonNullable<Stages['outerLoop']>,
    private readonly stages: Stages,
  ) {
    this.tally = new FailureTally(loop.failures);
  }

  get initialMargin(): number {
    return Math.exp(this.usual);
  }

  /** After a slot of so many s. A user's several signals share one step, as they share its slot in outage. */
  update(station: Station<AttachedUser>, duration: number, counts: boolean): void {
    const { margins, signals, failures, causedFailures, silent } = station.table;
    const [{ failures: wanted, step }, { seconds }] = [this.loop, this];
    for (const terminal of station.terminals) {
      const { seat, account } = terminal;
      if (silent[seat]) continue;
      if (counts) seconds.busy += duration;
      if (signals[seat] > 0) {
        // No margin of its own could have saved a signal that another's failure spoilt.
        const failed = causedFailures[seat] / signals[seat];
        margins[seat] = Math.min(MOST, Math.max(LEAST, margins[seat] * step ** ((failed - wanted) / (1 - wanted))));
        this.usual += (Math.log(margins[seat]) - this.usual) / MEMORY;
        account.unsentFor = 0;
        if (counts) this.tally.add(terminal.population, 1, failures[seat] / signals[seat]);
      } else if ((account.unsentFor += duration) * ROUNDING >= LOOK) this.lookAt(terminal, counts);
    }
  }

  /** It falls in small parts, since a whole step would lead back to the very margin that failed. */
  private lookAt(terminal: AttachedUser, counts: boolean): void {
    const { account, seat, station } = terminal;
    if (this.silences(terminal)) {
      station.table.margins[seat] /= this.loop.step ** (account.unsentFor / PATIENCE);
      if (counts && this.stages.link.steps) this.seconds.silenced += account.unsentFor;
    }
    account.unsentFor = 0;
  }

  /** Whether a margin may be why its user has no signal: it has a channel all the same, or no rate on any, even alone. */
  private silences(terminal: AttachedUser): boolean {
    const { channels, noise, margin, link, access } = this.stages;
    const { table, budget } = terminal.station;
    const own = table.margins[terminal.seat];
    if (own <= 1) return false;
    if (terminal.channels.length > 0) return true;
    if (!link.steps) return false;
    for (let channel = 0; channel < channels; channel++) {
      const snr = (this.stages.powerAlone(terminal, budget) * terminal.plannedGain(channel)) / (noise * margin * own);
      if (link.rateAt(loneSinr(snr, access.distortion)) > 0) return false;
    }
    return true;
  }

  /** Once the run is over. Fewer than 20 expected failures cannot show a miss of a fifth. */
  warnings(): Warning[] {
    const { busy, silenced } = this.seconds;
    const { allowed, failed } = this.tally.all;
    const isOff = this.tally.isMissedTwiceOver || (allowed >= 20 && Math.abs(failed / allowed - 1) > 0.2);
    return [...(isOff ? [OFF_TARGET] : []), ...(silenced > 0.03 * busy ? [SILENCED] : [])];
  }
}

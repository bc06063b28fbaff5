// Outer-loop link adaptation, or OLLA (Sampath, Kumar and Holtzman 1997). A user's margin in dB rises by a step at a
// failure, and falls by step x p / (1 - p) at a success, so it rests where the block error rate (BLER) is p.
import type { Warning } from '../common/warnings.js';
import { loneSinr } from '../station/access/access.js';
import { ROUNDING } from '../station/link/link.js';
import type { Stages } from '../station/stages.js';
import type { Station } from '../station/station.js';
import type { AttachedUser } from './attached-user.js';
import { FailureTally } from './failure-tally.js';
import type { RadioGains } from './radio-gains.js';

/** The bounds of a margin, linear. At the link's top rate a user may never fail, and its margin would fall forever. */
const [LEAST, MOST] = [0.1, 1e6];
/**
 * A margin that leaves its user no signal would never move again, so it falls by one step in this time, in s. That keeps
 * up with a driver's shadowing; much quicker, and the users at the cell's edge would fail too often.
 */
const STEP_DOWN_TIME = 0.03;
/** How often, in s, a user who has data and is not sent is checked, to see whether its margin is the cause. */
const CHECK_TIME = 0.01;
/** A newcomer starts at the mean margin, in dB, over about this many of the latest user-slots with a signal. */
const MEMORY = 200;

const OFF_TARGET: Warning =
  'the share of blocks that failed is over a fifth off "failures", in all or in one population: users at the top rate cannot fail that often, or margins were still moving, and other figures with them; try a longer time.warmup, a larger "step" for users who stay briefly, or "settle: true" where interference comes and goes [missed-failure-target]';

const SILENCED: Warning =
  'to keep to "failures", margins held some users below the lowest rate of radio.link, where they are hardly sent and so hardly count in that figure; read it with the fifth percentile of throughput, and where interference comes and goes try "settle: true" [silenced-users]';

/** Moves the margins of a run's users. A user keeps its margin through a handover. */
export class OuterLoopLinkAdaptation {
  /** The moving mean of ln(margin), from which a newcomer's margin starts. */
  private meanLogMargin: number = 0;
  /** User-seconds after the warm-up: `busy` with data, and `silenced` by a margin below the link's lowest rate. */
  private readonly seconds: Record<'busy' | 'silenced', number> = { busy: 0, silenced: 0 };
  private readonly tally: FailureTally;

  constructor(
    private readonly loop: NonNullable<Stages['outerLoop']>,
    private readonly stages: Stages,
    private readonly radio: Pick<RadioGains, 'gainOf'>,
  ) {
    this.tally = new FailureTally(loop.failures);
  }

  get initialMargin(): number {
    return Math.exp(this.meanLogMargin);
  }

  /** Moves the margins after a slot of `duration` s. A user's blocks share one step. `counts` is false in warm-up. */
  update(station: Station<AttachedUser>, duration: number, counts: boolean): void {
    const { margins, signals, failures, causedFailures, silent } = station.table;
    const [{ failures: wanted, step }, { seconds }] = [this.loop, this];
    for (const terminal of station.terminals) {
      const { seat, account } = terminal;
      if (silent[seat]) continue;
      if (counts) seconds.busy += duration;
      if (signals[seat] > 0) {
        // A failure counts against the user who caused it, since the victim's own margin could not have helped.
        const failed = causedFailures[seat] / signals[seat];
        margins[seat] = Math.min(MOST, Math.max(LEAST, margins[seat] * step ** ((failed - wanted) / (1 - wanted))));
        this.meanLogMargin += (Math.log(margins[seat]) - this.meanLogMargin) / MEMORY;
        account.unsentFor = 0;
        if (counts) this.tally.add(terminal.population, 1, failures[seat] / signals[seat]);
      } else if ((account.unsentFor += duration) * ROUNDING >= CHECK_TIME) this.checkMargin(terminal, counts);
    }
  }

  /** Lowers a margin that silences its user, by part of a step: a whole one would return to the margin that failed. */
  private checkMargin(terminal: AttachedUser, counts: boolean): void {
    const { account, seat, station } = terminal;
    if (this.silences(terminal)) {
      station.table.margins[seat] /= this.loop.step ** (account.unsentFor / STEP_DOWN_TIME);
      if (counts && this.stages.link.steps) this.seconds.silenced += account.unsentFor;
    }
    account.unsentFor = 0;
  }

  /** Whether the margin may be why a user has no signal: it holds a channel, or would get no rate on any even alone. */
  private silences(terminal: AttachedUser): boolean {
    const { channels, noise, margin, link, access } = this.stages;
    const { table, budget } = terminal.station;
    const own = table.margins[terminal.seat];
    if (own <= 1) return false;
    if (terminal.channels.length > 0) return true;
    if (!link.steps) return false;
    const power = this.stages.powerAlone(terminal.maxPower, terminal.path.knownMeanGain, budget);
    for (let channel = 0; channel < channels; channel++) {
      const snr = (power * this.radio.gainOf(terminal, channel, 'planned')) / (noise * margin * own);
      if (link.rateAt(loneSinr(snr, access.distortion)) > 0) return false;
    }
    return true;
  }

  /** The warnings at the end of the run. Fewer than 20 expected failures cannot show a miss of a fifth. */
  warnings(): Warning[] {
    const { busy, silenced } = this.seconds;
    const { allowed, failed } = this.tally.all;
    const isOff = this.tally.isMissedTwiceOver || (allowed >= 20 && Math.abs(failed / allowed - 1) > 0.2);
    return [...(isOff ? [OFF_TARGET] : []), ...(silenced > 0.03 * busy ? [SILENCED] : [])];
  }
}

// The world's radio as the stations' source of gains.
import type { GainSource, GainView, LinkGains, Links } from '../station/gains.js';
import type { AttachedUser } from './attached-user.js';
import type { InterferedUser, Transmissions } from './interference.js';

function servingGain({ path, predictor }: AttachedUser, channel: number, view: GainView): number {
  if (view === 'true') return path.trueGain(channel);
  if (view === 'mean') return path.knownMeanGain;
  return view === 'planned' && predictor ? predictor.plannedGain(channel) : path.knownGain(channel);
}

/** The gains of a cell that has no neighbours. */
export class RadioGains implements GainSource<AttachedUser> {
  writeServing({ terminals, channels }: Links<AttachedUser>, { view, wanted, count, serving }: LinkGains): void {
    for (let k = 0; k < count; k++) {
      const link = wanted[k];
      serving[link] = servingGain(terminals[link], channels[link], view);
    }
  }

  /** One link's effective gain, for a question that is asked outside the slot's passes. */
  gainOf(user: AttachedUser, channel: number, view: GainView): number {
    return servingGain(user, channel, view);
  }
}

/** The gains in a network, which inter-cell interference lowers. No predictor foresees that interference. */
export class InterferedGains extends RadioGains {
  constructor(private readonly sent: Transmissions) {
    super();
  }

  writeInterference({ terminals, channels }: Links<AttachedUser>, gains: LinkGains): void {
    const { view, wanted, count, serving, interference, effective } = gains;
    for (let k = 0; k < count; k++) {
      const link = wanted[k];
      interference[link] = this.interferenceAt(terminals[link], channels[link], view);
      effective[link] = serving[link] * this.sent.gainFactor(interference[link]);
    }
  }

  override gainOf(user: AttachedUser, channel: number, view: GainView): number {
    return servingGain(user, channel, view) * this.sent.gainFactor(this.interferenceAt(user, channel, view));
  }

  private interferenceAt(user: AttachedUser, channel: number, view: GainView): number {
    return this.sent.at(user as InterferedUser, channel, view === 'planned' ? 'known' : view);
  }
}

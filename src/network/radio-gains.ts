// The world's radio as the stations' source of gains.
import { givenGains, type GainSource, type GainView, type LinkGains, type Links } from '../station/gains.js';
import type { AttachedUser } from './attached-user.js';
import type { InterferedUser, Transmissions } from './interference.js';

function plannedGain({ path, predictor }: AttachedUser, channel: number): number {
  return predictor ? predictor.plannedGain(channel) : path.knownGain(channel);
}

function servingGain(user: AttachedUser, channel: number, view: GainView): number {
  if (view === 'planned') return plannedGain(user, channel);
  if (view === 'mean') return user.path.knownMeanGain;
  return view === 'true' ? user.path.trueGain(channel) : user.path.knownGain(channel);
}

/** Every slot reads these two views, so each has a loop of its own, into which V8 can inline the fading. */
function writePlanned({ terminals, channels }: Links<AttachedUser>, { wanted, count, serving }: LinkGains): void {
  for (let k = 0; k < count; k++) serving[wanted[k]] = plannedGain(terminals[wanted[k]], channels[wanted[k]]);
}

function writeTrue({ terminals, channels }: Links<AttachedUser>, { wanted, count, serving }: LinkGains): void {
  for (let k = 0; k < count; k++) serving[wanted[k]] = terminals[wanted[k]].path.trueGain(channels[wanted[k]]);
}

const OTHER_VIEWS = givenGains(servingGain);

/** The gains of a cell that has no neighbours. */
export class RadioGains implements GainSource<AttachedUser> {
  writeServing(links: Links<AttachedUser>, gains: LinkGains): void {
    if (gains.view === 'planned') writePlanned(links, gains);
    else if (gains.view === 'true') writeTrue(links, gains);
    else OTHER_VIEWS.writeServing(links, gains);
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

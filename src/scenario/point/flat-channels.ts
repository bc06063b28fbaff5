// A channel has one gain at a time. One that is wide beside the fading's coherence bandwidth would lose its diversity.
import { KeyError } from '../../common/errors.js';
import type { RunSettings } from '../../simulation/settings.js';
import { fadingModels } from '../../world/radio/fading/models.js';

/** The greatest bandwidth x RMS delay spread of a flat channel. Its two edges' gains then correlate by about 0.3. */
const WIDEST = 0.25;

/** The numbers of parts that divide a bandwidth into round figures. */
const PARTS = [1, 10, 100, 1000].flatMap((decade) => [1, 2, 2.5, 4, 5, 8].map((factor) => decade * factor));

function inKilohertz(hertz: number): string {
  return `${+(hertz / 1e3).toPrecision(12)} kHz`;
}

/** Throws a KeyError where a channel is too wide to be flat under the fading's delay spread. */
export function checkFlatChannels({ cell, radio, users }: RunSettings): void {
  const { channels, channel_bandwidth: bandwidth } = cell;
  const { delaySpread = 0 } = fadingModels.build(radio.fading, cell);
  if (bandwidth * delaySpread <= WIDEST * (1 + 1e-9) || users.every(({ gains }) => gains)) return;
  // Half the limit is offered, since a small outage is still too high at the limit itself.
  const fewest = Math.ceil((2 * bandwidth * delaySpread) / WIDEST);
  const parts = PARTS.find((count) => Number.isInteger(count) && count >= fewest) ?? fewest;
  throw new KeyError(
    ['cell', 'channel_bandwidth'],
    `a channel fades as one, which with a delay spread of ${+(delaySpread * 1e9).toPrecision(6)} ns holds only up to ${inKilohertz(+(WIDEST / delaySpread).toPrecision(3))}; ` +
      `write "cell: { channels: ${channels * parts}, channel_bandwidth: ${inKilohertz(bandwidth / parts)} }", and give out ${parts} at a time, ` +
      `as "{ use: proportional-fair, subband: ${parts} }" or "{ use: take-turns, subband: ${parts} }" does. ` +
      `A qos.rate in bit/s/Hz is over one channel's bandwidth, so multiply it by ${parts}`,
  );
}

// A predictor that takes the fading to be a first-order autoregressive process. It measures how successive reports
// correlate, on all channels together, and lets the last report decay at that rate.
import { definePredictor, type FadingReport } from 'nomasim';

/** The correlation between successive reports, from 0 to 1. A newcomer's first reports are of one instant, and are left out. */
function correlationOf(reports: readonly FadingReport[]): number {
  let [product, power] = [0, 0];
  for (let k = 1; k < reports.length && reports[k].time < reports[k - 1].time; k++) {
    const [newer, older] = [reports[k - 1], reports[k]];
    for (let channel = 0; channel < newer.re.length; channel++) {
      product += newer.re[channel] * older.re[channel] + newer.im[channel] * older.im[channel];
      power += (newer.re[channel] ** 2 + newer.im[channel] ** 2 + older.re[channel] ** 2 + older.im[channel] ** 2) / 2;
    }
  }
  return power > 0 ? Math.max(0, product / power) : 0;
}

export default definePredictor({
  name: 'one-tap',
  description: 'The last report, shrunk by the measured correlation between reports.',
  history: 32,
  create({ period }) {
    // The list is the same until a new report comes.
    let [measured, correlation]: [readonly FadingReport[], number] = [[], 0];
    return (reports, channel, time) => {
      if (reports !== measured) [measured, correlation] = [reports, correlationOf(reports)];
      const [last] = reports;
      const weight = correlation ** ((time - last.time) / period);
      return { re: weight * last.re[channel], im: weight * last.im[channel], variance: 1 - weight ** 2 };
    };
  },
});

import { StreamKey } from '../engine/random.js';
import { toNanoseconds, toSeconds } from '../engine/time.js';
import { withModelsLoaded, type PluginModel } from '../plugins/models.js';
import { predictingFrom } from '../station/predictor/plugin.js';
import { cellSchema } from '../world/cell.js';
import { csiTimingOf, EstimationError, ReportTimes, type ReportFeed } from '../world/radio/csi.js';
import { fadingModels } from '../world/radio/fading/models.js';
import { radioSchema } from '../world/radio/radio.js';
import { findingsOf, sameAnswers, type Check, type Finding } from './trial.js';

/** `speed` is in m/s, and `csi` is as a scenario writes it. */
interface PredictorCase {
  speed: number;
  channels: number;
  csi: object;
}

const CASES: Record<string, PredictorCase> = {
  'a walker': { speed: 1, channels: 8, csi: { delay: '2 ms', error: 0.001 } },
  'a driver with a report every 5 ms': { speed: 30, channels: 8, csi: { delay: '5 ms', period: '5 ms', error: 0.01 } },
  'a still user with exact reports': { speed: 0, channels: 4, csi: {} },
  'one channel': { speed: 4, channels: 1, csi: { delay: '1 ms' } },
};

const TIME = { slot: 1e-3, epoch: 20e-3 };
const SLOTS = 200;

/** What a fresh load of the plug-in plans on in each slot of a user's stay, and forecasts at each epoch. */
async function planned(model: PluginModel, { speed, channels, csi }: PredictorCase): Promise<number[]> {
  const [cell, radio, key] = [cellSchema.parse({ channels }), radioSchema.parse({ csi }), StreamKey.root(1, 0)];
  const [slot, epoch] = [TIME.slot, TIME.epoch].map(toNanoseconds);
  const { delay, period = slot } = csiTimingOf(radio.csi);
  const times = new ReportTimes(0, { period, delay, kept: Infinity });
  const fading = fadingModels.build(radio.fading, cell).forUser(key, false);
  const error = new EstimationError(radio.csi.error, key.child('estimate'));
  let now = 0;
  const feed: ReportFeed = {
    now: () => now,
    newest: () => times.newestAt(now),
    timeOf: (report) => times.timeOf(report),
    read(report, out) {
      const time = times.timeOf(report);
      fading.all({ time, travelled: speed * toSeconds(time) }, out);
      error.blur(report, 0, out);
    },
  };
  const predictor = predictingFrom(await withModelsLoaded(model), feed, () => 1, { cell, radio, time: TIME });
  const [gains, row] = [[] as number[], new Float64Array(channels)];
  for (; now < SLOTS * slot; now += slot) {
    if (now % epoch === 0) predictor.forecast(now, now + epoch - slot, row);
    gains.push(...row, predictor.plannedGain((now / slot) % channels));
  }
  return gains;
}

/** Tries a predictor plug-in on Rayleigh fading, from a user's first report on. */
export function predictorFindings(model: PluginModel): AsyncGenerator<Finding> {
  const [first] = Object.values(CASES);
  return findingsOf([
    ...Object.entries(CASES).map(([title, trial]): Check => [title, () => planned(model, trial)]),
    sameAnswers(
      'the same reports give the same answers',
      'its answers depend on the clock or on chance; never use Math.random',
      () => planned(model, first),
    ),
  ]);
}

import { readResults } from '../../src/campaign/results.js';
import { readManifest } from '../../src/campaign/store/manifest.js';
import { METRICS } from '../../src/metrics/table.js';
import { folderWith } from './files.js';

/**
 * A campaign of one point, stored by hand. `strategies` gives each label's runs by replication: the figures that are
 * not 0, and optionally `stays`, `timing`, `runtime`, `epochs` (lines of epochs.csv) and the slots `missed` by the
 * second population. A null run is not stored. A power in dBm is stored in W too, and the median as that of every slot.
 * Nothing fades, unless `entry` says so.
 */
export function storedCampaign(strategies, point = {}, entry = {}) {
  const files = {};
  const planned = Object.entries(strategies).map(([label, runs], k) => {
    runs.forEach((run, replication) => {
      if (!run) return;
      const {
        stays = 10,
        timing = { wall_ms: 1, solve_ms: 1, epochs: 1 },
        epochs = [],
        runtime,
        missed = 0,
        ...figures
      } = run;
      const folder = `runs/a${k}-${replication}`;
      const watts = (dbm) => (typeof dbm === 'number' ? 10 ** (dbm / 10 - 3) : 0);
      figures.power_mean_w ??= watts(figures.power_mean_dbm);
      files[`${folder}/run.json`] = JSON.stringify({
        summary: { ...Object.fromEntries(METRICS.map((metric) => [metric, 0])), ...figures },
        slots: 100,
        recorded_s: 1,
        // Two populations, so that the stays of a run are a sum.
        populations: [Math.ceil(stays / 2), Math.floor(stays / 2)].map((users, p) => ({
          population: `p${p}`,
          users,
          slots: 100 * users,
          outages: { unassigned: 0, budget: 0, channel: p * missed },
          moves: 0,
          energy: users,
          bits: 0,
        })),
        // No figure reads this, but it makes each replication a world of its own.
        rings: { slots: [], missed: [replication] },
        percentiles_w: [watts(figures.power_median_dbm) || figures.power_mean_w],
        throughput_percentiles_bps: figures.throughput_p5_bps > 1 ? [figures.throughput_p5_bps] : undefined,
        timing,
        runtime,
        sizes: {},
      });
      files[`${folder}/replay.json`] = JSON.stringify({ stretches: [], ids: [], frames: [] });
      files[`${folder}/epochs.csv`] = ['warmup,users,assigned,ideal_power_w,lower_bound_w', ...epochs, ''].join('\n');
    });
    return { label, key: `a${k}`, gives_bound: label === 'optimal', fading: 'none', ...entry };
  });
  const replications = Object.values(strategies)[0].length;
  const manifest = {
    format_version: 1,
    product: 'nomasim',
    version: '1.0.0',
    name: 'by hand',
    sweep: point.values ? [{ path: 'cell.channels' }] : [],
    points: [
      {
        values: [],
        seed: 1,
        replications,
        timed: true,
        budgeted: true,
        warmup_s: 0,
        duration_s: 1,
        radius_m: 500,
        strategies: planned,
        ...point,
      },
    ],
    warnings: [],
    scenario: '',
    portable_scenario: '',
  };
  const folder = folderWith({ ...files, 'manifest.json': JSON.stringify(manifest) });
  return { folder, results: () => readResults(folder, readManifest(folder)) };
}

/** Runs with these mean powers, in mW. A null run is not stored. */
export function milliwatts(...powers) {
  return powers.map((power) => (power === null ? null : { power_mean_w: power / 1000 }));
}

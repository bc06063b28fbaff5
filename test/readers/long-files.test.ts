/** @module-tag slow */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, onTestFinished, test } from 'vitest';
import { Clipper } from '../../src/readers/traces/clipper.js';
import { load } from '../support/runs.js';
import { traceScenario } from '../support/traces.js';
import { range } from '../support/twins.js';

const FIXES = 50_000;

const stamp = (second) => new Date(Date.UTC(2024, 2, 1, 0, 0, second)).toISOString();
const metres = (second) => (100 + 50 * Math.sin(second / 100)).toFixed(3);
const degrees = (second) => (10 + Math.sin(second / 100) / 1000).toFixed(7);
const lines = (line) => range(FIXES).map(line).join('\n');

const FILES = {
  csv: () => `time,id,x,y\n${lines((t) => `${t},a,${metres(t)},0`)}`,
  gpx: () =>
    `<gpx><trk><trkseg>${lines((t) => `<trkpt lat="50" lon="${degrees(t)}"><time>${stamp(t)}</time></trkpt>`)}</trkseg></trk></gpx>`,
  plt: () => `Geolife trajectory\n${lines((t) => `50,${degrees(t)},0,492,${45352 + t / 86400}`)}`,
  ns3: () => lines((t) => `now=+${t}s node=0 pos=${100 + (t % 2)}:0:0 vel=${t % 2 ? -1 : 1}:0:0`),
  fcd: () =>
    `<fcd-export>${lines((t) => `<timestep time="${t}"><vehicle id="a" x="${metres(t)}" y="0"/></timestep>`)}</fcd-export>`,
};

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** The live bytes when a tenth of the fixes have been read, and when all have. */
async function liveBytes(t, format) {
  const { add } = Clipper.prototype;
  onTestFinished(() => void (Clipper.prototype.add = add));
  const live = [];
  let fixes = 0;
  // Not a spy, which would itself keep every fix.
  Clipper.prototype.add = function (sample) {
    add.call(this, sample);
    if (++fixes !== FIXES / 10 && fixes !== FIXES) return;
    collectGarbage();
    live.push(process.memoryUsage().heapUsed);
  };
  await load(traceScenario({ format }), { t });
  return live;
}

test.each(Object.keys(FILES))('ten times as much of a %s file leaves no more in memory', async (format) => {
  const [early, late] = await liveBytes(FILES[format](), format);
  // To keep the fixes, or their text, would take over 2 MB.
  expect(late - early).toBeLessThan(1e6);
});

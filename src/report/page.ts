import { pointTitle } from '../campaign/point-title.js';
import { estimateOf, type PointResults, type Results } from '../campaign/results.js';
import { mainMeasures } from './aim.js';
import { caveats } from './caveats.js';
import { noteMark, notesOnMeasures } from './coverage.js';
import { runWarnings } from '../campaign/run-warnings.js';
import type { Figure } from './figures/figure.js';
import { Html, inlineJson, markup } from './html.js';
import { PAGE_STYLE } from './page-style.js';
import type { Scene } from './replay-data.js';
import { PLAYER } from './replay-player.js';
import { pointVerdict, verdict, versusBaseline } from './verdict.js';
import { CAUSES, counted, heading, plusMinus, powerMeasure } from './wording.js';

/** A figure with its SVG; none if the page has no room for it. */
export interface Drawn extends Figure {
  svg?: string;
}

const MOST_ROWS = 1000;

function table(results: Results, points: PointResults[]): Html {
  const measures = mainMeasures(results);
  const rowsOf = (point: PointResults): Html => markup`
    ${point.values.length > 0 && markup`<tr class="point"><th colspan="${measures.length + 1}">${pointTitle(results.manifest, point.values)}</th></tr>`}
    ${point.strategies.map((strategy) => {
      const cells = measures.map(
        (measure) =>
          markup`<td data-metric="${measure.metric}" data-title="${heading(measure)}">${plusMinus(estimateOf(strategy, measure.metric), measure)}${noteMark(strategy, measure)}</td>`,
      );
      return markup`<tr><th scope="row">${strategy.label}</th>${cells}</tr>`;
    })}`;
  const notes = points.flatMap(({ strategies, values }) =>
    notesOnMeasures(strategies, measures).map((note) =>
      values.length > 0 ? `At ${pointTitle(results.manifest, values)}: ${note}` : note,
    ),
  );
  return markup`<div class="scroll"><table>
    <thead><tr><th>Strategy</th>${measures.map((measure) => markup`<th>${heading(measure)}</th>`)}</tr></thead>
    <tbody>${points.map(rowsOf)}</tbody></table></div>${notes.map((note) => markup`<p class="note">* ${note}</p>`)}
    ${points.length < results.points.length && markup`<p class="note">The first ${points.length} of ${results.points.length} points; summary.csv has them all.</p>`}`;
}

function differences(results: Results, points: PointResults[]): Html {
  const power = powerMeasure(results);
  const list = (point: PointResults, lead: string[]): Html =>
    markup`<ul>${[...lead, ...point.strategies.slice(1).map((strategy) => versusBaseline(strategy, point, power))].map((line) => markup`<li>${line}</li>`)}</ul>`;
  if (results.points.length === 1) return list(points[0], []);
  const each = points.map(
    (point) => markup`<h3>${pointTitle(results.manifest, point.values)}</h3>${list(point, pointVerdict(point, power))}`,
  );
  return markup`<details><summary>The differences at each point</summary>${each}</details>`;
}

function gallery(title: string, figures: Drawn[]): Html | false {
  const figure = ({ name, title: own, caption, svg }: Drawn): Html =>
    markup`<figure id="${name}"><figcaption><h3>${own}</h3><p>${caption}</p></figcaption>${svg ? new Html(svg) : markup`<p>Too large for this page: see figures/${name}.svg.</p>`}</figure>`;
  return figures.length > 0 && markup`<h2>${title}</h2><div class="figures">${figures.map(figure)}</div>`;
}

function replay(scenes: Scene[]): Html | false {
  const panel = (side: string): Html =>
    markup`<div class="panel"><select aria-label="${side} strategy"></select><span class="total"></span><canvas role="img" aria-label="The cell from above"></canvas><p class="about"></p></div>`;
  return (
    scenes.length > 0 &&
    markup`<h2>The cell from above</h2>
    <p class="note">The first replication: one world, grouped by each strategy. Colour and number show the group, size the rate, and a red cross a user in outage.</p>
    <select id="scene" aria-label="Sweep point"></select>
    <div id="transport"><button id="play" type="button">Play</button><input id="time" type="range" min="0" value="0" aria-label="Time"><span id="clock"></span></div>
    <div class="panels">${panel('First')}${panel('Second')}</div>
    <script type="application/json" id="scenes">${inlineJson(scenes)}</script><script>${new Html(PLAYER)}</script>`
  );
}

/** The whole report as one file, which loads nothing else. */
export function pageOf(results: Results, figures: Record<'sweep' | 'point', Drawn[]>, scenes: Scene[]): string {
  const { manifest, points } = results;
  const listed = points.slice(0, Math.ceil(MOST_ROWS / points[0].strategies.length));
  const seeds = [...new Set(points.map(({ seed }) => seed))].join(', ');
  const size = [
    ...(points.length > 1 ? [counted(points.length, 'sweep point')] : []),
    counted(Math.max(...new Set(points.map(({ replications }) => replications))), 'replication'),
    points[0].timed ? `${points[0].duration_s} s of simulated time` : 'one instant',
  ];
  const notes = caveats(results);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>${manifest.name} - nomasim</title><style>${new Html(PAGE_STYLE)}</style></head><body>
<h1>${manifest.name}</h1><p class="note">${size.join(', ')}</p>
<div class="answer">${verdict(results).map((line) => markup`<p>${line}</p>`)}</div>
${[...notes.slice(0, -1), ...[...manifest.warnings, ...runWarnings(results)].map((warning) => `Warning: ${warning}.`)].map((line) => markup`<p class="warning">${line}</p>`)}
${gallery('Over the sweep', figures.sweep)}
${points.length > 1 && markup`<h2>Every point</h2>`}
${table(results, listed)}<p class="note">${mainMeasures(results).includes(CAUSES[0]) && 'Unassigned, budget and channel are the causes of outage. '}${notes.at(-1)}</p>
${differences(results, listed)}
${gallery(points.length > 1 ? `At the first point: ${pointTitle(manifest, points[0].values)}` : 'Plots', figures.point)}
${replay(scenes)}
<footer><h2>Scenario</h2><p>nomasim ${manifest.version}, seed ${seeds}.${figures.sweep.length + figures.point.length > 0 && ' Each plot is also in figures/, as SVG with its data as CSV.'}</p>
<pre>${manifest.portable_scenario.slice(0, 200_000)}</pre></footer></body></html>
`.text;
}

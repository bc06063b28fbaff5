import type { Results } from '../campaign/results.js';
import { runWarnings } from '../campaign/run-warnings.js';
import { pointTitle } from '../scenario/sweep/titles.js';
import { caveats } from './caveats.js';
import { crossingSentences } from './crossings.js';
import type { Figure } from './figures/figure.js';
import { Html, inlineJson, markup } from './html.js';
import { methods, sizeOf } from './methods.js';
import { PAGE_STYLE } from './page-style.js';
import { pageTable } from './page-table.js';
import type { Scene } from './replay-data.js';
import { PLAYER } from './replay-player.js';
import { verdict } from './verdict.js';

/** A figure with its SVG; none if the page has no room for it. */
export interface Drawn extends Figure {
  svg?: string;
}

/** A plot that is higher than wide takes two rows, so that it leaves no hole under its neighbours. */
function isTall(svg: string = ''): boolean {
  const [, width, height] = /viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(svg) ?? [];
  return Number(height) > Number(width);
}

function gallery(title: string, figures: Drawn[]): Html | false {
  const figure = ({ name, title: own, caption, svg }: Drawn): Html =>
    markup`<figure id="${name}"${isTall(svg) && markup` class="tall"`}><figcaption><h3>${own}</h3><p>${caption}</p></figcaption>${svg ? new Html(svg) : markup`<p>Too large for this page: see figures/${name}.svg.</p>`}</figure>`;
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
  const notes = caveats(results);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>${manifest.name} - nomasim</title><style>${new Html(PAGE_STYLE)}</style></head><body>
<h1>${manifest.name}</h1><p class="note">${sizeOf(results)}</p>
<div class="answer">${[...verdict(results), ...crossingSentences(results)].map((line) => markup`<p>${line}</p>`)}</div>
${[...notes.slice(0, -1), ...[...manifest.warnings, ...runWarnings(results)].map((warning) => `Warning: ${warning}.`)].map((line) => markup`<p class="warning">${line}</p>`)}
${gallery('Over the sweep', figures.sweep)}
${points.length > 1 && markup`<h2>Every point</h2>`}
${pageTable(results, notes.at(-1)!)}
${gallery(points.length > 1 ? `At the first point: ${pointTitle(manifest, points[0].values)}` : 'Plots', figures.point)}
${replay(scenes)}
<footer><h2>Methods</h2>${methods(results).map((paragraph) => markup`<p>${paragraph}</p>`)}
${figures.sweep.length + figures.point.length > 0 && markup`<p class="note">Each plot is also in figures/, with its data as CSV.</p>`}
<details><summary>The scenario in full</summary><pre>${manifest.portable_scenario.slice(0, 200_000)}</pre></details></footer></body></html>
`.text;
}

import { sumSimple } from 'simple-statistics';
import type { PointResults, Results } from '../campaign/results.js';
import { runWarnings } from '../campaign/run-warnings.js';
import { counted } from '../common/words.js';
import { isOutage } from '../metrics/table.js';
import { pointTitle } from '../scenario/sweep/titles.js';
import { allStrategies } from './aim.js';
import { caveats } from './caveats.js';
import { crossingSentences } from './crossings.js';
import type { Figure } from './figures/figure.js';
import { uncapitalised } from './figures/key-titles.js';
import type { Gallery } from './figures/list.js';
import { Html, inlineJson, markup } from './html.js';
import { methods, sizeOf } from './methods/methods.js';
import { partsOf, widthsOf } from './numbers.js';
import { PLAYER, type Scene } from './replay.js';
import { asTabled } from './sweep-views.js';
import {
  cellsOf,
  CLEAR_MARK,
  columnsOf,
  inBlocks,
  legendOf,
  someColumns,
  tableNotes,
  type TableColumn,
} from './table.js';
import { verdict } from './verdict.js';
import { directionOf, heading, type Measure } from './wording.js';

const PAGE_STYLE: string = `
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { font: 16px/1.45 system-ui, Helvetica, Arial, sans-serif; color: #1c1c1c; background: #fff; max-width: 1280px; margin: 0 auto; padding: 16px 16px 40px; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; margin: 8px 0 0; }
h2 { font-size: 1.25rem; margin: 32px 0 10px; padding-top: 12px; border-top: 1px solid #ddd; }
h3 { font-size: 1rem; margin: 0; }
.answer { background: #f1f6fa; border-left: 4px solid #0072b2; padding: 4px 16px; margin: 16px 0; }
.warning { background: #fff5e6; border-left: 4px solid #e69f00; padding: 8px 16px; }
.note, figcaption p, .about { color: #555; font-size: 0.875rem; }
.scroll { overflow-x: auto; }
.scroll + .scroll { margin-top: 20px; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 0.875rem; width: 100%; max-width: calc(var(--columns) * 13em + 22em); }
table:has(th:nth-child(10)) { font-size: 0.8rem; }
th, td { padding: 6px; text-align: center; border-bottom: 1px solid #e4e4e4; overflow-wrap: normal; }
td { white-space: pre; }
td span { display: inline-block; text-align: left; }
td span:nth-child(1) { min-width: calc(var(--w) * 1ch + 0.4ch); text-align: right; }
td span:nth-child(2) { min-width: calc(var(--d) * 1ch - 0.4ch); }
td span:nth-child(3) { min-width: calc(var(--r) * 0.85ch); }
td[data-difference], td[data-percent] { background: #f7fafc; color: #555; }
td[data-difference].clear, td[data-percent].clear { color: #005a8c; }
thead th { vertical-align: bottom; }
thead small { display: block; font-weight: normal; color: #555; }
th:first-child { text-align: left; overflow-wrap: anywhere; min-width: 8em; }
tbody th { font-weight: normal; }
tr.point th { background: #f4f4f4; font-weight: 600; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 360px), 1fr)); gap: 0 32px; grid-auto-flow: dense; }
figure { display: flex; flex-direction: column; margin: 0 0 24px; min-width: 0; break-inside: avoid; }
figure.tall { grid-row: span 2; }
figure svg { display: block; max-width: 100%; height: auto; }
figcaption { display: contents; }
figcaption p { order: 1; margin: 4px 0 0; }
.panels { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 320px), 1fr)); gap: 8px 32px; }
.panel { max-width: 540px; min-width: 0; }
.panel canvas { display: block; width: 100%; aspect-ratio: 1; touch-action: pan-y; }
.about { min-height: 4.4em; margin: 4px 0; }
select, button { font: inherit; max-width: 100%; padding: 3px 8px; margin: 0 8px 6px 0; }
#transport { display: flex; align-items: center; gap: 10px; margin-bottom: 10px; }
#play { min-width: 5em; margin: 0; }
#time { flex: 1; min-width: 0; }
#clock { min-width: 7em; white-space: nowrap; font-variant-numeric: tabular-nums; }
footer p { max-width: 80ch; }
summary { cursor: pointer; color: #005a8c; padding: 6px 0; }
details { margin: 8px 0; }
pre { background: #f6f6f6; padding: 12px; font-size: 0.8rem; white-space: pre-wrap; }
@media (max-width: 640px) {
  table:has(th:nth-child(10)) { font-size: 0.875rem; }
  thead { display: none; }
  tr, td, th { display: block; }
  tbody th { font-weight: 600; padding-top: 12px; }
  td { display: flex; padding: 2px 6px; border: 0; }
  td:empty { display: none; }
  td span:nth-child(2) { min-width: 0; }
  td span:nth-child(3) { min-width: 0; }
  td::before { content: attr(data-title); margin-right: auto; white-space: normal; text-align: left; color: #555; }
}
`;

const MOST_ROWS = 1000;
const MOST_OPEN_ROWS = 40;
/** How many plots of each gallery are shown unfolded: one row on a laptop. */
const LEADING_PLOTS = 3;
/** The width of a table's figures, in characters: about as many as fit beside the labels on a laptop. */
const PAGE_CHARACTERS = 150;

/** The parts of a cell get their column's widths from its style, so that decimal points and ± line up. */
function cell(
  text: string,
  { measure, isDifference, inPercent, title, unit }: TableColumn,
  [whole, decimals, rest]: number[],
): Html {
  const name = inPercent ? 'data-percent' : isDifference ? 'data-difference' : 'data-metric';
  const parts = text && partsOf(text).map((part) => markup`<span>${part}</span>`);
  return markup`<td ${name}="${measure.metric}" data-title="${heading({ title, unit })}"${text.includes(CLEAR_MARK) && markup` class="clear"`} style="--w:${whole};--d:${decimals};--r:${rest}">${parts}</td>`;
}

function pageTable(results: Results, columns: TableColumn[]): Html {
  const { manifest } = results;
  const points = results.points.slice(0, Math.ceil(MOST_ROWS / results.points[0].strategies.length));
  const cells = points.map((point) => columns.map((column) => cellsOf(point, column)));
  const widths = columns.map((_, c) => widthsOf(cells.flatMap((ofPoint) => ofPoint[c])));
  const rowsOf = (block: number[], { values, strategies }: PointResults, p: number): Html => markup`
    ${values.length > 0 && markup`<tr class="point"><th colspan="${block.length + 1}">${pointTitle(manifest, values)}</th></tr>`}
    ${strategies.map(({ label }, k) => markup`<tr><th scope="row">${label}</th>${block.map((c) => cell(cells[p][c][k], columns[c], widths[c]))}</tr>`)}`;
  const tableOf = (block: number[]): Html => markup`<div class="scroll"><table style="--columns:${block.length}">
    <thead><tr><th>Strategy</th>${block.map((c) => markup`<th>${columns[c].title} ${columns[c].unit && markup`<small>(${columns[c].unit})</small>`}</th>`)}</tr></thead>
    <tbody>${points.map((point, p) => rowsOf(block, point, p))}</tbody></table></div>`;
  const fits = (block: number[]): boolean =>
    sumSimple(block.map((c) => 2 + Math.max(10, sumSimple(widths[c])))) <= PAGE_CHARACTERS;
  const notes = points.flatMap((point) =>
    tableNotes(point, columns).map((note) =>
      point.values.length > 0 ? `At ${pointTitle(manifest, point.values)}: ${note}` : note,
    ),
  );
  return markup`${inBlocks(columns, fits).map(tableOf)}${notes.map((note) => markup`<p class="note">* ${note}</p>`)}
    ${points.length < results.points.length && markup`<p class="note">The first ${points.length} of ${results.points.length} points; summary.csv has them all.</p>`}`;
}

function foldedAway(summary: string, contents: Html | false): Html | false {
  return contents && markup`<details><summary>${summary}</summary>${contents}</details>`;
}

/** The figures that answer the question, and the others folded away. `footnote` ends the legend. */
function tables(results: Results, footnote: string): Html {
  const [all, rows] = [columnsOf(results), allStrategies(results).length];
  const [lead, rest] = [true, false].map((wanted) => someColumns(all, ({ leads }) => leads === wanted));
  const legend = legendOf(results, lead);
  const more = legendOf(results, all).filter((line) => !legend.includes(line));
  const first = markup`${pageTable(results, lead)}<p class="note">${[...legend, footnote].join(' ')}</p>`;
  const others = rest.length > 0 && markup`${pageTable(results, rest)}<p class="note">${more.join(' ')}</p>`;
  const titles = [...new Set(rest.filter(({ isDifference }) => !isDifference).map(({ measure }) => nameOf(measure)))];
  return markup`${rows > MOST_OPEN_ROWS ? foldedAway(`The table, of ${rows} rows`, first) : first}
    ${foldedAway(`More figures: ${titles.join(', ')}`, others)}`;
}

function nameOf({ metric, title }: Measure): string {
  return isOutage(metric) && metric !== 'outage' ? 'outage by cause' : uncapitalised(title);
}

/** A figure with its SVG; none if the page has no room for it. */
export interface Drawn extends Figure {
  svg?: string;
}

/** A plot that is higher than wide takes two rows, so that it leaves no hole under its neighbours. */
function isTall(svg: string = ''): boolean {
  const [, width, height] = /viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(svg) ?? [];
  return Number(height) > Number(width);
}

/** The first `open` figures, and the others folded away. */
function gallery(title: string, figures: Drawn[], open: number = LEADING_PLOTS): Html | false {
  const figure = ({ name, title: own, caption, svg }: Drawn): Html =>
    markup`<figure id="${name}"${isTall(svg) && markup` class="tall"`}><figcaption><h3>${own}</h3><p>${caption}</p></figcaption>${svg ? new Html(svg) : markup`<p>Too large for this page: see figures/${name}.svg.</p>`}</figure>`;
  const grid = (some: Drawn[]): Html | false =>
    some.length > 0 && markup`<div class="figures">${some.map(figure)}</div>`;
  const more = figures.slice(open);
  const summary = counted(more.length, open > 0 ? 'more plot' : 'plot');
  return (
    figures.length > 0 && markup`<h2>${title}</h2>${grid(figures.slice(0, open))}${foldedAway(summary, grid(more))}`
  );
}

function replay(scenes: Scene[]): Html | false {
  const isNetwork = scenes.some(({ map }) => map);
  const title = `The ${isNetwork ? 'network' : 'cell'} from above`;
  const key = isNetwork
    ? 'Colour shows the cell, a ring a handover since the frame before, any number the channel'
    : 'Colour and number show the group';
  const hasSeveral = scenes.some(({ strategies }) =>
    strategies.some(({ frames }) => frames.some(({ users }) => users.some((user) => user[9]))),
  );
  const panel = (side: string): Html =>
    markup`<div class="panel"><select aria-label="${side} strategy"></select><span class="total"></span><canvas role="img" aria-label="${title}"></canvas><p class="about"></p></div>`;
  return (
    scenes.length > 0 &&
    markup`<h2>${title}</h2>
    <p class="note">The first replication: one world, grouped by each strategy. ${key}, size the rate, and a red cross a user in outage.${hasSeveral && ' A + marks a user with further channels.'}</p>
    <select id="scene" aria-label="Sweep point"></select>
    <div id="transport"><button id="play" type="button">Play</button><input id="time" type="range" min="0" value="0" aria-label="Time"><span id="clock"></span></div>
    <div class="panels">${panel('First')}${panel('Second')}</div>
    <script type="application/json" id="scenes">${inlineJson(scenes)}</script><script>${new Html(PLAYER)}</script>`
  );
}

/** The whole report as one file, which loads nothing else. */
export function pageOf(results: Results, figures: Gallery<Drawn>, scenes: Scene[]): string {
  const { manifest, points } = results;
  const notes = caveats(results);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>${manifest.name} - nomasim</title><style>${new Html(PAGE_STYLE)}</style></head><body>
<h1>${manifest.name}</h1><p class="note">The ${directionOf(points).direction}: ${sizeOf(results)}</p>
<div class="answer">${[...verdict(results), ...crossingSentences(results)].map((line) => markup`<p>${line}</p>`)}</div>
${[...notes.slice(0, -1), ...[...manifest.warnings, ...runWarnings(results)].map((warning) => `Warning: ${warning}`)].map((line) => markup`<p class="warning">${line}</p>`)}
${gallery('Your plots', figures.own, Infinity)}
${figures.parts.map((part) => gallery(figures.parts.length > 1 ? `Over the sweep of ${part.subject}` : 'Over the sweep', part.figures))}
${(points.length > 1 || figures.own.length > 0) && markup`<h2>${points.length > 1 ? 'Every point' : 'Figures'}</h2>`}
${tables(asTabled(results), notes.at(-1)!)}
${points.length > 1 ? gallery(`At the first point: ${pointTitle(manifest, points[0].values)}`, figures.point, 0) : gallery('Plots', figures.point)}
${replay(scenes)}
<footer><h2>Methods</h2>${methods(results).map((paragraph) => markup`<p>${paragraph}</p>`)}
${figures.parts.length + figures.point.length > 0 && markup`<p class="note">Each plot is also in figures/, with its data as CSV.</p>`}
<details><summary>The scenario in full</summary><pre>${manifest.portable_scenario.slice(0, 200_000)}</pre></details></footer></body></html>
`.text;
}

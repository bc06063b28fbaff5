export const PAGE_STYLE: string = `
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
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 0.875rem; width: 100%; }
table:has(th:nth-child(10)) { font-size: 0.8rem; }
th, td { padding: 6px; text-align: center; border-bottom: 1px solid #e4e4e4; overflow-wrap: normal; }
td { white-space: pre; }
td span { display: inline-block; text-align: left; }
td span:nth-child(1) { min-width: calc(var(--w) * 1ch + 0.4ch); text-align: right; }
td span:nth-child(2) { min-width: calc(var(--d) * 1ch - 0.4ch); }
td span:nth-child(3) { min-width: calc(var(--r) * 0.85ch); }
td[data-difference] { background: #f7fafc; color: #555; }
td[data-difference].clear { color: #005a8c; }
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
summary { cursor: pointer; }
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

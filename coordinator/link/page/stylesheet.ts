import { markup } from './markup.js';

/** Blue against orange, which stay apart under the common kinds of colour blindness. */
export const STYLESHEET = markup`
:root {
  color-scheme: light dark;
  --paper: #fff; --panel: #f4f5f7; --rule: #e0e3e8; --ink: #1c2128; --quiet: #5b6470;
  --for: #3470b2; --against: #c8602c; --possible: #9c7400; --neutral: #9aa3af; --mark: #fde8ae;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --paper: #14171c; --panel: #1d2128; --rule: #2d333c; --ink: #e2e6eb; --quiet: #99a3b0;
    --for: #69a3e0; --against: #e58a5a; --possible: #d9b243; --neutral: #626c79; --mark: #5c4813;
  }
}
.for, .match { --colour: var(--for); }
.against { --colour: var(--against); }
.possible { --colour: var(--possible); }
.neutral, .non-match { --colour: var(--neutral); }

* { box-sizing: border-box; }
body {
  max-width: 70rem; margin: 0 auto; padding: 2.5rem 1.5rem 4rem;
  background: var(--paper); color: var(--ink);
  font: 0.875rem/1.5 system-ui, "Segoe UI", "Liberation Sans", sans-serif;
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere;
  -webkit-text-size-adjust: 100%; print-color-adjust: exact;
}
h1 { margin: 0; font-size: 1.5rem; line-height: 1.3; font-weight: 600; }
h1 > span { color: var(--quiet); font-weight: 400; }
h2 { margin: 2.75rem 0 0.5rem; font-size: 1.125rem; font-weight: 600; }
h3 { margin: 1.5rem 0 0.25rem; font-size: inherit; font-weight: 600; }
p { max-width: 50rem; margin: 0.5rem 0; }
code { display: inline-block; font: 0.93em ui-monospace, "Liberation Mono", monospace; }
sub { line-height: 0; }
mark { border-radius: 2px; background: var(--mark); color: inherit; box-shadow: 0 1px var(--possible); }
small, .note, figcaption { color: var(--quiet); font-size: 0.8125rem; font-weight: 400; }
.quiet, .product, .headline { color: var(--quiet); }
.product { margin: 0 0 0.25rem; font-size: 0.75rem; letter-spacing: 0.08em; text-transform: uppercase; }
.caution, .empty { max-width: none; padding: 0.5rem 0.75rem; border-radius: 4px; background: var(--panel); }
.key { white-space: nowrap; }
.key::before {
  content: ""; display: inline-block; width: 0.65em; height: 0.65em; margin-right: 0.35em;
  border-radius: 2px; background: var(--colour);
}
th .key + .key { margin-left: 0.75em; }

.headline { display: grid; grid-template-columns: repeat(4, 1fr); gap: 1rem; margin: 1.5rem 0; }
.headline div { padding-left: 0.75rem; border-left: 2px solid var(--rule); }
.headline dd { margin: 0; }
.figure { color: var(--ink); font-size: 1.625rem; line-height: 1.25; font-weight: 600; }

table { width: 100%; margin: 0.5rem 0; border-collapse: collapse; table-layout: fixed; }
th, td { padding: 0.2rem 0.75rem 0.2rem 0; font-weight: 400; text-align: left; vertical-align: top; }
thead th { border-bottom: 1px solid var(--neutral); color: var(--quiet); font-size: 0.8125rem; }
.ruled tbody tr, .weights tbody { border-bottom: 1px solid var(--rule); }
.number { width: 5.5rem; text-align: right; white-space: nowrap; }
.drawing { position: relative; width: 46%; padding: 0.2rem 0 0.2rem 0.75rem; }
.counts { width: 54%; }
.counts .number { width: 8rem; }

svg { overflow: visible; }
rect { fill: var(--colour); }
text { fill: var(--quiet); font-size: 0.75rem; }
line { shape-rendering: crispEdges; }
.track { position: absolute; top: 0; left: 0.75rem; width: calc(100% - 0.75rem); height: 100%; }
.axis { stroke: var(--neutral); }
.grid { stroke: var(--rule); }
.threshold { stroke: var(--colour); stroke-dasharray: 3 3; }
.label { fill: var(--colour); stroke: var(--paper); stroke-width: 5; paint-order: stroke; font-weight: 600; }
.unscored { fill: var(--panel); }
figure { margin: 1rem 0.5rem 0 3.75rem; }
figcaption { text-align: center; }
.histogram { display: block; width: 100%; }

.weights tbody th { padding-top: 0.45rem; padding-bottom: 0; font-weight: 600; }
.weights th small { margin-left: 0.5em; }
.weights td:first-child { padding-left: 0.75rem; }
.weights .together td:first-child { padding-left: 1.75rem; }
.together { color: var(--quiet); }
.together rect { opacity: 0.45; }

details { border-bottom: 1px solid var(--rule); }
details:first-of-type { margin-top: 1rem; border-top: 1px solid var(--rule); }
summary { display: flex; gap: 0 0.75rem; align-items: baseline; padding: 0.4rem 0.5rem; cursor: pointer; }
summary::-webkit-details-marker { display: none; }
summary::before { content: "+"; flex: 0 0 0.75rem; color: var(--quiet); }
summary:hover, [open] > summary { background: var(--panel); }
[open] > summary::before { content: "−"; }
summary .key { flex: 0 0 4.75rem; }
.ids { flex: 1; }
.ids bdi { display: inline-block; font-weight: 600; }
.score .quiet { display: inline-block; min-width: 9.5rem; text-align: right; }
.pair { margin: 0.25rem 0 1rem; }
.pair tr > :first-child { padding-left: 0.5rem; }
.pair thead th:first-child { width: 14%; }
.pair thead th:nth-child(4) { width: 16%; }
.pair .number { width: 3.75rem; }
.pair .drawing { width: 25%; }
.pair tbody tr + tr { border-top: 1px solid var(--panel); }
.total:last-child > * { font-weight: 600; }
.level small { display: inline-block; }

@media screen and (max-width: 46rem) {
  body { padding: 1.5rem 1rem 3rem; }
  h1 { font-size: 1.25rem; }
  th, td { padding-right: 0.4rem; }
  .headline { grid-template-columns: 1fr 1fr; }
  .counts { width: 100%; }
  .counts .number { width: 6.5rem; }

  .columns tr, .weights tr, .bytes tr, .pair tr { display: grid; }
  .columns tr { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  .columns tbody th { font-weight: 600; }
  .columns thead th { border: 0; }
  .columns thead tr { border-bottom: 1px solid var(--neutral); }
  .weights tr { grid-template-columns: minmax(0, 1fr) 3.75rem 3.75rem 3.25rem; }
  .bytes tr { grid-template-columns: minmax(0, 1fr) 4.75rem 4.75rem; }
  .bytes small { display: block; }
  .pair tr { grid-template-columns: repeat(6, minmax(0, 1fr)); grid-auto-flow: dense; }
  .weights tr > *, .bytes tr > *, .pair tr > *, .pair thead tr > th:nth-child(n) { width: auto; }
  .weights tbody th, .drawing { grid-column: 1 / -1; }
  thead .drawing, .pair thead th:not(:nth-child(2), :nth-child(3)) { display: none; }
  .track { font-size: 0.5rem; }
  td.drawing { height: 0.9rem; }
  .bytes .track, .pair .track { left: 0; width: 100%; }
  .pair tr > :first-child { padding-left: 0; }
  .pair tbody tr + tr { border-top-color: var(--rule); }
  .pair tbody th { grid-column: 1 / 4; color: var(--quiet); }
  .pair .total th { grid-column: 1 / 6; color: inherit; }
  .pair .level { grid-area: 1 / 4 / 2 / 6; }
  .pair .number { grid-area: 1 / 6; }
  .pair .drawing { width: auto; }
  .pair .value, .pair thead th { grid-column: span 3; }

  summary { flex-wrap: wrap; column-gap: 0.5rem; }
  .ids { order: 1; flex: 0 0 100%; padding-left: 1.25rem; }
  .score { flex: 1; font-size: 0.75rem; text-align: right; }
  .score .quiet { min-width: 0; margin-left: 0.5em; }
}

@page { margin: 14mm; }
@media print {
  :root { font-size: 13px; }
  body { max-width: none; padding: 0; }
  h2, h3, h2 + p { break-after: avoid; }
  tr, figure, details, .weights tbody, .bytes, .counts { break-inside: avoid; }
  details::details-content { content-visibility: visible; }
  summary { background: var(--panel); }
  summary::before { display: none; }
}
`;

import { COLOR_STYLE } from "./colors.js";
import { LEAST_SCALE, WIDE_FORMS } from "./drawing.js";

function formsStyle(width: number): string {
  const size = `up-to-${width}`;
  return `@container (width < ${LEAST_SCALE * width}px) { .${size} > .wide { display: none; } .${size} > .narrow { display: block; } }`;
}

export const STYLE = `${COLOR_STYLE}
* { box-sizing: border-box; print-color-adjust: exact; }
body { max-width: 1088px; margin: 0 auto; padding: 24px; color: var(--ink); background: var(--paper);
  font: 14px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 26px; line-height: 1.25; }
h2 { margin: 36px 0 12px; padding-bottom: 4px; border-bottom: 1px solid var(--rule); font-size: 19px; }
h3 { margin: 0 0 4px; font-size: 14px; }
header p { margin: 2px 0; }
header p, figcaption, footer, dt, small { color: var(--faint); }
nav { display: flex; flex-wrap: wrap; gap: 0 18px; margin: 6px 0 16px; }
a, summary { color: var(--link); cursor: pointer; }
footer { margin-top: 36px; padding-top: 8px; border-top: 1px solid var(--rule); }
figcaption, footer, .legend, table, .facts { font-size: 13px; }
details, .table, .note, dl { margin: 12px 0; }
dd { margin: 0; }

.basis { display: inline-block; padding: 0 6px; border-radius: 8px; color: var(--ink); font-size: 11px; font-weight: 500; }
.simulated, .measured { background: var(--green-wash); }
.derived, .published, .second-hand { background: var(--blue-wash); }
.assumed { background: var(--orange-wash); }
.note { padding: 8px 12px; border-left: 3px solid var(--grey); background: var(--wash); }
.warning { border-color: var(--red); background: var(--red-wash); }

.key-figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); gap: 10px; }
.key-figures > div { padding: 10px 12px; border: 1px solid var(--rule); border-radius: 6px; }
.key-figures strong { font-size: 21px; }
.key-figures small { display: block; font-size: 12px; line-height: 1.35; }
.facts { columns: 230px; column-gap: 28px; }
.facts > div { display: flex; justify-content: space-between; gap: 12px; padding: 2px 0;
  border-bottom: 1px solid var(--wash); break-inside: avoid; }
.facts dd { min-width: 0; text-align: right; overflow-wrap: anywhere; }
.side-by-side { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(400px, 100%), 1fr)); gap: 0 40px; }

figure { margin: 16px 0; break-inside: avoid; }
figcaption { margin-top: 6px; }
.legend { display: flex; flex-wrap: wrap; gap: 0 16px; margin: 0 0 8px; padding: 0; list-style: none; }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px;
  box-shadow: 0 0 0 0.5px var(--grey); }
.drawing { overflow-x: auto; }
.forms { container-type: inline-size; }
.forms > .narrow { display: none; }
${WIDE_FORMS.map(formsStyle).join("\n")}
svg { display: block; width: 100%; min-width: var(--least); max-width: var(--width); fill: currentColor;
  font-size: 12px; text-anchor: middle; touch-action: manipulation; -webkit-tap-highlight-color: transparent; }
.narrow > svg { max-width: calc(1.35 * var(--width)); }
svg text { white-space: pre; pointer-events: none; }
.on-wire { stroke: var(--paper); stroke-width: 7; stroke-linejoin: round; paint-order: stroke; }
[data-tip]:focus { outline: none; }
svg .picked { stroke: var(--orange); stroke-width: 5; stroke-opacity: 1; paint-order: stroke; }
svg .pointed:not(.picked) { stroke: var(--ink); stroke-width: 2.5; stroke-opacity: 1; }

/* A shadow marks the edge beyond which there are more columns. */
.table { max-height: 600px; overflow: auto;
  background: linear-gradient(to left, var(--paper) 50%, transparent) right / 40px 100% no-repeat local,
    linear-gradient(to left, var(--grey), transparent) right / 12px 100% no-repeat; }
table { border-spacing: 0; font-variant-numeric: tabular-nums; }
.table table { width: 100%; }
.table th, .table td { padding: 4px 8px; border-bottom: 1px solid var(--rule); text-align: left; }
.table td { vertical-align: top; }
.table th { position: sticky; top: 0; background: var(--wash); vertical-align: top; }
.table .number { text-align: right; }
.table:not(.compact) .number + :not(.number) { padding-left: 24px; }
td.number, .compact td, .compact th { white-space: nowrap; }
.compact table { font-size: 12px; }
.compact th, .compact td { padding: 3px 6px; }
th .basis { display: table; }
th.number .basis { margin-left: auto; }
th button { padding: 0; border: 0; background: none; color: inherit; font: inherit; text-align: inherit; cursor: pointer; }
th[aria-sort="ascending"] button::after { content: " ▲"; }
th[aria-sort="descending"] button::after { content: " ▼"; }
.highlight { background: color-mix(in srgb, var(--blue-wash) 55%, var(--paper)); }
tr[data-key] { cursor: pointer; }
tr.picked { background: var(--orange-wash); }

.command { display: flex; align-items: flex-start; gap: 10px; margin: 12px 0; padding: 10px 12px;
  border: 1px solid var(--rule); border-radius: 6px; background: var(--wash); }
.command pre { flex: 1; min-width: 0; margin: 3px 0; white-space: pre-wrap; overflow-wrap: anywhere; }
.command span { display: inline-block; max-width: 100%; }
.command button { min-width: 72px; padding: 4px 8px; border: 1px solid var(--grey); border-radius: 6px;
  background: var(--paper); color: inherit; font: inherit; cursor: pointer; }

#tip { position: fixed; z-index: 1; width: max-content; max-width: min(420px, 100vw); padding: 8px 10px;
  border: 1px solid var(--grey); border-radius: 6px; background: var(--paper); box-shadow: 0 2px 10px #0003;
  pointer-events: none; overflow-wrap: anywhere; }
#tip table { width: 100%; font-size: 12px; line-height: 1.35; }
#tip small { font-size: 11px; }
#tip caption { font-weight: 600; text-align: left; }
#tip td { padding: 0 10px 0 0; color: var(--faint); vertical-align: top; overflow-wrap: break-word; }
#tip td:nth-child(2) { color: var(--ink); overflow-wrap: anywhere; }

@media (max-width: 760px) {
  body { padding: 14px; }
  h1 { font-size: 21px; }
  .key-figures strong { font-size: 16px; }
  .table:has(th:nth-child(4)) td { white-space: nowrap; }
  .command { flex-direction: column; align-items: stretch; }
}
@media print { .table { background: none; } nav, .command button { display: none; } .table { max-height: none; overflow: visible; } svg { min-width: 0 !important; } }
`;

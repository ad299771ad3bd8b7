/** The cycles around a failure as a timing diagram. Where they do not fit the width, they go on below. */
import {
  type Content,
  drawing,
  fitted,
  folded,
  type Markup,
  markup,
  type Room,
} from "../../../reports/html/kit/index.js";
import { sum } from "../../../rtl-model/support/basics/numbers.js";
import { UNRECORDED, type WaveformRow, type WaveformTable } from "../../../testbench/kit/text-waveform.js";

/** Of the 12 px monospace font. */
const LETTER = 7.3;
const LEAST_COLUMN = 36;
const PADDING = 14;
const TRACE = 16;
const ROW = 22;
/** On a phone a signal's name stands above its trace. */
const LABEL_ABOVE = 15;
const SLOPE = 3;
const MOST_LABEL_SHARE = 0.35;

export const WAVEFORM_STYLE = `
.wave { margin-bottom: 12px; font-family: ui-monospace, Menlo, Consolas, monospace; }
.wave .name { text-anchor: start; }
.wave .count, .wave .unrecorded { fill: var(--faint); }
.wave path { fill: none; stroke: var(--blue); stroke-width: 1.5; }
.wave .grid { stroke: var(--rule); stroke-width: 1; }
.wave .high { fill: var(--blue); fill-opacity: 0.25; stroke: none; }
.wave .failing { fill: var(--red-wash); }
`;

/** Keeps the end, which tells one signal of an instance from another. */
function shortened(text: string, width: number): string {
  const most = Math.floor(width / LETTER);
  return text.length <= most ? text : `…${text.slice(1 - most)}`;
}

/** The columns in as few groups as fit, of about equal size. */
function stripsOf(columns: readonly number[], fits: (strip: readonly number[]) => boolean): number[][] {
  for (let count = 1; count < columns.length; count++) {
    const bound = (k: number): number => Math.round((k * columns.length) / count);
    const strips = Array.from({ length: count }, (_, k) => columns.slice(bound(k), bound(k + 1)));
    if (strips.every(fits)) return strips;
  }
  return columns.map((column) => [column]);
}

interface Span {
  readonly value: string;
  readonly left: number;
  right: number;
}

/** Equal neighbours are one span. `edges` has one more entry than `cells`. */
function spansOf(cells: readonly string[], edges: readonly number[]): Span[] {
  const spans: Span[] = [];
  for (const [k, value] of cells.entries()) {
    if (spans.at(-1)?.value === value) spans.at(-1)!.right = edges[k + 1];
    else spans.push({ value, left: edges[k], right: edges[k + 1] });
  }
  return spans;
}

function label({ value, left, right }: Span, top: number, kind?: string): Markup {
  const text = shortened(value, right - left - 2 * SLOPE);
  return markup`<text x="${(left + right) / 2}" y="${top + 12}"${kind && markup` class="${kind}"`}>${text}</text>`;
}

function trace(spans: readonly Span[], isLevel: boolean, top: number): Content {
  const [middle, bottom] = [top + TRACE / 2, top + TRACE];
  const outline = spans.map(({ value, left, right }, k) => {
    if (value === UNRECORDED) return "";
    const joins = k > 0 && spans[k - 1].value !== UNRECORDED;
    if (isLevel) return `${joins ? "L" : "M"}${left} ${value === "1" ? top : bottom}H${right}`;
    const [from, to] = [left + SLOPE, right - SLOPE];
    return `M${left} ${middle}L${from} ${top}H${to}L${right} ${middle}L${to} ${bottom}H${from}Z`;
  });
  const high = spans.flatMap(({ value, left, right }) =>
    value === "1" ? `M${left} ${top}H${right}V${bottom}H${left}Z` : [],
  );
  return [
    isLevel && high.length > 0 && markup`<path class="high" d="${high.join("")}"/>`,
    markup`<path d="${outline.join("")}"/>`,
    spans.map((span) => (span.value === UNRECORDED ? label(span, top, "unrecorded") : !isLevel && label(span, top))),
  ];
}

function widthOf(texts: readonly string[]): number {
  return Math.ceil(LETTER * Math.max(...texts.map(({ length }) => length))) + PADDING;
}

function draw({ cycles, signals, marked = [] }: WaveformTable, { width, isNarrow }: Room): Content {
  const rows = [...cycles, ...signals];
  const margin = isNarrow ? 1 : Math.min(widthOf(rows.map((row) => row.label)), Math.floor(MOST_LABEL_SHARE * width));
  const room = width - margin - 1;
  const widths = rows[0].cells.map((_, k) => Math.max(LEAST_COLUMN, widthOf(rows.map(({ cells }) => cells[k]))));
  const needOf = (columns: readonly number[]): number => sum(columns.map((column) => widths[column]));
  const fits = (columns: readonly number[]): boolean => needOf(columns) <= room;
  const pitch = isNarrow ? ROW + LABEL_ABOVE : ROW;
  const height = rows.length * pitch;

  const strip = (columns: readonly number[]): Content => {
    const edges = [margin];
    for (const column of columns) edges.push(edges.at(-1)! + Math.floor((widths[column] * room) / needOf(columns)));
    const line = ({ label: name, cells, isLevel = false }: WaveformRow, place: number): Content => {
      const y = (place + 1) * pitch - (ROW + TRACE) / 2;
      const own = columns.map((column) => cells[column]);
      const shown = shortened(name, (isNarrow ? width : margin) - 6);
      return [
        markup`<text class="name" x="${isNarrow ? 4 : 0}" y="${isNarrow ? y - 6 : y + 12}">${shown}</text>`,
        place < cycles.length
          ? own.map((value, k) => label({ value, left: edges[k], right: edges[k + 1] }, y, "count"))
          : trace(spansOf(own, edges), isLevel, y),
      ];
    };
    const shade = (column: number, k: number): Content =>
      marked[column] &&
      markup`<rect class="failing" x="${edges[k]}" width="${edges[k + 1] - edges[k]}" height="${height}"/>`;
    const grid = markup`<path class="grid" d="${edges.map((x) => `M${x} 0v${height}`).join("")}"/>`;
    return markup`<div class="wave">${drawing({ width, height }, [columns.map(shade), grid, rows.map(line)])}</div>`;
  };
  const strips = (columns: readonly number[]): Content => stripsOf(columns, fits).map(strip);
  const all = [...widths.keys()];
  if (!isNarrow || fits(all)) return strips(all);

  // A phone shows the cycles that end in the failure, and the others on request.
  const end = marked.lastIndexOf(true) + 1 || all.length;
  const start = all.find((first) => first === end - 1 || fits(all.slice(first, end)))!;
  return [
    start > 0 && folded("Earlier cycles", strips(all.slice(0, start))),
    strip(all.slice(start, end)),
    end < all.length && folded("Later cycles", strips(all.slice(end))),
  ];
}

export function waveformDrawing(table: WaveformTable): Content {
  return table.cycles[0].cells.length > 0 && fitted((room) => draw(table, room));
}

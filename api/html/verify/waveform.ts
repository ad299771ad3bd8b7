/** The cycles around a failure as a timing diagram. Where they do not fit the width, they go on below. */
import { type Content, drawing, fitted, type Markup, markup, type Room } from "../../../reports/html/kit/index.js";
import { sum } from "../../../rtl-model/support/basics/numbers.js";
import { UNRECORDED, type WaveformRow, type WaveformTable } from "../../../testbench/kit/text-waveform.js";

/** Of the 12 px monospace font. */
const LETTER = 7.3;
const LEAST_COLUMN = 36;
const PADDING = 14;
const TRACE = 16;
const ROW = 22;
/** On a phone a signal's name stands above its trace. */
const LABEL_ABOVE = 13;
const BETWEEN_STRIPS = 14;
const SLOPE = 3;
const MOST_LABEL_SHARE = 0.35;

export const WAVEFORM_STYLE = `
.wave { font-family: ui-monospace, Menlo, Consolas, monospace; }
.wave .name { text-anchor: start; }
.wave .count, .wave .unrecorded { fill: var(--faint); }
.wave path { fill: none; stroke: var(--blue); stroke-width: 1.5; }
.wave .grid { stroke: var(--rule); stroke-width: 1; }
.wave .failing { fill: var(--red-wash); }
`;

/** Keeps the end, which tells one signal of an instance from another. */
function shortened(text: string, width: number): string {
  const most = Math.floor(width / LETTER);
  return text.length <= most ? text : `…${text.slice(1 - most)}`;
}

/** The columns in as few groups as fit, of about equal size. */
function stripsOf(widths: readonly number[], room: number): number[][] {
  const columns = [...widths.keys()];
  for (let size = columns.length; ; size--) {
    const count = Math.ceil(columns.length / size);
    const even = Math.ceil(columns.length / count);
    const strips = Array.from({ length: count }, (_, k) => columns.slice(k * even, (k + 1) * even));
    if (size === 1 || strips.every((strip) => sum(strip.map((column) => widths[column])) <= room)) return strips;
  }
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
  return [
    markup`<path d="${outline.join("")}"/>`,
    spans.map((span) => (span.value === UNRECORDED ? label(span, top, "unrecorded") : !isLevel && label(span, top))),
  ];
}

function draw({ cycles, signals, marked = [] }: WaveformTable, { width, isNarrow }: Room): Markup {
  const rows = [...cycles, ...signals];
  const longest = (texts: readonly string[]): number =>
    Math.ceil(LETTER * Math.max(...texts.map(({ length }) => length)));
  const margin = isNarrow
    ? 1
    : Math.min(longest(rows.map((row) => row.label)) + PADDING, Math.floor(MOST_LABEL_SHARE * width));
  const room = width - margin - 1;
  const widths = rows[0].cells.map((_, k) =>
    Math.max(LEAST_COLUMN, longest(rows.map(({ cells }) => cells[k])) + PADDING),
  );
  const pitch = isNarrow ? ROW + LABEL_ABOVE : ROW;
  const stripHeight = rows.length * pitch;

  const strip = (columns: readonly number[], index: number): Content => {
    const top = index * (stripHeight + BETWEEN_STRIPS);
    const stretch = room / sum(columns.map((column) => widths[column]));
    const edges = [margin];
    for (const column of columns) edges.push(edges.at(-1)! + Math.floor(widths[column] * stretch));
    const line = ({ label: name, cells, isLevel = false }: WaveformRow, place: number): Content => {
      const y = top + (place + 1) * pitch - ROW + (ROW - TRACE) / 2;
      const own = columns.map((column) => cells[column]);
      return [
        markup`<text class="name" x="${isNarrow ? 3 : 0}" y="${isNarrow ? y - 4 : y + 12}">${shortened(name, (isNarrow ? width : margin) - 6)}</text>`,
        place < cycles.length
          ? own.map((value, k) => label({ value, left: edges[k], right: edges[k + 1] }, y, "count"))
          : trace(spansOf(own, edges), isLevel, y),
      ];
    };
    return [
      columns.map(
        (column, k) =>
          marked[column] &&
          markup`<rect class="failing" x="${edges[k]}" y="${top}" width="${edges[k + 1] - edges[k]}" height="${stripHeight}"/>`,
      ),
      markup`<path class="grid" d="${edges.map((x) => `M${x} ${top}v${stripHeight}`).join("")}"/>`,
      rows.map(line),
    ];
  };
  const strips = stripsOf(widths, room);
  const height = strips.length * (stripHeight + BETWEEN_STRIPS) - BETWEEN_STRIPS;
  return drawing({ width, height }, markup`<g class="wave">${strips.map(strip)}</g>`);
}

export function waveformDrawing(table: WaveformTable): Content {
  return table.cycles[0].cells.length > 0 && fitted((room) => draw(table, room));
}

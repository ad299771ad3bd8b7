/** Where the edges of an edge list start, and which columns hold them. */
import { firstFew, show } from "../../../../../rtl-model/support/basics/wording.js";
import { filledWidth, type Row } from "../../tables/delimited-text.js";
import { isNumber } from "../text/rows.js";

const END_HEADING =
  /^(?:source|target|src|dst|dest(?:ination)?|from|to|head|tail|start|end|(?:node|vertex|id)[ _]?[12ab])[ _]?(?:node)?[ _]?(?:id)?$/i;
const WEIGHT_HEADING = /^(?:weights?|w|value|cost|bias)$/i;

interface EdgeColumns {
  /** The last line above the edges, or 0. */
  readonly headingLine: number;
  /** Of the two ends and any weight, where a heading names them. */
  readonly columns?: readonly number[];
  readonly headingWidth?: number;
  readonly warnings: string[];
}

function columnsNamed({ cells }: Row, heading: RegExp): number[] {
  return cells.flatMap((cell, column) => (heading.test(cell) ? [column] : []));
}

export function isEdgeHeading(row: Row): boolean {
  return columnsNamed(row, END_HEADING).length === 2;
}

export function findEdgeColumns(rows: readonly Row[]): EdgeColumns {
  const namesWeights = ({ cells }: Row, at: number): boolean =>
    filledWidth(cells) === 3 && WEIGHT_HEADING.test(cells[2]) && isNumber(rows[at + 1]?.cells[2] ?? "");
  const at = rows.findIndex((row, index) => isEdgeHeading(row) || namesWeights(row, index));
  const heading = rows[at];
  // Further down, such words are the names of nodes.
  if (at >= 0 && rows.slice(0, at).every(({ cells }) => filledWidth(cells) !== filledWidth(heading.cells))) {
    return namedColumns(heading, rows[at + 1]);
  }
  const first = rows.findIndex(({ cells }) => cells.slice(0, 2).some(isNumber));
  const isNumbered = first > 0 && rows.slice(first).every(({ cells }) => cells.slice(0, 2).some(isNumber));
  if (!isNumbered || rows.length <= 2 * first) return { headingLine: 0, warnings: [] };
  const lines = rows.slice(0, first).map((row) => row.line);
  return { headingLine: lines[first - 1], warnings: [`took line ${firstFew(lines)} for a heading, not an edge`] };
}

function namedColumns(heading: Row, firstEdge: Row | undefined): EdgeColumns {
  const ends = isEdgeHeading(heading) ? columnsNamed(heading, END_HEADING) : [0, 1];
  const others = [...heading.cells.keys()].filter((column) => heading.cells[column] !== "" && !ends.includes(column));
  // Under any name, the only other column is the weight if it follows the ends and holds a number.
  const isOnlyOther = others.length === 1 && others[0] === ends[1] + 1 && isNumber(firstEdge?.cells[others[0]] ?? "");
  const weight = isOnlyOther ? others : columnsNamed(heading, WEIGHT_HEADING).slice(0, 1);
  const ignored = others.filter((column) => column !== weight[0]).map((column) => show(heading.cells[column]));
  const warnings = ignored.length > 0 ? [`ignored the column ${firstFew(ignored)}`] : [];
  return {
    headingLine: heading.line,
    headingWidth: filledWidth(heading.cells),
    columns: [...ends, ...weight],
    warnings,
  };
}

import type { Basis } from "../../latency/latency.js";
import { amount } from "../../text/numbers.js";
import { basisLabel } from "./blocks.js";
import { type Content, type Markup, markup } from "./markup.js";

export type Column<Row> = { readonly heading: string; readonly basis?: Basis } & (
  | { readonly text: (row: Row) => Content; readonly sortBy?: (row: Row) => number | null | undefined }
  /** Set flush right and sorted by value. A missing number shows as a dash. */
  | { readonly number: (row: Row) => number | null | undefined; readonly format?: (value: number) => string }
);

export interface TableOptions<Row> {
  /** For many columns: small type, and one line a row. */
  readonly compact?: boolean;
  readonly highlight?: (row: Row) => boolean;
  /** Links a row to the marks whose `tip` has this key: picking one marks them all. */
  readonly key?: (row: Row) => string;
}

/** A long or wide table scrolls under its headings, each of which sorts by its column. */
export function table<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  { compact = false, highlight, key }: TableOptions<Row> = {},
): Markup {
  const heading = (column: Column<Row>): Markup => {
    return markup`<th${"number" in column && markup` class="number"`}><button>${column.heading}</button>${basisLabel(column.basis)}</th>`;
  };
  const line = (row: Row): Markup =>
    markup`<tr${highlight?.(row) && markup` class="highlight"`}${key && markup` data-key="${key(row)}"`}>${columns.map((column) => cell(row, column))}</tr>\n`;
  return markup`<div class="table${compact && " compact"}"><table><thead><tr>${columns.map(heading)}</tr></thead>
<tbody>${rows.map(line)}</tbody></table></div>`;
}

function cell<Row>(row: Row, column: Column<Row>): Markup {
  if ("text" in column) {
    return markup`<td${column.sortBy && markup` data-value="${column.sortBy(row) ?? NaN}"`}>${column.text(row)}</td>`;
  }
  const value = column.number(row) ?? NaN;
  if (Number.isNaN(value)) return markup`<td class="number" data-value="NaN">–</td>`;
  return markup`<td class="number" data-value="${value}">${(column.format ?? amount)(value)}</td>`;
}

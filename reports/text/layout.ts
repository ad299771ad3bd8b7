import { harmless } from "./harmless.js";

/** Lines of a table. Columns are flush left, but for those listed. */
export function alignColumns(rows: readonly (readonly string[])[], flushRight: readonly number[] = []): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    flushRight.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

/** Joins words into lines of at most `width` characters, never splitting one. */
export function wrapWords(words: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Text that may be a user's, wrapped to `width` beside a column that holds its label. */
export function labelledLines(
  label: string,
  text: string,
  labelWidth: number,
  width: number,
  style = (padded: string): string => padded,
): string[] {
  return wrapWords(harmless(text).split(" "), width - labelWidth).map(
    (line, place) => style((place === 0 ? label : "").padEnd(labelWidth)) + line,
  );
}

import { InputError } from "../../../../rtl-model/support/errors.js";
import type { TextFile } from "../decode-text.js";

const PIECE_LENGTH = 32_768;

export interface Row {
  readonly cells: readonly string[];
  /** The line that the row starts on. */
  readonly line: number;
  /** Whether its first cell is in quotes, where the reader tells. */
  readonly quoted?: boolean;
}

/** Visits the rows that are not empty, one at a time, until `visit` returns "stop". It skips `#` comments, unless kept. */
export async function forEachRow(
  { file, text }: TextFile,
  delimiter: string,
  visit: (row: Row) => "stop" | void,
  keepComments = false,
): Promise<void> {
  // Imported here so that a graph file does not wait for it.
  const { default: Papa } = await import("papaparse");
  const hasQuotes = text.includes('"');
  let nextLine = 1;
  let stopped = false;
  // papaparse splits an unquoted text into lines before it gives the first, so it gets a piece at a time.
  for (let start = 0; start < text.length && !stopped;) {
    const lineEnd = hasQuotes ? -1 : text.indexOf("\n", start + PIECE_LENGTH);
    const end = lineEnd < 0 ? text.length : lineEnd;
    let rowStart = start;
    Papa.parse<string[]>(text.slice(start, end), {
      delimiter,
      newline: "\n",
      step: ({ data: cells, errors, meta }, parser) => {
        const line = nextLine++;
        if (errors.length > 0) throw new InputError("a quoted cell is not closed properly", { file, line });
        if (hasQuotes) for (const cell of cells) if (cell.includes("\n")) nextLine += cell.split("\n").length - 1;
        const quoted = hasQuotes && text[rowStart] === '"';
        rowStart = start + meta.cursor;
        if (cells.every(isBlank) || (!keepComments && isComment(cells))) return;
        stopped = visit(quoted ? { cells, line, quoted } : { cells, line }) === "stop";
        if (stopped) parser.abort();
      },
    });
    start = end + 1;
  }
}

export function isBlank(cell: string): boolean {
  return cell.trim() === "";
}

/** Up to the last cell that is not blank. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

/** A spreadsheet's #N/A or ####, and a column headed "#" or "# Date", are not comments. */
function isComment([first]: readonly string[]): boolean {
  return first.startsWith("#") && !/^#(?:n\/a|[a-z/0]+[!?]|#*| ?date)$/i.test(first.trim());
}

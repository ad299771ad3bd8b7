import { basename } from "node:path";
import { firstLines } from "../../../../rtl-model/support/files/lines.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import type { TextFile } from "../decode-text.js";
import { forEachRow, type Row } from "../tables/delimited-text.js";

/** Rows of text cells: a sheet of a workbook, or a text split at one delimiter. */
export interface Grid {
  /** As messages name it. */
  readonly file: string;
  /** The ticker of a table that holds one stock and does not name it. */
  readonly name: string;
  readonly delimiter?: string;
  /** A day number counts from 1904, as some workbooks have it. */
  readonly from1904?: boolean;
  /** The first rows, from which the layout is told. */
  readonly head: readonly Row[];
  /** Visits the rows that are not empty, until `visit` returns "stop". */
  forEachRow(visit: (row: Row) => "stop" | void): Promise<void>;
}

export const HEAD_LINES = 100;

/** The comma and the space come last because they also turn up inside the cells of the others. */
const DELIMITERS = ["\t", ";", "|", ",", " "];

/** "7203.T" for "prices/7203.T.csv.gz". */
export function nameOf(file: string): string {
  return basename(file).replace(/(?<=.)(?:\.(?:csv|tsv|tab|txt|dat|prn|xlsx))?(?:\.gz)?$/i, "");
}

/** The ways to split a text into cells, the likeliest first. */
export async function* textGrids(source: TextFile): AsyncGenerator<Grid> {
  const { file } = source;
  const start = firstLines(source.text, HEAD_LINES);
  for (const delimiter of DELIMITERS.filter((candidate) => start.includes(candidate))) {
    const prepared = (text: string): TextFile => ({ ...source, text: delimiter === " " ? singleSpaced(text) : text });
    yield {
      file,
      name: nameOf(file),
      delimiter,
      head: await wellQuotedRows(prepared(start), delimiter),
      forEachRow: (visit) => forEachRow(prepared(source.text), delimiter, visit),
    };
  }
}

function singleSpaced(text: string): string {
  return text.replace(/ {2,}/g, " ").replace(/^ | $/gm, "");
}

/** Quotes look broken under the wrong delimiter. Under the right one, reading the whole table reports them. */
async function wellQuotedRows(head: TextFile, delimiter: string): Promise<Row[]> {
  const rows: Row[] = [];
  try {
    await forEachRow(head, delimiter, (row) => void rows.push(row));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return rows;
}

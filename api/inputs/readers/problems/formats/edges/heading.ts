/** Whether an edge list starts with a heading. Any two words can be an edge, so the rest of the file has to tell. */
import { firstFew, show } from "../../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../../decode-text.js";
import { filledWidth, type Row } from "../../../tables/delimited-text.js";
import {
  areColumnNumbers,
  endColumns,
  filledCells,
  isEdgeHeading,
  isWord,
  seriesOf,
} from "../../text/heading-words.js";
import { delimiterOf, forEachRecord, isNumber, WHITE_SPACE } from "../../text/rows.js";
import { headingOverIndex, isWeight, WEIGHT_HEADING } from "./columns.js";

interface Guess {
  readonly row: Row;
  /** A likely heading is skipped and a possible one is read as an edge, each with a warning. */
  readonly verdict: "sure" | "likely" | "possible";
}

export interface Heading {
  /** The last row above the edges. */
  readonly row?: Row;
  readonly warnings: string[];
}

export function haveSameCells(row: Row, other: Row): boolean {
  return row.cells[0] === other.cells[0] && String(filledCells(row)) === String(filledCells(other));
}

/** `rows` are the first of the source. */
export async function findHeading(source: TextFile, rows: readonly Row[], header?: boolean): Promise<Heading> {
  if (header === false || rows.length === 0) return { warnings: [] };
  const guess = await guessHeading(source, rows);
  if (guess === undefined) return { row: header ? rows[0] : undefined, warnings: [] };
  const { row, verdict } = guess;
  if (verdict === "sure") return { row, warnings: [] };
  if (header) {
    // A heading whose names have spaces is wider than its table, and the row below it is then an edge.
    const isBelowTitles = rows.slice(0, rows.indexOf(row)).every(({ cells }) => filledWidth(cells) === 1);
    return { row: isBelowTitles || verdict === "likely" ? row : rows[0], warnings: [] };
  }
  const text = show(filledCells(row).join(" "));
  if (verdict === "possible") {
    return { warnings: [`took line ${row.line} for an edge, ${text}; if it is a heading, give --header`] };
  }
  const lines = firstFew(rows.slice(0, rows.indexOf(row) + 1).map(({ line }) => line));
  return { row, warnings: [`took line ${lines} for a heading, ${text}; if it is an edge, give --no-header`] };
}

async function guessHeading(source: TextFile, rows: readonly Row[]): Promise<Guess | undefined> {
  const first = firstOfTable(rows);
  if (headingOverIndex(rows[first], rows.slice(first + 1))) return { row: rows[first], verdict: "sure" };
  const [named, numbered] = [namedRow(rows), rowAboveNumbers(rows)];
  const at = named ?? numbered ?? first;
  const [row, body] = [rows[at], rows.slice(at + 1)];
  const cells = filledCells(row);
  const verdict = areColumnNumbers(cells)
    ? await judgeColumnNumbers(source, row, body)
    : await judgeWords(source, row, body, named !== undefined, at === numbered);
  return verdict && { row, verdict };
}

/** The row with known words, unless it comes after an edge: further down, they are the names of nodes. */
function namedRow(rows: readonly Row[]): number | undefined {
  const namesWeights = ({ cells }: Row, at: number): boolean =>
    filledWidth(cells) === 3 && WEIGHT_HEADING.test(cells[2]) && isNumber(rows[at + 1]?.cells[2] ?? "");
  const at = rows.findIndex((row, index) => isEdgeHeading(row) || namesWeights(row, index));
  const isFirst = at >= 0 && rows.slice(0, at).every(({ cells }) => filledWidth(cells) !== filledWidth(rows[at].cells));
  return isFirst ? at : undefined;
}

/** The last of a few rows of text above numbered nodes. */
function rowAboveNumbers(rows: readonly Row[]): number | undefined {
  const hasNumber = ({ cells }: Row): boolean => cells.slice(0, 2).some(isNumber);
  const first = rows.findIndex(hasNumber);
  return first > 0 && rows.length > 2 * first && rows.slice(first).every(hasNumber) ? first - 1 : undefined;
}

/** The first row that is as wide as most are, or that heads an index; those above may be titles. */
function firstOfTable(rows: readonly Row[]): number {
  const widths = rows.map(({ cells }) => filledWidth(cells));
  const usual = widths.toSorted((a, b) => a - b)[widths.length >> 1];
  return rows.findIndex((row, at) => widths[at] === usual || headingOverIndex(row, rows.slice(at + 1)));
}

async function judgeWords(
  source: TextFile,
  row: Row,
  body: readonly Row[],
  isNamed: boolean,
  isAboveNumbers: boolean,
): Promise<Guess["verdict"] | undefined> {
  const cells = filledCells(row);
  const ends = isEdgeHeading(row) ? endColumns(cells).map((column) => cells[column]) : cells.slice(0, 2);
  const isInSeries = seriesOf(ends);
  const hasWeight = cells.length === 3 && isWeight(cells[2]);
  const namesNumbers = cells.some((cell, column) => column > 1 && isWord(cell) && isWeight(body[0]?.cells[column]));
  if (isNamed && namesNumbers) return "sure";
  if (!isNamed && !isAboveNumbers && (body.length === 0 || hasWeight || ends.length < 2 || !ends.every(isWord))) {
    return undefined;
  }

  const holdsEnd = (other: Row): boolean => other.cells.some((cell) => ends.includes(cell));
  const areNodes = await someRowBelow(source, row, (other) => holdsEnd(other) && !haveSameCells(row, other));
  if (areNodes) {
    if (!isNamed || hasWeight) return undefined;
    if (!/[12ab]$/i.test(ends[0])) return "likely";
    // "node1 node2" above "node2 node3" is an edge like the others, but a CSV file seldom lacks a heading.
    return delimiterOf(source) === WHITE_SPACE ? undefined : "possible";
  }
  if (isInSeries && body.some((other) => other.cells.slice(0, 2).some(isInSeries))) {
    return namesNumbers ? "likely" : hasWeight ? undefined : "possible";
  }
  if (isNamed) return hasWeight ? "likely" : "sure";
  if (isInSeries && namesNumbers) return "sure";
  return isInSeries || namesNumbers || isAboveNumbers ? "likely" : "possible";
}

/** pandas heads unnamed columns "0,1", which is also how many a list of numbered nodes starts. */
async function judgeColumnNumbers(
  source: TextFile,
  row: Row,
  body: readonly Row[],
): Promise<Guess["verdict"] | undefined> {
  if (body.length === 0) return undefined;
  if ([0, 1].some((end) => body.every(({ cells }) => isWord(cells[end] ?? "")))) return "likely";
  // It writes no comment above them.
  if (!/^\s*"?0/.test(source.text)) return undefined;
  if (delimiterOf(source) === WHITE_SPACE) {
    const isJoined = await someRowBelow(source, row, ({ cells }) =>
      cells.slice(0, 2).some((end) => /^[01]$/.test(end)),
    );
    return isJoined ? undefined : "possible";
  }
  const isListedAgain = await someRowBelow(source, row, ({ cells }) => cells[0] === "0" && cells[1] === "1");
  return isListedAgain ? "likely" : "possible";
}

async function someRowBelow(source: TextFile, { line }: Row, holds: (row: Row) => boolean): Promise<boolean> {
  let found = false;
  await forEachRecord(source, (row) => {
    found = row.line > line && holds(row);
    return found ? "stop" : undefined;
  });
  return found;
}

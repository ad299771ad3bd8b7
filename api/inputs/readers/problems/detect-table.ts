/** Tells edge lists, matrices and prices apart, which are all plain tables. */
import { InputError } from "../../../../rtl-model/support/errors.js";
import { firstLines } from "../../../../rtl-model/support/files/lines.js";
import { isSetKind } from "../../problems/problem.js";
import type { TextFile } from "../decode-text.js";
import { filledWidth, type Row } from "../tables/delimited-text.js";
import { namesRowsAsColumns, withoutTitles } from "./formats/dense-matrix.js";
import { areNumberedPairs, headingOverIndex, indexColumns, namesPairAndWeight } from "./formats/edges/columns.js";
import type { ReadOptions } from "./listing.js";
import type { TextFormat } from "./text-readers.js";
import { filledCells, isEdgeHeading, isWord, seriesOf } from "./text/heading-words.js";
import { quoteMarkedNames } from "./text/marked-names.js";
import { delimiterOf, firstRecords, isNumber, SAMPLED_LINES, WHITE_SPACE } from "./text/rows.js";

/** The first rows of the text as a table; none if its quotes are broken. */
export async function sampleTable(source: TextFile, { header }: ReadOptions): Promise<readonly Row[]> {
  // A price table may have a #N/A on each of its many lines.
  const head = firstLines(source.text, 2 * SAMPLED_LINES);
  const { text } = quoteMarkedNames({ ...source, text: head }, header);
  try {
    return withoutTitles(
      await firstRecords(text === head ? source : { ...source, text: text + source.text.slice(head.length) }),
    );
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** A price table has dates, under a heading. */
export function couldBePrices(rows: readonly Row[]): boolean {
  if (rows.length === 0) return true;
  if (namesRowsAsColumns(rows) || isEdgeHeading(rows[0])) return false;
  return rows[0].cells[0] === "" || !rows.every(({ cells }) => cells.every((cell) => cell === "" || isNumber(cell)));
}

/** For a table that holds no prices. */
export function tableFormat(source: TextFile, rows: readonly Row[], options: ReadOptions): TextFormat | undefined {
  if (rows.length === 0) return undefined;
  const indexed = options.header === false ? undefined : indexedPairs(rows);
  if (indexed !== undefined) {
    return isSquare(indexed) && !isNamedList(rows[0], indexed)
      ? smallSquareFormat(source, indexed, options, false)
      : "edge-list";
  }
  if (namesRowsAsColumns(rows)) return "matrix";
  if (rows.some(isEdgeHeading) || hasNamedEnds(rows)) return "edge-list";
  if (rows[0].cells.length <= 4 && areNumberedPairs(rows)) return "edge-list";
  const isNumeric = ({ cells }: Row): boolean => cells.slice(1).some(isNumber);
  const wide = rows.filter(({ cells }) => cells.length > 3);
  if (2 * wide.length > rows.length && wide.some((row) => filledWidth(row.cells) > 3) && wide.some(isNumeric)) {
    return "matrix";
  }
  if (rows.length === 1 && filledWidth(rows[0].cells) === 1) return isNumber(rows[0].cells[0]) ? "matrix" : undefined;

  const body = rows.slice((options.header ?? !isNumeric(rows[0])) ? 1 : 0);
  if (isSquare(body) && !isNamedList(rows[0], body)) {
    return smallSquareFormat(source, body, options, [WHITE_SPACE, "\t"].includes(delimiterOf(source)));
  }
  return 2 * rows.filter(isEdge).length >= rows.length ? "edge-list" : undefined;
}

function isSquare(rows: readonly Row[]): boolean {
  return (
    rows.length > 1 && rows.every((row) => filledWidth(row.cells) === rows.length && filledCells(row).every(isNumber))
  );
}

/** "u,v,w" may also name three variables, but the first two columns of their matrix seldom make distinct pairs. */
function isNamedList(heading: Row, body: readonly Row[]): boolean {
  if (isEdgeHeading(heading)) return true;
  const pairs = body.map(({ cells }) => cells.slice(0, 2).sort().join()).filter((pair) => /^\d+,\d+$/.test(pair));
  return namesPairAndWeight(filledCells(heading).slice(-3)) && new Set(pairs).size === body.length;
}

/** A node is a name or a whole number; a price or a coupling is neither. */
function startsWithNodes({ cells }: Row): boolean {
  return cells.slice(0, 2).every((cell) => !isNumber(cell) || Number.isInteger(Number(cell)));
}

/** The rows below a heading, less their index, if they go on with two nodes. */
function indexedPairs([heading, ...body]: readonly Row[]): Row[] | undefined {
  const names = headingOverIndex(heading, body) ?? filledCells(heading).filter(isWord);
  const first = indexColumns(names, body);
  if (first === 0 || !body.every(({ cells }) => /^\d+(?:\.0+)?$/.test(cells[0]))) return undefined;
  const pairs = body.map(({ cells, line }) => ({ cells: cells.slice(first), line }));
  const width = names.length - first;
  const outgrowsMatrix = body.length > width || body.some(({ cells }) => cells.some(isWord));
  const isList = width <= 3 || (outgrowsMatrix && pairs.every(({ cells }) => cells[0] !== cells[1]));
  return isList && pairs.every(startsWithNodes) ? pairs : undefined;
}

/** "gene1,gene2,score,p" above names. A matrix has numbers from its second column on. */
function hasNamedEnds([heading, ...body]: readonly Row[]): boolean {
  const first = indexColumns(filledCells(heading), body);
  if (body.length === 0 || !seriesOf(heading.cells.slice(first))) return false;
  return body.every(({ cells }) => isWord(cells[first + 1] ?? ""));
}

function isEdge({ cells }: Row): boolean {
  const width = filledWidth(cells);
  return width === 2 || (width === 3 && (isNumber(cells[2]) || cells[2].startsWith("{")));
}

/** Two rows of two numbers, or three of three, can be a matrix or a list. Lists are more often `isSpaced`. */
function smallSquareFormat(
  source: TextFile,
  body: readonly Row[],
  { problem }: ReadOptions,
  isSpaced: boolean,
): TextFormat {
  const values = body.map(({ cells }) => cells.slice(0, body.length).map(Number));
  if (!values.every(([u, v]) => [u, v].every((node) => Number.isInteger(node) && node >= 0))) return "matrix";
  const hasRepeats = new Set(values.map(([u, v]) => String([Math.min(u, v), Math.max(u, v)]))).size < values.length;
  const isCleanList = !hasRepeats && values.every(([u, v]) => u !== v);
  const isShapely = values.every((row, i) => row.every((value, j) => j >= i || value === 0 || value === values[j][i]));
  if (isSpaced) {
    if (isCleanList || !isShapely) return "edge-list";
    if (hasRepeats) return "matrix";
  } else if (!isCleanList || problem === "qubo" || problem === "ising") return "matrix";
  else if (problem !== undefined && isSetKind(problem)) return "edge-list";
  const choice = `this can be a ${body.length} by ${body.length} matrix or a list of ${body.length} pairs`;
  throw new InputError(`${choice}: give --format matrix or --format edge-list`, { file: source.file });
}

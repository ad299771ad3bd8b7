/** Tells the format of a text that is no DIMACS graph. */
import { InputError } from "../../../../rtl-model/support/errors.js";
import { isSetKind } from "../../problems/problem.js";
import { MAX_VARIABLES } from "../../problems/validate.js";
import type { TextFile } from "../decode-text.js";
import { filledWidth, type Row } from "../tables/delimited-text.js";
import { namesRowsAsColumns, withoutTitles } from "./formats/dense-matrix.js";
import { hasVartypeComment } from "./formats/dimod.js";
import { areNumberedPairs, headingOverIndex, indexColumns } from "./formats/edges/columns.js";
import { isKonect } from "./formats/edges/konect.js";
import { hasMatrixMarketBanner, lacksSizes } from "./formats/matrix-market.js";
import { METIS_HEADER, readMetis } from "./formats/metis.js";
import { looksLikeQbsolv } from "./formats/qbsolv.js";
import type { ReadOptions } from "./listing.js";
import type { TextFormat } from "./text-readers.js";
import { filledCells, isEdgeHeading, isWord, seriesOf } from "./text/heading-words.js";
import { LineScanner } from "./text/line-scanner.js";
import { quoteMarkedNames } from "./text/marked-names.js";
import { delimiterOf, firstRecords, isNumber, SAMPLED_LINES, WHITE_SPACE, withoutDelimiters } from "./text/rows.js";

/** For a format that says what it is. */
export function declaredFormat(source: TextFile): TextFormat | undefined {
  if (/^\s*\{/.test(source.text)) return "dimod-json";
  if (looksLikeQbsolv(source)) return "qbsolv";
  if (hasMatrixMarketBanner(source)) return lacksSizes(source) ? "edge-list" : "matrix-market";
  if (isKonect(source)) return "edge-list";
  return hasVartypeComment(source) ? "coo" : undefined;
}

/** For numbers under a line of counts: METIS, G-set, Biq Mac, or Matrix Market less its banner. */
export function countedFormat(text: TextFile): TextFormat | undefined {
  const source = withoutDelimiters(text);
  const scanner = new LineScanner(source);
  if (!scanner.next() || !scanner.isCount(0) || !scanner.isCount(1) || scanner.number(0) === 0) return undefined;
  const [nodes, edges] = [scanner.number(0), scanner.number(1)];
  const couldBeMetis = METIS_HEADER.test(scanner.content);
  if (couldBeMetis && nodes <= MAX_VARIABLES && isExactlyMetis(source, edges)) return "metis";

  const third = scanner.number(2);
  const headerWidth = scanner.width === 3 && /^\p{L}+$/u.test(scanner.field(2)) ? 2 : scanner.width;
  const isWholeThird = /^\d+$/.test(scanner.field(2));
  const widths: number[] = [];
  while (widths.length < SAMPLED_LINES && scanner.next()) widths.push(scanner.width);
  const share = (width: number): number => widths.filter((other) => other === width).length / widths.length;
  const isNarrow = widths.every((width) => width <= 3) || share(3) > 0.8;
  if (headerWidth === 2 && share(3) >= 0.5 && isNarrow) return "biqmac";

  // From here on the first line may as well be an edge, or a row of a matrix, so its counts must fit the rest.
  if (nodes === 1 || edges > nodes * nodes || (share(headerWidth) === 1 && startsWithHeading(source, headerWidth))) {
    return undefined;
  }
  const { lines, lowest, highest } = surveyBody(source);
  if (headerWidth === 3 && nodes === edges && third === lines && highest <= nodes && lines > 3) return "matrix-market";
  if (widths.every((width) => width === headerWidth)) {
    if (headerWidth === 3) {
      const fits = isWholeThird && lines === edges && edges > nodes && lowest >= 1 && highest <= nodes;
      return fits ? "biqmac" : undefined;
    }
    const isCutShort = edges > lines && highest <= nodes;
    const isListedTwice = 2 * edges === lines && lowest >= 1 && highest <= nodes;
    return headerWidth === 2 && (edges === lines || isCutShort || isListedTwice) ? "gset" : undefined;
  }
  if (headerWidth === 2 && share(2) > 0.8) return edges > nodes && highest <= nodes ? "gset" : undefined;
  const isRagged = share(headerWidth) < 0.8 && share(1) + share(headerWidth) < 1;
  const hasLoneNumbers = share(1) > 0 && highest <= nodes;
  return couldBeMetis && ((isRagged && headerWidth < 4) || hasLoneNumbers) ? "metis" : undefined;
}

/** "col1 col2" is no comment, though it starts with c. */
function startsWithHeading(source: TextFile, width: number): boolean {
  const scanner = new LineScanner(source, false);
  return scanner.next() && scanner.width === width && /^c\w/i.test(scanner.field(0));
}

/** That every edge is listed once from each end does not happen by chance. */
function isExactlyMetis(source: TextFile, edges: number): boolean {
  try {
    const { entries } = readMetis(source, {});
    return [edges, edges - entries.diagonalOrigins().length].includes(entries.countOffDiagonal() / 2);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The lines after the first, and the range of their first two fields. */
function surveyBody(source: TextFile): { lines: number; lowest: number; highest: number } {
  const scanner = new LineScanner(source);
  let [lines, lowest, highest] = [0, Infinity, 0];
  for (scanner.next(); scanner.next(); lines++) {
    const [u, v] = [scanner.number(0), scanner.number(Math.min(1, scanner.width - 1))];
    [lowest, highest] = [Math.min(lowest, u, v), Math.max(highest, u, v)];
  }
  return { lines, lowest, highest };
}

/** The first rows of the text as a table; none if its quotes are broken. */
export async function sampleTable(source: TextFile, { header }: ReadOptions): Promise<readonly Row[]> {
  try {
    return withoutTitles(await firstRecords(quoteMarkedNames(source, header)));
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
  const indexed = options.header === false || isEdgeHeading(rows[0]) ? undefined : indexedPairs(rows);
  if (indexed !== undefined) {
    return isSquare(indexed) ? smallSquareFormat(source, indexed, options, false) : "edge-list";
  }
  if (namesRowsAsColumns(rows)) return "matrix";
  if (rows.some(isEdgeHeading) || hasNamedEnds(rows) || (rows[0].cells.length <= 4 && areNumberedPairs(rows))) {
    return "edge-list";
  }
  const isNumeric = ({ cells }: Row): boolean => cells.slice(1).some(isNumber);
  const wide = rows.filter(({ cells }) => cells.length > 3);
  if (2 * wide.length > rows.length && wide.some((row) => filledWidth(row.cells) > 3) && wide.some(isNumeric)) {
    return "matrix";
  }
  if (rows.length === 1 && filledWidth(rows[0].cells) === 1) return isNumber(rows[0].cells[0]) ? "matrix" : undefined;

  const body = rows.slice((options.header ?? !isNumeric(rows[0])) ? 1 : 0);
  if (isSquare(body)) {
    return smallSquareFormat(source, body, options, [WHITE_SPACE, "\t"].includes(delimiterOf(source)));
  }
  return 2 * rows.filter(isEdge).length >= rows.length ? "edge-list" : undefined;
}

function isSquare(rows: readonly Row[]): boolean {
  return (
    rows.length > 1 && rows.every((row) => filledWidth(row.cells) === rows.length && filledCells(row).every(isNumber))
  );
}

/** A node is a name or a whole number; a price or a coupling is neither. */
function startsWithNodes({ cells }: Row): boolean {
  return cells.slice(0, 2).every((cell) => !isNumber(cell) || Number.isInteger(Number(cell)));
}

/** The rows below a heading, less their index, if that leaves two nodes and perhaps a weight. */
function indexedPairs([heading, ...body]: readonly Row[]): Row[] | undefined {
  const names = headingOverIndex(heading, body) ?? filledCells(heading).filter(isWord);
  const first = indexColumns(names, body);
  if (first === 0 || names.length > first + 3 || !body.every(({ cells }) => /^\d+$/.test(cells[0]))) return undefined;
  const pairs = body.map(({ cells, line }) => ({ cells: cells.slice(first), line }));
  return pairs.every(startsWithNodes) ? pairs : undefined;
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

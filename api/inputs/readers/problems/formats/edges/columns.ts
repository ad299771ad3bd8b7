/** Which columns of an edge list hold the two ends and the weight. */
import { firstFew, show } from "../../../../../../rtl-model/support/basics/wording.js";
import { filledWidth, type Row } from "../../../tables/delimited-text.js";
import {
  areColumnNumbers,
  endColumns,
  filledCells,
  isEdgeHeading,
  isUnnamed,
  isWord,
  seriesOf,
  startWithRowNumbers,
} from "../../text/heading-words.js";
import { isNumber } from "../../text/rows.js";

export const WEIGHT_HEADING = /^(?:weights?|w|value|cost|bias)$/i;
const INDEX_HEADING = /^(?:index|idx|no\.?|edge[ _]?(?:id|no\.?)?|row[ _]?(?:id|names?))$/i;

export interface EdgeColumns {
  /** Of the two ends and any weight; without it, they come first. */
  readonly columns?: readonly number[];
  /** The most cells that a row may fill. */
  readonly width?: number;
  readonly warnings: string[];
}

export function isWeight(cell = ""): boolean {
  return isNumber(cell) || cell.startsWith("{");
}

/**
 * The heading's cells, each above its column, if the rows start with an index that it gives no name. R's write.table()
 * and a table printed by pandas leave that cell out; a heading that only omits the weights must not pass for one.
 */
export function headingOverIndex(heading: Row, body: readonly Row[]): readonly string[] | undefined {
  const cells = filledCells(heading);
  const names = cells.slice(cells.findIndex((cell) => !isUnnamed(cell)));
  if (body.length === 0 || names.length < 2 || !(names.every(isWord) || areColumnNumbers(names))) return undefined;
  if (names.length < cells.length) return cells;
  const isOneShort = body.every((row) => filledWidth(row.cells) === cells.length + 1 && /^\d+$/.test(row.cells[0]));
  if (!isOneShort || new Set(body.map((row) => row.cells[0])).size < body.length) return undefined;
  const isOfProgram = /^[VX]1$/.test(names[0]) || areColumnNumbers(names) || body.every((row) => row.quoted);
  return isOfProgram || body.every((row) => !isWeight(row.cells[2])) ? ["", ...cells] : undefined;
}

/** Row numbers, then two names: the third cell is no weight. */
export function areNumberedPairs(rows: readonly Row[]): boolean {
  return rows.length > 1 && startWithRowNumbers(rows) && rows.every(({ cells }) => isWord(cells[2] ?? ""));
}

/** "i,j,value" or "row,col,Q", which name no three variables. */
export function namesPairAndWeight(cells: readonly string[]): boolean {
  if (cells.length !== 3 || !cells.every(isWord)) return false;
  return WEIGHT_HEADING.test(cells[2]) || /^(?:i,j|row,col(?:umn)?),(?!k$)/i.test(cells.join());
}

/** How many columns stand before the ends. */
export function indexColumns(names: readonly string[], body: readonly Row[]): number {
  const unnamed = names.findIndex((name) => !isUnnamed(name));
  if (unnamed > 0) return unnamed;
  if (names.length < 3 || seriesOf(names) || !startWithRowNumbers(body)) return 0;
  return INDEX_HEADING.test(names[0]) || seriesOf(names.slice(1)) || areNumberedPairs(body) ? 1 : 0;
}

export function columnsUnder(heading: Row, body: readonly Row[]): EdgeColumns {
  const names = headingOverIndex(heading, body) ?? filledCells(heading);
  const isNamed = isEdgeHeading({ cells: names });
  // A title says nothing of the columns.
  if (!isNamed && !body.some(({ cells }) => filledWidth(cells) === names.length)) return columnsAlone(body);
  const first = indexColumns(names, body);
  const ends = isNamed ? endColumns(names) : [first, first + 1];
  const others = [...names.keys()].filter((column) => !isUnnamed(names[column]) && !ends.includes(column));
  // Under any name, the only column after the ends is the weight if it holds a number.
  const rest = isNamed ? others : others.filter((column) => column > first);
  const isOnlyOther = rest.length === 1 && rest[0] === ends[1] + 1 && body.some((row) => isWeight(row.cells[rest[0]]));
  const weight = isOnlyOther ? rest : others.filter((column) => WEIGHT_HEADING.test(names[column])).slice(0, 1);
  const ignored = others
    .filter((column) => column !== weight[0] && !INDEX_HEADING.test(names[column]))
    .map((column) => show(names[column]));
  const warnings = ignored.length > 0 ? [`ignored the column ${firstFew(ignored)}`] : [];
  if (!isNamed && first === 0 && !seriesOf(names) && !WEIGHT_HEADING.test(names[2] ?? "")) {
    warnings.push(...indexDoubts(body));
  }
  return { width: names.length, columns: [...ends, ...weight], warnings };
}

/** Where there is no heading. */
export function columnsAlone(rows: readonly Row[]): EdgeColumns {
  const width = filledWidth(rows[0]?.cells ?? []);
  if (areNumberedPairs(rows) && width <= 4) {
    return { width, columns: [1, 2, 3].slice(0, width - 1), warnings: ["took the first column for row numbers"] };
  }
  return { warnings: indexDoubts(rows) };
}

function indexDoubts(rows: readonly Row[]): string[] {
  // A weighted path or ring has such a first column too.
  const steps = rows.filter(({ cells }) => Number(cells[1]) === Number(cells[0]) + 1 || cells[1] === cells[0]);
  const couldBeIndexed =
    rows.length > 3 &&
    startWithRowNumbers(rows) &&
    2 * steps.length < rows.length &&
    rows.every(({ cells }) => /^\d+$/.test(cells[2] ?? "")) &&
    rows.some(({ cells }) => cells[2] !== rows[0].cells[2]);
  const doubt = `took the first column for nodes, though it counts the rows from line ${rows[0]?.line}`;
  return couldBeIndexed ? [`${doubt}; if it is an index, head the columns "index,source,target"`] : [];
}

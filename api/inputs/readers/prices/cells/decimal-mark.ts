import { InputError } from "../../../../../rtl-model/support/errors.js";
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import { DECIMAL_MARKS, type DecimalMark, decimalMarkOf, parseNumber } from "../../tables/numbers.js";
import type { Grid } from "../grid.js";
import type { PriceFileOptions } from "../options.js";

/** The numbers that are to be read. */
interface NumberColumns {
  readonly grid: Grid;
  readonly headerLine: number;
  readonly columns: readonly number[];
  /** Whether each column follows one stock from day to day. */
  readonly areSeries: boolean;
}

/** What a cell says of the mark, given the cell above it. */
type Judge = (cell: string, above: string | undefined, line: number) => DecimalMark | undefined;

/**
 * The first number that only one mark can explain settles it for the whole table. If the prices leave it open, another
 * column may settle it, as a volume of 49,315,300 does, or a step such as that from 987 to 1,002.
 */
export async function findDecimalMark(numbers: NumberColumns, { decimal }: PriceFileOptions): Promise<DecimalMark> {
  if (decimal !== undefined) return DECIMAL_MARKS[decimal];
  const { grid, columns, areSeries } = numbers;
  let doubt: { cell: string; line: number } | undefined;
  const bySpelling: Judge = (cell, _, line) => {
    const mark = decimalMarkOf(cell);
    if (mark !== "either") return mark;
    // Between commas, 1.234 is the ordinary CSV of every program.
    if (!(grid.delimiter === "," && cell.includes("."))) doubt ??= { cell, line };
    return undefined;
  };
  const first = await search(numbers, bySpelling, columns);
  if (first !== undefined || doubt === undefined) return first ?? ".";
  const second =
    (await search(numbers, bySpelling)) ?? (areSeries ? await search(numbers, byStep, columns) : undefined);
  if (second !== undefined) return second;

  const { cell, line } = doubt;
  const meanings = `${parseNumber(cell, ".")} (--decimal point) or ${parseNumber(cell, ",")} (--decimal comma)`;
  const cause = `${show(cell)} is ambiguous: it may be ${meanings}, and no other number settles it`;
  throw new InputError(cause, { file: grid.file, line });
}

/** The wrong mark turns a day's move into a factor of a thousand. */
function byStep(cell: string, above = ""): DecimalMark | undefined {
  const isSmallStep = (mark: DecimalMark): boolean =>
    Math.abs(Math.log2((parseNumber(cell, mark) ?? NaN) / (parseNumber(above, mark) ?? NaN))) < 1;
  const [point, comma] = [isSmallStep("."), isSmallStep(",")];
  if (point === comma) return undefined;
  return point ? "." : ",";
}

async function search(
  { grid, headerLine }: NumberColumns,
  judge: Judge,
  only?: readonly number[],
): Promise<DecimalMark | undefined> {
  let settled: DecimalMark | undefined;
  let above: readonly string[] = [];
  await grid.forEachRow(({ cells, line }) => {
    if (line <= headerLine) return;
    for (const column of only ?? cells.keys()) {
      settled = judge(cells[column] ?? "", above[column], line);
      if (settled !== undefined) return "stop";
    }
    above = cells;
  });
  return settled;
}

/** Why a cell is no positive finite number. */
export function explainValue(cell: string, mark: DecimalMark): string {
  if (parseNumber(cell, mark) !== undefined) return `${show(cell)}, but must be positive and finite, or left empty`;
  if (decimalMarkOf(cell) === undefined) return `${show(cell)}, which is not a number`;
  return `${show(cell)}, but this table's numbers have a decimal ${mark === "." ? "point" : "comma"}`;
}

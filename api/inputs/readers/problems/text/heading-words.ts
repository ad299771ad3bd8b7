/** What the cells of a row say of its being a heading, and those of a column of its being an index. */
import { filledWidth, type Row } from "../../tables/delimited-text.js";
import { parseNumber } from "../../tables/numbers.js";
import { isNumber } from "./rows.js";

const END_HEADING =
  /^(?:source|target|src|dst|dest(?:ination)?|from|to|head|tail|start|end|(?:node|vertex|id)[ _]?[12ab])[ _]?(?:node)?[ _]?(?:id)?$/i;

/** What pandas, R and people write above row numbers that have no name. */
const UNNAMED = /^(?:|#|Unnamed: \d+|\.\.\.1)$/;

const COUNTERPARTS =
  "1/2 0/1 a/b i/j u/v x/y one/two from/to left/right first/second source/target src/dst row/col row/column"
    .split(" ")
    .map((pair) => pair.split("/"))
    .flatMap((pair) => [pair, pair.toReversed()]);

export function isUnnamed(cell: string): boolean {
  return UNNAMED.test(cell);
}

/** Neither a number, nor a word for a missing one, nor a dictionary of NetworkX. */
export function isWord(cell: string): boolean {
  return !isNumber(cell) && parseNumber(cell, ".") === undefined && !cell.startsWith("{");
}

export function filledCells({ cells }: Row): readonly string[] {
  return cells.slice(0, filledWidth(cells));
}

/** The columns under words such as "source" and "target". */
export function endColumns(cells: readonly string[]): number[] {
  return cells.flatMap((cell, column) => (END_HEADING.test(cell) ? [column] : []));
}

export function isEdgeHeading({ cells }: Pick<Row, "cells">): boolean {
  return endColumns(cells).length === 2;
}

/** For counterparts, such as "gene1" and "gene2" or "Stock A" and "Stock B": a test for names of the same series. */
export function seriesOf([first = "", second = ""]: readonly string[]): ((name: string) => boolean) | undefined {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()];
  if (!isWord(a) || !isWord(b)) return undefined;
  for (const [one, other] of COUNTERPARTS) {
    for (let at = a.indexOf(one); at >= 0; at = a.indexOf(one, at + 1)) {
      const [before, after] = [a.slice(0, at), a.slice(at + one.length)];
      // Within a word, one letter for another is chance: "cat" and "cbt".
      if (b !== before + other + after || (/^[a-z]$/.test(one) && /^[a-z]/.test(after))) continue;
      const member = /\d/.test(one) ? /^\d+$/ : /^[ab]$/.test(one) ? /^[a-z]$/ : undefined;
      return (name) => {
        const text = name.toLowerCase();
        const middle = text.slice(before.length, text.length - after.length);
        return before + middle + after === text && member?.test(middle) === true;
      };
    }
  }
  return undefined;
}

/** 0, 1, 2 and so on, or the same from 1. */
export function isCounting(cells: readonly string[]): boolean {
  return ["0", "1"].includes(cells[0]) && cells.every((cell, at) => cell === String(at + Number(cells[0])));
}

export function startWithRowNumbers(rows: readonly Pick<Row, "cells">[]): boolean {
  return isCounting(rows.map(({ cells }) => cells[0]));
}

/** pandas numbers the columns that have no names. */
export function areColumnNumbers(cells: readonly string[]): boolean {
  return cells.length > 1 && cells[0] === "0" && isCounting(cells);
}

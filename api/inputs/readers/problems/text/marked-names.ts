/** Tells names that start with # or % from comments, in edge lists and matrices. */
import { firstFew, show } from "../../../../../rtl-model/support/basics/wording.js";
import { locate } from "../../../../../rtl-model/support/errors.js";
import type { TextFile } from "../../decode-text.js";
import { filledWidth } from "../../tables/delimited-text.js";
import { isEdgeHeading, isWord, seriesOf, startWithRowNumbers } from "./heading-words.js";
import { delimiterOf, ERROR_VALUE, isNumber, SAMPLED_LINES, WHITE_SPACE, WORDS } from "./rows.js";

/** Most comments have a space after the mark, or the mark twice. */
const MARKED = /(?<=^|[ \t,;|])[#%](?=[^\s#%])/gm;

interface Line {
  readonly index: number;
  readonly cells: readonly string[];
}

function isMarked(cell = ""): boolean {
  return /^[#%][^\s#%]/.test(cell) && !ERROR_VALUE.test(cell);
}

function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === WHITE_SPACE) {
    const words = line.match(WORDS) ?? [];
    const comment = words.findIndex((word, at) => /^[#%]/.test(word) && (at > 1 || !isMarked(word)));
    return comment < 0 ? words : words.slice(0, comment);
  }
  const cells = line.replace(/"[^"]*"/g, (quoted) => quoted.slice(1, -1).replaceAll(delimiter, "_")).split(delimiter);
  return cells.slice(0, filledWidth(cells)).map((cell) => cell.trim());
}

function isHeading(cells: readonly string[]): boolean {
  return isEdgeHeading({ cells }) || seriesOf(cells) !== undefined;
}

/**
 * Puts such names in quotes, which keep them from being comments. A line that starts with a mark and has the shape of
 * the other rows is data if the file has marked names where no comment starts, or if it stands under a CSV heading.
 * The warnings of the result are about the lines of that shape which the file does not settle.
 */
export function quoteMarkedNames(source: TextFile, header?: boolean): TextFile {
  const { file, text } = source;
  if (text.search(MARKED) < 0 && !/^\s*#\t/.test(text)) return { ...source, warnings: [] };
  const delimiter = delimiterOf(/^[ \t]*[^\s#%]/m.test(text) ? source : { ...source, text: text.replace(MARKED, "_") });
  const isDelimited = delimiter !== WHITE_SPACE;
  const lines = text.split("\n");
  const [plain, marked]: Line[][] = [[], []];
  for (const [index, line] of lines.entries()) {
    const hasMark = /[#%]/.test(line);
    if (!hasMark && plain.length >= SAMPLED_LINES) continue;
    const cells = cellsOf(line, delimiter);
    if (cells.length < 2) continue;
    if (!/^\s*[#%]/.test(line) && !/^[#%]\s/.test(cells[0]) && plain.length < SAMPLED_LINES) {
      plain.push({ index, cells });
    }
    if (hasMark && (cells.some(isMarked) || cells[0] === "#")) marked.push({ index, cells });
  }
  const model = (plain.at(-1) ?? marked.at(-1))?.cells ?? [];
  const shaped = marked.filter(
    ({ cells }) =>
      cells.length === model.length &&
      !/^[#%]\s/.test(cells[0]) &&
      (!isNumber(model[2] ?? "") || !isWord(cells[2]) || cells[0] === "#"),
  );
  const body = plain.slice(plain.length > 1 ? 1 : 0);
  const isNumbered =
    body.length > 0 &&
    body.every(
      ({ cells }) =>
        cells.slice(0, 2).some(isNumber) && !cells.slice(0, 2).some((cell) => isWord(cell) && !isMarked(cell)),
    );
  const top = plain[0];
  const hasHeading = top !== undefined && (header ?? isHeading(top.cells));
  // Among numbers, "7 #lonely" is a node and a comment.
  const witnesses = isDelimited ? [...plain, ...shaped] : isNumbered ? [] : shaped;
  const inner = new Set(witnesses.flatMap(({ cells }) => (cells[0] === "#" ? [] : cells.slice(1).filter(isMarked))));
  const marks = new Set([...inner].map((name) => name[0]));

  const [taken, skipped]: Line[][] = [[], []];
  for (const line of shaped) {
    const { index, cells } = line;
    const isAbove = top === undefined || index < top.index;
    let isData: boolean;
    if (cells[0] === "#") {
      isData = isAbove && cells.slice(1).every(isWord) && startWithRowNumbers(plain);
    } else if (inner.has(cells[0]) || inner.has(cells[1])) {
      isData = true;
      if (!isDelimited) taken.push(line);
    } else if (!/^\s*[#%]/.test(lines[index])) {
      continue;
    } else if (
      isAbove &&
      (isNumbered || isHeading([cells[0].slice(1), ...cells.slice(1)]) || (top && isEdgeHeading(top)))
    ) {
      continue;
    } else {
      isData = marks.has(cells[0][0]) || (isDelimited && hasHeading && !isAbove && !isNumbered);
      if (isData && !(isDelimited && marks.has(cells[0][0]))) taken.push(line);
      if (!isData && (isDelimited || !isNumbered)) skipped.push(line);
    }
    if (!isData) continue;
    lines[index] = isDelimited
      ? lines[index].replace(
          new RegExp(`^ *([#%][^${delimiter}]*)`),
          (_, name: string) => `"${name.replaceAll('"', '""')}"`,
        )
      : lines[index].replace(WORDS, (word) =>
          cells.slice(0, 2).includes(word) && isMarked(word) ? `"${word}"` : word,
        );
  }

  const where = (some: readonly Line[]): string => `line ${firstFew(some.map(({ index }) => index + 1))}`;
  const name = ([{ cells }]: readonly Line[]): string => show(cells.find(isMarked));
  const warnings = [
    taken.length > 0 &&
      `took ${where(taken)} for data, with the name ${name(taken)}; a comment needs a space after its mark`,
    skipped.length > 0 &&
      `took ${where(skipped)} for a comment; if ${name(skipped)} is a name, put it in double quotes`,
  ].flatMap((warning) => (warning ? [locate(warning, { file })] : []));
  return { file, text: lines.join("\n"), warnings };
}

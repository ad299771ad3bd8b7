/** Tells names that start with # or % from comments, in edge lists and matrices. */
import { firstFew, show } from "../../../../../rtl-model/support/basics/wording.js";
import { locate } from "../../../../../rtl-model/support/errors.js";
import { firstLines } from "../../../../../rtl-model/support/files/lines.js";
import type { TextFile } from "../../decode-text.js";
import { filledWidth } from "../../tables/delimited-text.js";
import { isEdgeHeading, isWord, seriesOf, startWithRowNumbers } from "./heading-words.js";
import { delimiterOf, ERROR_VALUE, isNumber, SAMPLED_LINES, WHITE_SPACE, WORDS } from "./rows.js";

/** Most comments have a space after the mark. */
const TIGHT_MARK = /^[#%]+[^\s#%]/;
const OPENING_MARK = /^\s*[#%]/;

interface Line {
  readonly index: number;
  readonly cells: readonly string[];
  /** Whether a mark comes first, so that the line is a comment as it stands. */
  readonly isHidden: boolean;
}

/** What the rest of the file shows. */
interface Evidence {
  readonly isDelimited: boolean;
  /** The first lines that no mark opens. */
  readonly plain: readonly Line[];
  readonly hasHeading: boolean;
  readonly isNumbered: boolean;
  /** The marked names that stand where no comment starts. */
  readonly names: ReadonlySet<string>;
  readonly marks: ReadonlySet<string>;
}

/** The likely ones get a warning. */
type Verdict = "data" | "likely data" | "likely comment" | "comment";

function isMarked(cell: string): boolean {
  return OPENING_MARK.test(cell) && !ERROR_VALUE.test(cell);
}

function isHeading(cells: readonly string[]): boolean {
  return isEdgeHeading({ cells }) || seriesOf(cells) !== undefined;
}

/** Puts such names in quotes, which keep them from being comments. The result's warnings are about this alone. */
export function quoteMarkedNames(source: TextFile, header?: boolean): TextFile {
  const { file, text } = source;
  const lastMark = Math.max(text.lastIndexOf("#"), text.lastIndexOf("%"));
  if (lastMark < 0) return { ...source, warnings: [] };
  // Most files have marks only at the top, and may have millions of lines below.
  const end = lastMark + firstLines(text.slice(lastMark), SAMPLED_LINES).length;
  const lines = text.slice(0, end).split("\n");
  const delimiter = delimiterWithMarks(source);
  const { plain, shaped } = sortLines(lines, delimiter);
  const evidence = weigh(plain, shaped, delimiter !== WHITE_SPACE, header);

  const found: Record<Verdict, Line[]> = { data: [], "likely data": [], "likely comment": [], comment: [] };
  for (const line of shaped) found[judge(line, evidence)].push(line);
  const [taken, skipped] = [found["likely data"], found["likely comment"]];
  for (const { index, cells } of [...found.data, ...taken]) lines[index] = quoted(lines[index], cells, delimiter);

  const where = (some: readonly Line[]): string => `took line ${firstFew(some.map(({ index }) => index + 1))}`;
  const name = ([{ cells }]: readonly Line[]): string => show(cells.find(isMarked));
  const warnings: string[] = [];
  if (taken.length > 0) {
    warnings.push(`${where(taken)} for data, with the name ${name(taken)}; a comment needs a space after its mark`);
  }
  if (skipped.length > 0) {
    warnings.push(`${where(skipped)} for a comment; if ${name(skipped)} is a name, put it in double quotes`);
  }
  return {
    file,
    text: lines.join("\n") + text.slice(end),
    warnings: warnings.map((warning) => locate(warning, { file })),
  };
}

/** The marked lines may be most of the file, or all of it. */
function delimiterWithMarks(source: TextFile): string {
  const head = source.text.slice(0, 2 ** 16);
  const withMarks = delimiterOf({ ...source, text: head.replace(/^[#%]+(?=[^\s#%])/gm, "_") });
  const unmarked = head.match(/^[ \t]*[^\s#%].*/gm);
  const isShown = unmarked === null || (withMarks !== WHITE_SPACE && unmarked.some((line) => line.includes(withMarks)));
  return isShown ? withMarks : delimiterOf(source);
}

/** None for prose, which has a space after a comma too. */
function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === WHITE_SPACE) {
    const words = line.match(WORDS) ?? [];
    const comment = words.findIndex((word, at) => OPENING_MARK.test(word) && (at > 1 || !TIGHT_MARK.test(word)));
    return comment < 0 ? words : words.slice(0, comment);
  }
  if (/^\s*[#%]+ /.test(line) && line.includes(`${delimiter} `)) return [];
  const cells = line.replace(/"[^"]*"/g, (cell) => cell.slice(1, -1).replaceAll(delimiter, "_")).split(delimiter);
  return cells.slice(0, filledWidth(cells)).map((cell) => cell.trim());
}

/** The first plain lines, and the lines with a marked cell that have their shape. */
function sortLines(lines: readonly string[], delimiter: string): { plain: Line[]; shaped: Line[] } {
  const [plain, marked]: Line[][] = [[], []];
  for (const [index, text] of lines.entries()) {
    if (plain.length >= SAMPLED_LINES && !/[#%]/.test(text)) continue;
    const line = { index, cells: cellsOf(text, delimiter), isHidden: OPENING_MARK.test(text) };
    if (line.cells.length < 2) continue;
    if (!line.isHidden && plain.length < SAMPLED_LINES) plain.push(line);
    if (line.cells.some(isMarked)) marked.push(line);
  }
  const model = (plain.at(-1) ?? marked.at(-1))?.cells ?? [];
  const fitsWeight = (cells: readonly string[]): boolean =>
    !isNumber(model[2] ?? "") || !isWord(cells[2]) || cells[0] === "#";
  return { plain, shaped: marked.filter(({ cells }) => cells.length === model.length && fitsWeight(cells)) };
}

function weigh(plain: readonly Line[], shaped: readonly Line[], isDelimited: boolean, header?: boolean): Evidence {
  const ends = plain
    .slice(plain.length > 1 ? 1 : 0)
    .map(({ cells }) => cells.slice(0, 2).filter((cell) => !isMarked(cell)));
  const isNumbered = ends.length > 0 && ends.every((pair) => pair.length > 0 && pair.every(isNumber));
  // Among numbers, "7 #lonely" is a node and a comment.
  const witnesses = isDelimited ? [...plain.slice(0, 1), ...shaped] : isNumbered ? [] : shaped;
  const names = new Set(witnesses.flatMap(({ cells }) => cells.slice(1).filter(isMarked)));
  const marks = new Set([...names].map((name) => name[0]));
  const top = plain[0]?.cells;
  // Where every other line is marked, the first is what heads them.
  const hasHeading = top !== undefined && (header ?? (isHeading(top) || (plain.length === 1 && top.every(isWord))));
  return { isDelimited, plain, hasHeading, isNumbered, names, marks };
}

function judge({ index, cells, isHidden }: Line, evidence: Evidence): Verdict {
  const { isDelimited, plain, hasHeading, isNumbered, names, marks } = evidence;
  const [first, ...rest] = cells;
  const isAbove = plain.length === 0 || index < plain[0].index;
  const seen = isDelimited ? "data" : "likely data";
  if (names.has(first) || names.has(rest[0])) return seen;
  if (!isHidden) return isDelimited ? "data" : "comment";
  if (isAbove) {
    // A column of row numbers is often headed "#".
    if (first === "#" && rest.every(isWord) && startWithRowNumbers(plain)) return "data";
    const isOldHeading = isHeading([first.slice(1), ...rest]) || (plain.length > 0 && isEdgeHeading(plain[0]));
    if (isNumbered || isOldHeading || !TIGHT_MARK.test(first)) return "comment";
  }
  if (/^[#%]+\s/.test(first)) return "likely comment";
  if (marks.has(first[0])) return seen;
  if (isNumbered) return isDelimited ? "likely comment" : "comment";
  return isDelimited && hasHeading && !isAbove ? "likely data" : "likely comment";
}

function quoted(line: string, cells: readonly string[], delimiter: string): string {
  if (delimiter === WHITE_SPACE) {
    return line.replace(WORDS, (word) => (cells.slice(0, 2).includes(word) && isMarked(word) ? `"${word}"` : word));
  }
  return line.replace(new RegExp(`^ *([#%][^${delimiter}]*)`), (_, name: string) => `"${name.replaceAll('"', '""')}"`);
}

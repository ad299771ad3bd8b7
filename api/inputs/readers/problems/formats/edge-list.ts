/** One edge on each line, `u v` or `u v weight`, where nodes are numbers or names. */
import { lineAt } from "../../../../../rtl-model/support/files/lines.js";
import { InputError, locate } from "../../../../../rtl-model/support/errors.js";
import { Entries } from "../../../problems/input/entries.js";
import { checkVariableCount } from "../../../problems/validate.js";
import { count, firstFew, show } from "../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../decode-text.js";
import { filledWidth } from "../../tables/delimited-text.js";
import type { Listing, NamedPairs, ReadOptions } from "../listing.js";
import { parseDecimal } from "../text/line-scanner.js";
import { firstRecords, forEachRecord, isNumber, weightReader } from "../text/rows.js";
import { isWord } from "../text/heading-words.js";
import { quoteMarkedNames } from "../text/marked-names.js";
import { columnsAlone, columnsUnder } from "./edges/columns.js";
import { findHeading, haveSameCells } from "./edges/heading.js";
import { isKonect, readKonect } from "./edges/konect.js";

const WHOLE_NUMBER = /^\d+$/;

/** NetworkX writes `{}` or `{'weight': 2.5}` after an edge. */
function weightIn(cell: string): string | undefined {
  return cell.startsWith("{") && cell.endsWith("}") ? /['"]weight['"]:\s*([^,}\s]*)/.exec(cell)?.[1] : cell;
}

/** The nodes are those that appear: in numerical order if all are whole numbers, and otherwise as they come. */
export async function readNamedPairs(
  given: TextFile,
  options: ReadOptions,
  needsWeights: boolean,
): Promise<NamedPairs> {
  const source = quoteMarkedNames(given, options.header);
  const { file, text } = source;
  const top = await firstRecords(source);
  const { row: heading, warnings } = await findHeading(source, top, options.header);
  const layout = heading ? columnsUnder(heading, top.slice(top.indexOf(heading) + 1)) : columnsAlone(top);
  const { columns, width: headingWidth = Infinity } = layout;
  warnings.push(...layout.warnings);
  const canRecur = heading?.cells.some(isWord) || heading?.cells[0] === "";
  // A lone name on a last line that has no end is what remains of an edge.
  const unendedLine = text.endsWith("\n") ? 0 : lineAt(text, text.length);
  const readWeight = weightReader(source, options);
  const names: string[] = [];
  const indices = new Map<string, number>();
  const entries = new Entries();
  const loneLines: number[] = [];
  const headingLines: number[] = [];
  let width = needsWeights ? 3 : (columns?.length ?? 0);
  let weighted = false;

  const indexOf = (name: string, line: number): number => {
    const known = indices.get(name);
    if (known !== undefined) return known;
    if (name === "") throw new InputError("a node has no name", { file, line });
    // An accent may be stored with its letter or apart from it.
    const composed = name.normalize("NFC");
    const index = indices.get(composed) ?? names.push(name) - 1;
    checkVariableCount(names.length, "node", { file, line });
    indices.set(name, index).set(composed, index);
    return index;
  };
  await forEachRecord(source, (row) => {
    const { cells: all, line } = row;
    if (heading && line <= heading.line) return;
    // Files joined end to end keep their headings.
    if (canRecur && haveSameCells(row, heading!)) return void headingLines.push(line);
    const cells = columns?.map((column) => all[column] ?? "") ?? all;
    const filled = filledWidth(cells);
    if (filled === 1 && !needsWeights && line !== unendedLine) {
      indexOf(cells[0], line);
      loneLines.push(line);
      return;
    }
    width ||= filled > 2 ? 3 : 2;
    if (filled !== width || filledWidth(all) > headingWidth) {
      const expected = width === 2 ? 'an edge "U V"' : 'an entry "U V WEIGHT"';
      const remedy =
        !heading && line <= (top[1] ?? top[0]).line ? `; if line ${top[0].line} is a heading, give --header` : "";
      throw new InputError(`expected ${expected}, found ${show(all.join(" ").trim())}${remedy}`, { file, line });
    }
    const weight = width === 3 ? weightIn(cells[2]) : undefined;
    weighted ||= weight !== undefined;
    entries.add(
      indexOf(cells[0], line),
      indexOf(cells[1], line),
      weight === undefined ? 1 : readWeight(weight, line),
      line,
    );
  });
  if (entries.length === 0) {
    const aside = heading ? ` below its heading; if line ${heading.line} is an edge, give --no-header` : "";
    throw new InputError(`the file lists no pair of nodes${aside}`, { file });
  }
  options.checkSize?.(names.length);

  if (loneLines.length > 0) warnings.push(`took the one name on line ${firstFew(loneLines)} for a node, not an edge`);
  if (headingLines.length > 0) warnings.push(`took line ${firstFew(headingLines)} for the heading again`);
  const labels = [...names];
  warnings.push(...namingDoubts(labels));
  if (labels.every((label) => WHOLE_NUMBER.test(label))) {
    labels.sort((a, b) => Number(a) - Number(b));
    const places = new Map(labels.map((label, place) => [label, place]));
    entries.renumber(names.map((label) => places.get(label)!));
    warnings.push(...numberingDoubts(labels.map(Number)));
  }
  return {
    labels,
    entries,
    weighted,
    warnings: [...source.warnings, ...warnings.map((warning) => locate(warning, { file }))],
  };
}

/** Any text is a name, so a slip makes a new node where another format would give an error. */
function namingDoubts(labels: readonly string[]): string[] {
  const holders = new Map<string | number, string>();
  for (const label of labels) {
    const number = parseDecimal(label);
    const key = Number.isSafeInteger(number) ? number : label.normalize("NFKC").toLowerCase();
    if (holders.has(key)) return [`took ${show(holders.get(key))} and ${show(label)} for different nodes`];
    holders.set(key, label);
  }
  const words = labels.filter((label) => !isNumber(label));
  const areFew = words.length > 0 && 4 * words.length < labels.length;
  return areFew ? [`took ${firstFew(words.map(show))} for a node, though the others are numbers`] : [];
}

function numberingDoubts(ascending: readonly number[]): string[] {
  const [first, last] = [Math.min(ascending[0], 1), ascending[ascending.length - 1]];
  const absent = last - first + 1 - ascending.length;
  // With most numbers unused they are identifiers, not a count.
  if (absent <= 0 || absent > ascending.length) return [];
  return [`the file leaves out ${count(absent, "number")} from ${first} to ${last}; only those listed are nodes`];
}

export async function readEdgeList(source: TextFile, options: ReadOptions): Promise<Listing> {
  const { weighted, ...pairs } = await (isKonect(source)
    ? readKonect(source, options)
    : readNamedPairs(source, options, false));
  const meaning = options.problem === "qubo" || options.problem === "ising" ? "terms" : "edges";
  if (!weighted) return { ...pairs, meaning, kind: "mis" };
  const [line] = pairs.entries.diagonalOrigins();
  const choice = "give --problem maxcut or mis for a graph, qubo or ising for a model";
  const open = `line ${line} is a self-loop or a linear term: ${choice}`;
  if (line !== undefined) return { ...pairs, meaning, kind: { open } };
  return {
    ...pairs,
    meaning,
    kind: "maxcut",
    hint: "if the lines are the terms of a model, give --problem qubo or ising",
  };
}

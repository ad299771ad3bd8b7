/** One edge on each line, `u v` or `u v weight`, where nodes are numbers or names. */
import { lineAt } from "../../../../../rtl-model/support/files/lines.js";
import { InputError, locate } from "../../../../../rtl-model/support/errors.js";
import { Entries } from "../../../problems/input/entries.js";
import { checkVariableCount } from "../../../problems/validate.js";
import { count, firstFew, show } from "../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../decode-text.js";
import { filledWidth } from "../../tables/delimited-text.js";
import type { Listing, ReadOptions } from "../listing.js";
import { parseDecimal } from "../text/line-scanner.js";
import { firstRecords, forEachRecord, isNumber, weightReader } from "../text/rows.js";
import { findEdgeColumns } from "./edge-columns.js";

const WHOLE_NUMBER = /^\d+$/;

type NamedPairs = Pick<Listing, "labels" | "entries" | "warnings"> & { readonly weighted: boolean };

/** NetworkX writes `{}` or `{'weight': 2.5}` after an edge. */
function weightIn(cell: string): string | undefined {
  return cell.startsWith("{") && cell.endsWith("}") ? /['"]weight['"]:\s*([^,}\s]*)/.exec(cell)?.[1] : cell;
}

/** The nodes are those that appear: in numerical order if all are whole numbers, and otherwise as they come. */
export async function readNamedPairs(
  source: TextFile,
  options: ReadOptions,
  needsWeights: boolean,
): Promise<NamedPairs> {
  const { file, text } = source;
  const { headingLine, columns, headingWidth = Infinity, warnings } = findEdgeColumns(await firstRecords(source));
  // A lone name on a last line that has no end is what remains of an edge.
  const unendedLine = text.endsWith("\n") ? 0 : lineAt(text, text.length);
  const readWeight = weightReader(source, options);
  const names: string[] = [];
  const indices = new Map<string, number>();
  const entries = new Entries();
  const loneLines: number[] = [];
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
  await forEachRecord(source, ({ cells: all, line }) => {
    if (line <= headingLine) return;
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
      throw new InputError(`expected ${expected}, found ${show(all.join(" ").trim())}`, { file, line });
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
  if (entries.length === 0) throw new InputError("the file lists no pair of nodes", { file });
  options.checkSize?.(names.length);

  if (loneLines.length > 0) warnings.push(`took the one name on line ${firstFew(loneLines)} for a node, not an edge`);
  const labels = [...names];
  warnings.push(...namingDoubts(labels));
  if (labels.every((label) => WHOLE_NUMBER.test(label))) {
    labels.sort((a, b) => Number(a) - Number(b));
    const places = new Map(labels.map((label, place) => [label, place]));
    entries.renumber(names.map((label) => places.get(label)!));
    warnings.push(...numberingDoubts(labels.map(Number)));
  }
  return { labels, entries, weighted, warnings: warnings.map((warning) => locate(warning, { file })) };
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
  const { weighted, ...pairs } = await readNamedPairs(source, options, false);
  const meaning = options.problem === "qubo" || options.problem === "ising" ? "terms" : "edges";
  if (!weighted) return { ...pairs, meaning, kind: "mis" };
  const [line] = pairs.entries.diagonalOrigins();
  const choice = "give --problem maxcut or mis for a graph, qubo or ising for a model";
  const open = `line ${line} is a self-loop or a linear term: ${choice}`;
  return { ...pairs, meaning, kind: line === undefined ? "maxcut" : { open } };
}

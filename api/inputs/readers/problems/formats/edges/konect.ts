/** KONECT: `% sym|asym|bip WEIGHTS`, perhaps `% EDGES ROWS COLUMNS`, then `u v [weight [time]]` from 1. */
import { count, show } from "../../../../../../rtl-model/support/basics/wording.js";
import { InputError, locate } from "../../../../../../rtl-model/support/errors.js";
import { lineAt } from "../../../../../../rtl-model/support/files/lines.js";
import { Entries } from "../../../../problems/input/entries.js";
import type { TextFile } from "../../../decode-text.js";
import { filledWidth, type Row } from "../../../tables/delimited-text.js";
import type { NamedPairs, ReadOptions } from "../../listing.js";
import { checkDeclaredSize } from "../../text/numbered-nodes.js";
import { forEachRecord, weightReader } from "../../text/rows.js";

const BANNER =
  /^[ \t]*%+[ \t]*(bip|bipartite|a?sym)(?:[ \t]+([\w-]+))?[ \t,;]*$(?:\s*%[ \t]*(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t,;]*$)?/im;

/** Among the comments that open the file. */
function bannerOf({ text }: TextFile): RegExpExecArray | null {
  const head = text.slice(0, 2 ** 14);
  const firstData = head.search(/^[ \t]*[^\s%#]/m);
  return BANNER.exec(firstData < 0 ? head : head.slice(0, firstData));
}

export function isKonect(source: TextFile): boolean {
  return bannerOf(source) !== null;
}

/** Each side of a two-sided network is numbered from 1, so its nodes are labelled L1, L2, ... and R1, R2, ... */
export async function readKonect(source: TextFile, options: ReadOptions): Promise<NamedPairs> {
  const { file, text } = source;
  const banner = bannerOf(source)!;
  const isTwoSided = /^bip/i.test(banner[1]);
  const header = { file, line: lineAt(text, banner.index + banner[0].length - 1) };
  const [declared, ...sizes] = banner[3] === undefined ? [] : banner.slice(3).map(Number);
  const prefixes = isTwoSided ? ["L", "R"] : [""];
  const bounds = isTwoSided || sizes.length === 0 ? sizes : [Math.max(...sizes)];
  const sides = prefixes.map(() => new Map<number, number>());
  let size = 0;
  const indexOf = (side: number, node: number): number =>
    sides[side].get(node) ?? (sides[side].set(node, size), size++);
  if (bounds.length > 0) checkDeclaredSize(bounds[0] + (bounds[1] ?? 0), header, options);
  for (const [side, bound] of bounds.entries()) for (let node = 1; node <= bound; node++) indexOf(side, node);

  const endOf = ({ cells, line }: Row, column: number): number => {
    const side = isTwoSided ? column : 0;
    const node = /^\d{1,15}$/.test(cells[column]) ? Number(cells[column]) : NaN;
    if (bounds.length > 0 ? sides[side].has(node) : node >= 0) return indexOf(side, node);
    const range = bounds.length > 0 ? ` from 1 to ${bounds[side]}, as line ${header.line} declares` : "";
    throw new InputError(`node ${show(cells[column])} is not a whole number${range}`, { file, line });
  };
  const readWeight = weightReader(source, options);
  const entries = new Entries();
  let [widest, narrowest, lastLine] = [0, Infinity, header.line];
  await forEachRecord(source, (row) => {
    const { cells, line } = row;
    const width = filledWidth(cells);
    [widest, narrowest, lastLine] = [Math.max(widest, width), Math.min(narrowest, width), line];
    if (width < 2 || width > 4 || (narrowest === 2 && widest > 2)) {
      const found = show(cells.join(" "));
      throw new InputError(`expected "U V [WEIGHT [TIME]]", alike on each line, found ${found}`, { file, line });
    }
    entries.add(endOf(row, 0), endOf(row, 1), width > 2 ? readWeight(cells[2], line) : 1, line);
  });
  if (entries.length < declared) {
    const edges = `${entries.length} of the ${count(declared, "edge")} that line ${header.line} declares`;
    throw new InputError(`the file is cut short: it ends after ${edges}`, { file, line: lastLine });
  }
  checkDeclaredSize(size, { file }, options);

  const labels: string[] = [];
  const places: number[] = [];
  for (const [side, nodes] of sides.entries()) {
    for (const [node, index] of [...nodes].sort(([a], [b]) => a - b)) {
      places[index] = labels.push(prefixes[side] + node) - 1;
    }
  }
  entries.renumber(places);
  const warnings = widest === 4 ? [locate("ignored the times in the fourth column", { file })] : [];
  if (entries.length > declared) {
    warnings.push(locate(`this line declares ${count(declared, "edge")}, but the file has ${entries.length}`, header));
  }
  const isPlain = /^unweighted$/i.test(banner[2] ?? "") && entries.everyWeight((weight) => weight === 1);
  return { labels, entries, weighted: widest > 2 && !isPlain, warnings };
}

/** Tells the formats that declare themselves or start with counts, other than DIMACS. */
import { InputError } from "../../../../rtl-model/support/errors.js";
import { MAX_VARIABLES } from "../../problems/validate.js";
import type { TextFile } from "../decode-text.js";
import { hasVartypeComment } from "./formats/dimod.js";
import { isKonect } from "./formats/edges/konect.js";
import { hasMatrixMarketBanner, lacksSizes } from "./formats/matrix-market.js";
import { METIS_HEADER, readMetis } from "./formats/metis.js";
import { looksLikeQbsolv } from "./formats/qbsolv.js";
import type { TextFormat } from "./text-readers.js";
import { LineScanner } from "./text/line-scanner.js";
import { SAMPLED_LINES, withoutDelimiters } from "./text/rows.js";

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
  if (headerWidth === 3 && isWholeThird && nodes === edges && third === lines && highest <= nodes && lines > 3) {
    return "matrix-market";
  }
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

import { gzipSync } from "node:zlib";
import { csvText } from "../../../reports/csv/csv.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { pairIndex } from "../../inputs/market/correlation.js";
import type { MarketGraph } from "../../inputs/market/market-graph.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { dimacsText } from "../../inputs/readers/problems/dimacs-writer.js";
import { writePieces } from "../io/outputs.js";

/** The text of more could pass the limit on files that are read. */
const MAX_EDGES = 35_000_000;

export async function writeGraph(path: string, { graph }: MarketGraph, comments: readonly string[]): Promise<void> {
  if (graph.edges > MAX_EDGES) {
    const limit = `the limit of ${count(MAX_EDGES, "edge")} in a file`;
    throw new InputError(
      `${count(graph.edges, "edge")} are beyond ${limit}; raise --theta, or solve the prices directly`,
    );
  }
  await writePieces(path, packedFor(path, [dimacsText(graph, comments)]));
}

export async function writeCorrelations(path: string, market: MarketGraph): Promise<void> {
  await writePieces(path, packedFor(path, matrixLines(market)));
}

/** Row by row, since the whole can be longer than a string. */
function* matrixLines({ graph: { labels }, triangle }: MarketGraph): Generator<string> {
  yield csvText(["Ticker", ...labels], []);
  for (const [i, ticker] of labels.entries()) {
    const row = labels.map((_, j) => (i === j ? 1 : triangle[pairIndex(Math.max(i, j), Math.min(i, j))]));
    yield `${csvText([ticker], []).slice(0, -1)},${row.join(",")}\n`;
  }
}

/** Gzip streams set end to end are one gzip file. */
function* packedFor(path: string, pieces: Iterable<string>): Generator<string | Uint8Array> {
  for (const piece of pieces) yield /\.gz$/i.test(path) ? gzipSync(piece) : piece;
}

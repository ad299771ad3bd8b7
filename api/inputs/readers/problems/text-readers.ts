import type { TextFile } from "../decode-text.js";
import type { FileFormat } from "./format-names.js";
import type { Listing, ReadOptions } from "./listing.js";

export type TextFormat = Exclude<FileFormat, "dimacs-binary" | "prices">;

type TextReader = (source: TextFile, options: ReadOptions) => Listing | Promise<Listing>;

/** Each is loaded when it is needed. */
export const TEXT_READERS: Record<TextFormat, () => Promise<TextReader>> = {
  dimacs: async () => (await import("./formats/dimacs.js")).readDimacs,
  metis: async () => (await import("./formats/metis.js")).readMetis,
  "matrix-market": async () => (await import("./formats/matrix-market.js")).readMatrixMarket,
  "edge-list": async () => (await import("./formats/edge-list.js")).readEdgeList,
  gset: async () => (await import("./formats/gset.js")).readGset,
  biqmac: async () => (await import("./formats/gset.js")).readBiqMac,
  qbsolv: async () => (await import("./formats/qbsolv.js")).readQbsolv,
  coo: async () => (await import("./formats/dimod.js")).readCoo,
  "dimod-json": async () => (await import("./formats/dimod.js")).readDimodJson,
  matrix: async () => (await import("./formats/dense-matrix.js")).readDenseMatrix,
};

/** By the names that `--format` takes. */
export const FORMAT_TITLES = {
  dimacs: "DIMACS graph",
  "dimacs-binary": "binary DIMACS graph",
  metis: "METIS graph",
  "matrix-market": "Matrix Market file",
  "edge-list": "edge list",
  gset: "G-set graph",
  biqmac: "Biq Mac file",
  qbsolv: "qbsolv file",
  coo: "dimod COO file",
  "dimod-json": "dimod JSON file",
  matrix: "dense matrix",
  prices: "price table",
} as const;

export type FileFormat = keyof typeof FORMAT_TITLES;

export const FILE_FORMATS = Object.keys(FORMAT_TITLES) as FileFormat[];

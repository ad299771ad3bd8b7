/** Writes graphs as other programs do. Nodes count from 0 here. */
export interface TestGraph {
  size: number;
  edges: [number, number, number][];
}

const lines = (rows: unknown[][], delimiter = " ") => rows.map((row) => `${row.join(delimiter)}\n`).join("");
const fromOne = (edges: TestGraph["edges"]) => edges.map(([u, v, weight]) => [u + 1, v + 1, weight]);
const bothWays = (edges: TestGraph["edges"]) => [
  ...edges,
  ...edges.map(([u, v, w]): TestGraph["edges"][0] => [v, u, w]),
];
const nodesOf = (size: number) => [...Array(size).keys()];

function adjacency({ size, edges }: TestGraph): number[][] {
  const matrix = nodesOf(size).map(() => Array(size).fill(0));
  for (const [u, v, weight] of bothWays(edges)) matrix[u][v] = weight;
  return matrix;
}

export function binaryDimacs(graph: TestGraph): Buffer {
  const preamble = `c made up\np edge ${graph.size} ${graph.edges.length}\n`;
  const rows = adjacency(graph).map((row, i) => {
    const bits = row
      .slice(0, i + 1)
      .map((weight) => (weight ? 1 : 0))
      .join("");
    return Buffer.from(bits.match(/.{1,8}/g)!.map((byte) => parseInt(byte.padEnd(8, "0"), 2)));
  });
  return Buffer.concat([Buffer.from(`${preamble.length}\n${preamble}`), ...rows]);
}

/** The format's name, a comment that it allows, and a writer that keeps weights and isolated nodes. */
export const WRITERS: [string, string, (graph: TestGraph) => string][] = [
  ["dimacs", "c", (g) => lines([["p edge", g.size, g.edges.length], ...fromOne(g.edges).map((e) => ["e", ...e])])],
  [
    "dimacs",
    "c",
    (g) => lines([["p col", g.size, g.edges.length], ...fromOne(bothWays(g.edges)).map((e) => ["e", ...e])]),
  ],
  ["gset", "#", (g) => lines([[g.size, g.edges.length], ...fromOne(g.edges)])],
  ["gset", "#", (g) => lines([[g.size, 2 * g.edges.length], ...fromOne(bothWays(g.edges))])],
  [
    "metis",
    "%",
    (g) =>
      lines([
        [g.size, g.edges.length, "001"],
        ...adjacency(g).map((row) => row.flatMap((w, v) => (w ? [v + 1, w] : []))),
      ]),
  ],
  [
    "matrix-market",
    "%",
    (g) =>
      lines([
        ["%%MatrixMarket matrix coordinate real symmetric"],
        [g.size, g.size, g.edges.length],
        ...fromOne(g.edges),
      ]),
  ],
  [
    "matrix-market",
    "%",
    (g) =>
      lines([
        ["%%MatrixMarket matrix array real symmetric"],
        [g.size, g.size],
        ...adjacency(g).flatMap((row, i) => row.slice(i).map((w) => [w])),
      ]),
  ],
  ["matrix", "#", (g) => lines(adjacency(g), ",")],
  ["matrix", "#", (g) => lines(adjacency(g))],
  ["matrix", "#", (g) => lines([nodesOf(g.size), ...adjacency(g)], ",")],
  ["matrix", "#", (g) => lines([["", ...nodesOf(g.size)], ...adjacency(g).map((row, i) => [i, ...row])], ";")],
];

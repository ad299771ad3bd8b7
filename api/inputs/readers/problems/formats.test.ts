import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { caseCount } from "../../../../testbench/test-support/effort.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { Graph } from "../../problems/graph.js";
import { allSpins } from "../../problems/test-support/brute-force.js";
import type { LoadOptions } from "../load-problem.js";
import { textLoader } from "../test-support/load-text.js";
import { dimacsText } from "./dimacs-writer.js";
import { FILE_FORMATS } from "./format-names.js";
import { edgesOf, valuesOf } from "./test-support/contents.js";
import { binaryDimacs, type TestGraph, WRITERS } from "./test-support/writers.js";

const load = textLoader();

const graphs = (most: number) =>
  fc.integer({ min: 4, max: most }).chain((size) => {
    const edge = fc.tuple(fc.nat(size - 1), fc.nat(size - 1), fc.constantFrom(1, -1, 3, 0.25, -2.5e-7));
    const edges = fc.uniqueArray(
      edge.filter(([u, v]) => u > v),
      { minLength: 1, selector: ([u, v]) => `${u} ${v}` },
    );
    return fc.record({ size: fc.constant(size), edges }) as fc.Arbitrary<TestGraph>;
  });

const HABITS: ((text: string, comment: string) => string | Buffer)[] = [
  (text) => text,
  (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => text.replaceAll(" ", "\t"),
  (text) => text.toUpperCase(),
  (text) => `\n${text}\n\n`,
  (text) => text.trimEnd(),
  (text, comment) => text.replaceAll("\n", `\n${comment} 1 2, or 3\n`),
  (text) => gzipSync(text),
];

test("a weighted graph is told and read in every format, however it was saved", async () => {
  await fc.assert(
    fc.asyncProperty(
      graphs(6),
      fc.constantFrom(...WRITERS),
      fc.constantFrom(...HABITS),
      async (graph, writer, habit) => {
        const [format, comment, write] = writer;
        const loaded = await load(habit(write(graph), comment), { problem: "maxcut" });
        const cuts = allSpins(graph.size).map((s) =>
          graph.edges.reduce((cut, [u, v, w]) => cut + (s[u] === s[v] ? 0 : w), 0),
        );
        expect([loaded.format, loaded.warnings]).toEqual([format, []]);
        expect(valuesOf(loaded.problem)).toEqual(cuts.map((cut) => expect.closeTo(cut, 12)));
      },
    ),
    { numRuns: caseCount(400) },
  );
});

test("binary DIMACS reads across byte boundaries", async () => {
  await fc.assert(
    fc.asyncProperty(graphs(20), async (graph) => {
      const edges = graph.edges.map(([u, v]) => `${v + 1}-${u + 1}`);
      expect(edgesOf((await load(binaryDimacs(graph))).problem).sort()).toEqual(edges.sort());
    }),
  );
});

test("a written DIMACS file keeps any labels", async () => {
  const label = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.constantFrom("1", "2", "0050", 'a "b"\n', "\ud800", "\ufeff"),
  );
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(label, { minLength: 3 }), async (labels) => {
      const graph = new Graph(labels);
      graph.addEdge(0, 2);
      const { problem } = await load(dimacsText(graph, ['label 1 "other"', "two\nlines"]));
      expect([problem.labels, edgesOf(problem)]).toEqual([labels, [`${labels[0]}-${labels[2]}`]]);
    }),
  );
});

test.for<[string, string, string, string?]>([
  ["p edge 3 2\ne 01 02\ne 02 02\n", "dimacs", "01 02 3: 01-02", "1 self-loop (line 3)"],
  ["p edge 2 1\ne 1 2 7\n", "dimacs", "1 2: 1-2", "ignored the weights"],
  ["4 2\n2\n1 4\n\n2\n", "metis", "1 2 3 4: 1-2 2-4"],
  ["4 1\n2\n1\n", "metis", "1 2 3 4: 1-2"],
  ["3 2\n\n2\n\n1 3\n\n2\n", "metis", "1 2 3: 1-2 2-3"],
  ["4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "metis", "1 2 3 4: 1-2 1-3 1-4 2-3 2-4 3-4"],
  ["3 1 110 2\n9 5 5 2\n9 6 6 1\n9 7 7\n", "metis", "1 2 3: 1-2", "ignored the weights of the nodes"],
  ["4 4\n1 2\n2 3\n1 3\n1 4\n", "gset", "1 2 3 4: 1-2 1-3 1-4 2-3"],
  ["4 1\n1 2\n", "gset", "1 2 3 4: 1-2", "if it is an edge, give --format edge-list"],
  ["3,2\n1,2,1\n2,3,0\n", "gset", "1 2 3: 1-2"],
  ["1 2\n", "edge-list", "1 2: 1-2"],
  ["1 2\n2 3\n", "edge-list", "1 2 3: 1-2 2-3"],
  ["2 1\n1 2\n0 1\n", "edge-list", "0 1 2: 0-1 1-2"],
  ["1 2\n2 4\n4 5\n", "edge-list", "1 2 4 5: 1-2 2-4 4-5", "leaves out 1 number"],
  ["100000 5\n7 5\n20240104 7\n", "edge-list", "5 7 100000 20240104: 5-7 5-100000 7-20240104"],
  ["My graph\n1 2\n2 3\n", "edge-list", "1 2 3: 1-2 2-3", "took line 1 for a heading"],
  ["a b\nc a\nd\n", "edge-list", "a b c d: a-b a-c", "line 3 for a node"],
  ["e 1\np q\n", "edge-list", "e 1 p q: e-1 p-q"],
  ["0 1 {}\n1 2 {'color': 'red'}\n", "edge-list", "0 1 2: 0-1 1-2"],
  ['Source,Target\nNew York,"Rome, GA"\n', "edge-list", "New York Rome, GA: New York-Rome, GA"],
  ["New York\t東京\nOslo\t東京\n", "edge-list", "New York 東京 Oslo: New York-東京 東京-Oslo"],
  [",Weight,Source,Target,Type\n0,1,a,b,x\n1,0,b,c,y\n", "edge-list", "a b c: a-b", 'ignored the column "Type"'],
  ["1 2\n2 3\n3 4\n4 NaN\n", "edge-list", "1 2 3 4 NaN: 1-2 2-3 3-4 4-NaN", 'took "NaN" for a node'],
  ["1 2\n2.0 3\n3 4\n", "edge-list", "1 2 2.0 3 4: 1-2 2.0-3 3-4", 'took "2" and "2.0" for different nodes'],
  ["0,1\n1,0\n", "matrix", "0 1: 0-1"],
  ["0 1 0\n1 0 1\n0 1 0\n", "matrix", "0 1 2: 0-1 1-2"],
  ["a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "matrix", "a b c: a-b b-c"],
  ['"a" "b"\n"a" 0 1\n"b" 1 0\n', "matrix", "a b: a-b"],
  [",7203,0050\n7203,0,20240104\n0050,20240104,0\n", "matrix", "7203 0050: 7203-0050", "ignored the weights"],
  [",1,0,1\n1,0,1,0\n0,1,0,0\n1,0,0,0\n", "matrix", "0 1 2 3: 0-1 0-3 1-2", "took 1 empty cell for 0"],
  ["e\u0301 b\nb c\nc \u00e9\n", "edge-list", "e\u0301 b c: e\u0301-b e\u0301-c b-c"],
  ["Title\n,a,b\na,,1\nb,,\n", "matrix", "a b: a-b", "took 3 empty cells for 0"],
])("the graph %j is read as %s", async ([text, format, expected, warning]) => {
  const loaded = await load(text, { problem: "mis" });
  expect([loaded.format, `${loaded.problem.labels.join(" ")}: ${edgesOf(loaded.problem).join(" ")}`]).toEqual([
    format,
    expected,
  ]);
  expect(loaded.warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

const model = (changes: object = {}) =>
  JSON.stringify({
    type: "BinaryQuadraticModel",
    version: { bqm_schema: "3.0.0" },
    variable_labels: ["a", [0, 1]],
    variable_type: "SPIN",
    offset: 100,
    linear_biases: [1, 0],
    quadratic_biases: [10],
    quadratic_head: [1],
    quadratic_tail: [0],
    ...changes,
  });
const MATRIX_MARKET = "%%MatrixMarket matrix coordinate real";

// The values are those of (−1, −1), (+1, −1), (−1, +1) and (+1, +1), worked out from each format's definition.
test.for<[string, LoadOptions, string, number[]]>([
  ["2 2\n1 1 -1\n1 2 10\n", {}, "qubo", [0, -1, 0, 19]],
  ["2 2\n1 1 -1\n1 2 10\n", { format: "gset" }, "maxcut", [0, 10, 10, 0]],
  ["2 2\n1 1 -1\n1 2 10\n", { problem: "ising" }, "ising", [11, -11, -9, 9]],
  ["c\np qubo 0 2 1 1\n0 0 -1\n0 1 1.0D1\n", {}, "qubo", [0, -1, 0, 9]],
  ["# vartype=BINARY\n0 0 -1\n0 1 4\n1 0 6\n", {}, "qubo", [0, -1, 0, 9]],
  ["# vartype=SPIN\n0 0 -1\n0 1 10\n", {}, "ising", [11, -11, -9, 9]],
  ["0 0 -1\n0 1 10\n", { problem: "qubo" }, "qubo", [0, -1, 0, 9]],
  ["a b {'weight': 2.5}\n", {}, "maxcut", [0, 2.5, 2.5, 0]],
  ["u;v;weight\na;b;2,5\n", {}, "maxcut", [0, 2.5, 2.5, 0]],
  [model(), {}, "ising", [109, 91, 89, 111]],
  [model({ variable_type: "BINARY" }), { maximize: true }, "qubo", [100, 101, 100, 111]],
  ["-1,4\n6,0\n", { problem: "qubo" }, "qubo", [0, -1, 0, 9]],
  ["-1;1,234\n0;0\n", { problem: "qubo", decimal: "point" }, "qubo", [0, -1, 0, 1233]],
  ["-1,10\n10,0\n", { problem: "ising" }, "ising", [-9, 9, 11, -11]],
  [`${MATRIX_MARKET} general\n2 2 2\n1 1 -1\n2 1 10\n`, { problem: "qubo" }, "qubo", [0, -1, 0, 9]],
  [`${MATRIX_MARKET} symmetric\n2 2 2\n1 1 -1\n2 1 10\n`, { problem: "qubo" }, "qubo", [0, -1, 0, 19]],
  [`${MATRIX_MARKET} symmetric\n2 2 1\n2 1 10\n`, { problem: "ising" }, "ising", [-10, 10, 10, -10]],
])("the model %j with %j", async ([text, options, kind, values]) => {
  const { problem } = await load(text, options);
  const goal = options.maximize || kind === "maxcut" ? "maximize" : "minimize";
  expect([problem.kind, problem.goal, valuesOf(problem)]).toEqual([kind, goal, values]);
});

test("an edge of a cut that is listed again counts once, with a warning", async () => {
  const { problem, warnings } = await load("3 3\n1 2 5\n2 3 1\n1 2 5\n");
  expect([Math.max(...valuesOf(problem)), warnings]).toEqual([6, [expect.stringContaining("1 line repeated a pair")]]);
});

const SQUARE = { size: 9, edges: [[8, 0, 1]] } as TestGraph;

test.for<[string | Buffer, string, LoadOptions?]>([
  ["p edge 2 1\ne 1 3", 'f:2: node "3" is out of range'],
  ["p edge 2 1\ne 0 1", 'f:2: node "0" is out of range'],
  ["p edge 3 2\ne 1 2\n\n", "f:2: the file is cut short"],
  ["p edge 4 3\ne 1 2\ne 2 1\ne 1 3\ne 3 1", "f:5: the file is cut short"],
  ["p edge 3 1\ne 1 2\ne 1 3", "f:1: the header declares 1 edge, but the file has 2"],
  ["p edge 3 2\ne 1 2\ne 1", "f:3: expected an edge"],
  ["p edge 3 1\ne 1 2.5", 'f:2: node "2.5" is not a whole number'],
  ["c\ne 1 2", "f:2: expected the problem line"],
  ["p edge 2 0\np edge 2 0", "f:2: a second problem line"],
  ["p edge 2 0\nn 1 7", "weighted nodes are not supported"],
  ["p edge 0 0", "f:1: the number of nodes"],
  ['p edge 2 0\nc label 1 "2"', "f:2: nodes 1 and 2 have the same label"],
  ['p edge 2 0\nc label 3 "x"', "f:2: a label for node"],
  ['p edge 2 0\nc label 1 "x', "f:2: the label of node 1 is not one JSON string"],
  [binaryDimacs(SQUARE).subarray(0, -1), "cut short: it ends within row 9 of 9"],
  [Buffer.concat([binaryDimacs(SQUARE), Buffer.of(0)]), "followed by 1 byte"],
  ["3 2\n1 2 1\n2 4 1\n", 'f:3: node "4" is out of range'],
  ["3 3\n1 2 1\n2 3 1\n", "f:3: the file is cut short"],
  ["3 3\n1 2 1\n2 3 1\n1 3", "f:4: expected an entry"],
  ["4 5\n1 2\n2 3\n", "f:3: the file is cut short"],
  ["3 2\n1 2 1\n2 3 NaN\n", 'f:3: the weight "NaN" is not a finite number'],
  ["3 2\n1 2 1e999\n2 3 1\n", 'f:2: the weight "1e999" is not a finite number'],
  ["3 2\n1 2 1e308\n2 3 1e308\n", "f: the weights add up beyond double precision"],
  ["3 2\n1 2 1\n2 1 3\n", 'f:3: an edge has one weight, but "2" and "1" have both 1 and 3'],
  ["3 2\n1 2 1\n2 2 1\n", "line 3 is a self-loop of a graph or the diagonal of a QUBO: give --problem"],
  ["5 4\n2\n1 3\n2 4\n", "f:4: the file is cut short"],
  ["4 3\n2 3 4\n1\n1\n2\n", "f:2: node 1 lists node 4, which does not list it in turn"],
  ["5 4\n2 3 4 5\n1\n1\n1\n6\n", 'f:6: node "6" is out of range'],
  [`${MATRIX_MARKET} general\n2 3 0\n`, "f:2: the matrix must be square"],
  [`${MATRIX_MARKET} general\n2 2 2\n1 2 1\n`, "f:3: the file is cut short"],
  [`${MATRIX_MARKET} skew-symmetric\n2 2 0\n`, 'f:1: the banner has "skew-symmetric"'],
  ["%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n", "f:5: the file is cut short"],
  ["p qubo 0 2 1 1\n0 0 1\n", "f:2: the file is cut short"],
  ["p qubo 0 2 0 1\n0 2 1\n", 'f:2: node "2" is out of range: nodes are numbered from 0 to 1'],
  ["p qubo 0 1 0 0\n", "can be qubo but not ising", { problem: "ising" }],
  ["# vartype=INTEGER\n0 1 1\n", 'f:1: the variable type is "INTEGER"'],
  ["0 1 1\n", "give --problem qubo for 0/1, or ising", { format: "coo" }],
  ["0 0 -1\n0 1 1\n1 2 -4.5\n", "line 1 is a self-loop or a linear term: give --problem"],
  ["a b\nb c\nc", 'f:3: expected an edge "U V", found "c"'],
  ["a b 1\nb c 2\nc d inf\n", 'f:3: the weight "inf"'],
  [model().slice(0, -9), "f:1: the JSON is cut short"],
  [model({ offset: "?" }).replace('"?"', "\nNaN"), "f:2: a value is not a finite number"],
  [model({ quadratic_head: [2] }), "quadratic_head[0] is 2, not a variable from 0 to 1"],
  [model({ linear_biases: [1] }), "linear_biases has 1 items"],
  [model({ variable_labels: ["1", "1"] }), 'variable_labels has "1" twice'],
  ['{"nodes": []}', "this JSON is no dimod model"],
  ["-1,4\n6,0\n", "give --problem qubo, ising or maxcut"],
  ["1,2,5\n2,3,6\n1,3,7\n", "give --format matrix or --format edge-list"],
  ["0,-4\n6,0\n", "f:2: J must be symmetric", { problem: "ising" }],
  ["-1;1,234\n0;0\n", 'f:1: the decimal mark of "1,234" is in doubt', { problem: "qubo" }],
  ["0,1,1,1\n1,0,1,1\n1,1,0,1\n", "f:3: the matrix is cut short or not square"],
  ["0,1,1,1\n1,0,1\n1,1,0,1\n1,1,1,0\n", "f:2: the row has 3 values"],
  ["0,1,1,1\n1,0,nan,1\n1,1,0,1\n1,1,1,0\n", 'f:2: the weight "nan"'],
  [",a,b,c,d\nb,0,1,1,1\na,1,0,1,1\nc,1,1,0,1\nd,1,1,1,0\n", 'f:2: row "b" stands where column "a" does'],
  ["NaN,1,0,1\n1,0,1,0\n0,1,0,0\n1,0,0,0\n", 'f:1: the weight "NaN"'],
  ["0,x,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0\n", 'f:1: the weight "x"'],
  ["0,1,1,1\n#DIV/0!,0,1,1\n1,1,0,1\n1,1,1,0\n", 'f:2: the weight "#DIV/0!"'],
  ["from,to\na,b\nb,c,5\n", "f:3: expected an edge"],
  ["4 4 4\n2 1 5\n3 1 5\n4 1 5\n3 2 5\n", "f:1: the banner"],
  ["p cnf 2 1\n1 2 0\n", "a DIMACS file of another kind"],
  ["graph G {\na -- b\n}\n", "a DOT, GML or Pajek graph"],
  ["1 2\n", "use --set format=fp16", { format: "fp16" as never }],
  ["1 2\n", "did you mean edge-list?", { format: "edgelist" as never }],
  ["1 2\n", "mis cannot be minimised", { maximize: false }],
  ["1 2 3\n", "apply to mis and clique", { penalty: 3 }],
  ["1 2\n", 'no option "maximise"', { maximise: true } as never],
])("refuses %j: %s", async ([content, message, options]) => {
  const error = await load(content, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test.for([
  "p edge 2000000000 1\ne 1 2\n",
  "20\np edge 2000000000 1\n\0",
  "2000000000 1\n1 2 1\n",
  "2000000000 1\n2\n1\n",
  "2000000000 5\n",
  "p qubo 0 2000000000 0 0\n",
  "%%MatrixMarket matrix array real general\n2000000000 2000000000\n",
  model({ num_variables: 2e9 }),
])("the header of %j is refused for its size", async (text) => {
  await expect(load(text)).rejects.toThrow("2,000,000,000 nodes are beyond the limit");
});

describe("any input gives a sound problem or an InputError", () => {
  const options = fc.record({
    format: fc.option(fc.constantFrom(...FILE_FORMATS), { nil: undefined, freq: 2 }),
    problem: fc.constantFrom(undefined, "clique", "maxcut", "qubo", "ising"),
    checkSize: fc.constant((size: number) => {
      if (size > 100) throw new InputError("too large to try");
    }),
  }) as fc.Arbitrary<LoadOptions>;
  const words = fc.constantFrom(
    ...'\n\n\n   \t\0",;|.-+e0119#%c{}[]:',
    "p edge ",
    "NaN",
    "1e308",
    "99999999999",
    "null",
    "é",
  );
  const numRuns = caseCount(1000);

  async function expectSound(content: string | Buffer, given: LoadOptions) {
    const loaded = await load(content, given).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).not.toMatch(/undefined|\[object/);
    });
    if (!loaded) return;
    const { problem } = loaded;
    const { couplings, fields, dt, eta } = problem.toIsing();
    const { value } = problem.evaluate(new Int8Array(problem.size).fill(1));
    expect([...couplings, ...fields, dt, eta, value].every(Number.isFinite)).toBe(true);
    expect(new Set(problem.labels).size).toBe(problem.size);
  }

  test("a damaged file", async () => {
    const files = fc.oneof(
      fc.tuple(graphs(5), fc.constantFrom(...WRITERS)).map(([graph, [, , write]]) => write(graph)),
      graphs(10).map((graph) => binaryDimacs(graph).toString("latin1")),
      fc.constantFrom(model(), "p qubo 0 2 1 1\n0 0 -1\n0 1 3\n", "# vartype=SPIN\n0 0 -1\n0 1 10\n", "a,b,1\nb,c,2\n"),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.oneof(words, fc.constant(""))), { maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(files, edits, options, (text, changes, given) => {
        for (const [place, length, word] of changes) {
          const at = place % (text.length + 1);
          text = text.slice(0, at) + word + text.slice(at + length);
        }
        return expectSound(Buffer.from(text, "latin1"), given);
      }),
      { numRuns },
    );
  });

  test("a jumble", async () => {
    const jumbles = fc.array(words, { maxLength: 30, size: "max" }).map((parts) => parts.join(""));
    await fc.assert(fc.asyncProperty(jumbles, options, expectSound), { numRuns });
  });
});

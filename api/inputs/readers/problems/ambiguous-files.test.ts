/** No line is dropped or reinterpreted unless the file settles it; otherwise a warning names the line and the remedy. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { caseCount } from "../../../../testbench/test-support/effort.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import type { LoadOptions } from "../load-problem.js";
import { textLoader } from "../test-support/load-text.js";
import { edgesOf, valuesOf } from "./test-support/contents.js";

const load = textLoader();

type GraphCase = [text: string, nodesAndEdges: string, warning?: string, options?: LoadOptions];

async function expectGraph([text, expected, warning, options]: GraphCase) {
  const { problem, warnings } = await load(text, options);
  expect(`${problem.labels.join(" ")}: ${edgesOf(problem).join(" ")}`).toBe(expected);
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
}

const [NAMES, NUMBERS] = ["ann bob cy: ann-bob bob-cy", "40 50 60 70: 40-50 50-60 60-70"];
const SKIPPED = "took line 1 for a heading.*--no-header";
const KEPT = "took line 1 for an edge.*--header";

test.for<GraphCase>([
  ["Stock A,Stock B\nann,bob\nbob,cy\n", NAMES, SKIPPED],
  ["gene1 gene2\nann bob\nbob cy\n", NAMES, SKIPPED],
  ["u\tv\nann\tbob\nbob\tcy\n", NAMES, SKIPPED],
  ["From city;To city\nann;bob\nbob;cy\n", NAMES, SKIPPED],
  ["Friends\nname_x,name_y\nann,bob\nbob,cy\n", NAMES, "took line 1, 2 for a heading"],
  ["ticker2,ticker1\nann,bob\nbob,cy\n", NAMES, SKIPPED],
  ["Stock A Stock B\nann bob\ncy di\n", "ann bob cy di: ann-bob cy-di", "", { header: true }],
  ["Staff\nboss,clerk\nann,bob\nbob,cy\n", NAMES, "", { header: true }],
  ["0,1\nann,bob\nbob,cy\n", NAMES, SKIPPED],
  ["col1 col2\n3 4\n1 2\n2 3\n", "1 2 3 4: 1-2 2-3 3-4", SKIPPED],
  ["gene1,gene2,kind,p\nann,bob,x,0.1\nbob,cy,y,0.2\n", NAMES, 'ignored the column "kind", "p"'],
  ["from,to\nann,bob\nfrom,to\nbob,cy\n", NAMES, "line 3 for the heading again"],
  ["boss,clerk\nann,bob\nbob,cy\n", "boss clerk ann bob cy: boss-clerk ann-bob bob-cy", KEPT],
  ["boss,clerk\nann,bob\nbob,cy\n", NAMES, "", { header: true }],
  ["ann,cy\nann,bob\nbob,cy\n", NAMES, "", { header: true }],
  ["from,to\nann,bob\n", "from to ann bob: from-to ann-bob", "", { header: false }],
  ["gene1 gene2\ngene3 gene4\n", "gene1 gene2 gene3 gene4: gene1-gene2 gene3-gene4", KEPT],
  ["node1 node2\nnode2 node3\n", "node1 node2 node3: node1-node2 node2-node3"],
  ["start end\nend ann\n", "end ann: end-ann", SKIPPED],
  ["ann bob\nann 1\n1 2\n", "ann bob 1 2: ann-bob ann-1 1-2"],
  ["0,1\n1,2\n2,3\n", "0 1 2 3: 0-1 1-2 2-3", KEPT],
  ["0,1\n1,2\n2,3\n3,4\n", "1 2 3 4: 1-2 2-3 3-4", "", { header: true }],
  ["0 1\n1 2\n2 3\n", "0 1 2 3: 0-1 1-2 2-3"],
  ["3 2\n1 2\n1 3\n", "1 2 3: 1-2 1-3 2-3", "", { header: false }],
  ["u,v,w\n0,1,0\n1,0,1\n0,1,0\n", "u v w: u-v v-w"],
  ["5,6,7\n0,1,0\n1,0,1\n0,1,0\n", "5 6 7: 5-6 6-7", "", { header: true }],
])("the heading of %j", expectGraph);

test("a first edge is kept if one of its nodes comes again, however late", async () => {
  const between = Array.from({ length: 150 }, (_, at) => `n${at} m${at}\n`).join("");
  const { problem, warnings } = await load(`gene1 gene2\n${between}n0 gene2\n`);
  expect([problem.edges, warnings]).toEqual([152, []]);
});

test.for<GraphCase>([
  [",0,1\n0,40,50\n1,50,60\n2,60,70\n", NUMBERS],
  [",0,1\n0,ann,bob\n1,bob,cy\n", NAMES],
  ["\tboss\tclerk\n9\t40\t50\n2\t50\t60\n3\t60\t70\n", NUMBERS],
  [",Unnamed: 0,a,b\n0,0,40,50\n1,1,50,60\n2,2,60,70\n", NUMBERS],
  ['"","V1","V2"\n"1",40,50\n"2",50,60\n"3",60,70\n', NUMBERS],
  ['"boss" "clerk"\n"1" 40 50\n"2" 50 60\n"3" 60 70\n', NUMBERS],
  ['"from","to"\n"1",40,50\n"2",50,60\n"3",60,70\n', NUMBERS],
  ["Report,,\n,0,1\n0,40,50\n1,50,60\n2,60,70\n", NUMBERS],
  [",a,b,kind,p\n0,40,50,x,1\n1,50,60,x,2\n2,60,70,y,3\n", NUMBERS, 'ignored the column "kind", "p"'],
  ["from to\n1 ann bob\n2 bob cy\n", NAMES],
  ["#,u,v\n1,40,50\n2,50,60\n3,60,70\n", NUMBERS],
  ["index,boss,clerk\n0,ann,bob\n1,bob,cy\n", NAMES, SKIPPED],
  ["0,ann,bob\n1,bob,cy\n", NAMES, "first column for row numbers"],
  ['"","a","b","c"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', "a b c: a-b b-c"],
  [",0,1\n0,0,1\n1,1,0\n", "0 1: 0-1"],
])("the index of %j", expectGraph);

test.for<GraphCase>([
  ["from,to\n#a,#b\n#b,x\n", "#a #b x: #a-#b #b-x"],
  ["from,to\n%a,x\n# a, b\nx,%a\n", "%a x: %a-x"],
  ["#a;#b\n#b;#c\n", "#a #b #c: #a-#b #b-#c"],
  ['"#a",x\nx,y\n', "#a x y: #a-x x-y"],
  ["from,to\n#a,x\nx,y\n", "#a x y: #a-x x-y", "took line 2 for data"],
  ["x #a\n#a y #note\n", "x #a y: x-#a #a-y", "took line 1, 2 for data"],
  ["ann bob\n#a bob\nbob cy\n", NAMES, 'took line 2 for a comment; if "#a" is a name, put it in double quotes'],
  ["Tags\nfrom,to\n#a,#b\n#b,x\n", "#a #b x: #a-#b #b-x"],
  ["from,to\n##a,x\n#,x\nx,y\n", "##a x # y: ##a-x x-# x-y", "took line 2, 3 for data"],
  ["from,to\n% fat,x\ny,% fat\n", "% fat x y: % fat-x % fat-y"],
  ["from,to\n% fat,x\nx,y\n", "x y: x-y", "took line 2 for a comment"],
  ["tag,user\n#a,x\n#b,x\n", "#a x #b: #a-x x-#b", "took line 2, 3 for data", { header: true }],
  ["#from,to\nann,bob\nbob,cy\n", NAMES],
  ["#FromNode ToNode\n40 50\n#40 70\n50 60 #note\n60 70\n", NUMBERS],
  [",#a,#b\n#a,0,1\n#b,1,0\n", "#a #b: #a-#b"],
])("the comment marks of %j", expectGraph);

test.for<GraphCase>([
  ["p edge 4 6\ne 1 2\ne 2 3\ne 3 4\n", "1 2 3 4: 1-2 2-3 3-4", "f:1: .*each edge twice, unless the file is cut short"],
  ["p 3 1\ne 1 2\n", "1 2 3: 1-2"],
  ["P 3 1\n1 2\n", "1 2 3: 1-2"],
  ["c note\np tww 4 2\n1 2\nc note\n2 3\n", "1 2 3 4: 1-2 2-3"],
  ["p edge 3 1\n1 2\n", "1 2 3: 1-2"],
  ["p 4 1\nq 4 1\n", "p 4 q: p-4 4-q", "", { problem: "mis" }],
  ["% bip unweighted\n1 1\n2 1\n", "L1 L2 R1: L1-R1 L2-R1"],
  ["%bip unweighted\n% 2 2 3\n2\t2\t1\t99\n1\t2\t1\t99\n", "L1 L2 R1 R2 R3: L1-R2 L2-R2", "ignored the times"],
  ["% sym unweighted\n3 2\n1 2\n1 3\n", "1 2 3: 1-2 1-3 2-3"],
  ["% asym unweighted\n% 1 3 3\n1 2\n", "1 2 3: 1-2"],
])("the counts of %j", expectGraph);

const MARKET = "%%MatrixMarket matrix coordinate";
const QUBO = { problem: "qubo" } as const;

// The values are those of (−1, −1), (+1, −1), (−1, +1) and (+1, +1), worked out from each format's definition.
test.for<[string, LoadOptions, number[], string?]>([
  ["# vartype=BINARY\n# offset=5\n0 1 2\n", {}, [5, 5, 5, 7]],
  ["# vartype=SPIN, Offset: -1.5e1\n0 1 2\n", {}, [-13, -17, -17, -13]],
  ["0 0 1\n0 1 2\n% constant term = np.float64(5.0)\n", QUBO, [5, 6, 5, 8]],
  ["# ObjectiveOffset 5\n# Vars Non-zeros\n2 1\n1 2 1\n", {}, [5, 5, 5, 7]],
  ["c offset : 5\np qubo 0 2 0 1\n0 1 2\n", {}, [5, 5, 5, 7]],
  ["# constant 5\n0,2\n0,0\n", QUBO, [5, 5, 5, 7]],
  ["c Constant term of objective = 5 (exact)\np qubo 0 2 0 1\n0 1 2\n", {}, [5, 5, 5, 7]],
  ["i,j,value\n0,0,-1\n0,1,5\n1,1,-2\n", QUBO, [0, -1, -2, 2]],
  ["# node offset 1\n1 2 2\n", QUBO, [0, 0, 0, 2], "f:1: .* is not applied"],
  ["# offset=2,5\n1 2 2\n", QUBO, [0, 0, 0, 2], "f:1: .* is not applied"],
  ["c scale : 2.0\np qubo 0 2 0 1\n0 1 2\n", {}, [0, 0, 0, 2], "f:1: .* is not applied"],
  ["# offset=5\n1 2 2\n", {}, [0, 2, 2, 0], "f:1: a cut has no constant term.*--problem"],
  ["p qubo 0 2000000 1 1\n7 7 -1\n7 1999999 3\n", {}, [0, -1, 0, 2]],
  ["p qubo 0 3 2 0\n0 0 -1\n2 2 3\n", {}, [0, -1, 3, 2]],
  ["p qubo 0 2 1 0\n0 0 -1\n", {}, [0, -1]],
  [`${MARKET} real symmetric\n2 2 3\n2 1 1\n2 1 2\n1 1 1\n`, QUBO, [0, 1, 0, 7], "line 4 repeats an entry"],
  [`${MARKET} real symmetric\n2 2 2\n2 1 1\n1 2 1\n`, QUBO, [0, 0, 0, 4], "line 4 repeats an entry"],
  [`${MARKET} real general\n2 2 2\n2 1 1\n2 1 1\n`, { problem: "maxcut" }, [0, 2, 2, 0], "line 4 repeats an entry"],
  [`${MARKET} unsigned-integer general\n2 2 1\n2 1 3\n`, QUBO, [0, 0, 0, 3]],
  [",u,v,score\n0,a,b,2.5\n", {}, [0, 2.5, 2.5, 0]],
  ["Stock A,Stock B,rho\nx,y,2.5\n", {}, [0, 2.5, 2.5, 0]],
  ["0,1,2\n0,1,2.5\n", {}, [0, 2.5, 2.5, 0], SKIPPED],
])("the model %j with %j", async ([text, options, values, warning]) => {
  const { problem, warnings } = await load(text, options);
  expect(valuesOf(problem)).toEqual(values);
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
});

test("the first of a list of triples is an entry, or a warning says that it was not", async () => {
  const pair = fc.tuple(fc.nat(5), fc.nat(5)).filter(([u, v]) => u < v);
  const pairs = fc.uniqueArray(pair, { minLength: 4, maxLength: 7, selector: String });
  await fc.assert(
    fc.asyncProperty(pairs, fc.constantFrom("1", "2", "1.000000"), async (edges, weight) => {
      const text = edges.map(([u, v]) => `${u} ${v} ${weight}\n`).join("");
      const { problem, warnings } = await load(text);
      if (problem.edges !== edges.length) {
        expect([weight.length, String(warnings)]).toEqual([1, expect.stringContaining("--no-header")]);
      }
      expect((await load(text, { header: false })).problem.edges).toBe(edges.length);
    }),
    {
      numRuns: caseCount(200),
      examples: [
        [
          [
            [3, 4],
            [1, 2],
            [1, 3],
            [2, 3],
            [0, 1],
          ],
          "1",
        ],
        [
          [
            [3, 4],
            [1, 2],
            [1, 3],
            [2, 3],
            [1, 4],
          ],
          "1.000000",
        ],
      ],
    },
  );
});

test("a first column that may be an index gets a warning", async () => {
  const { warnings } = await load("0,3,7\n1,4,2\n2,5,6\n3,6,1\n4,7,5\n");
  expect(warnings).toEqual([expect.stringContaining("if it is an index, head the columns")]);
});

test("dimod's labels of different types stay apart", async () => {
  const variable_labels = [1, "1", '"1"', [0], "[0]", "a"];
  const empty = { quadratic_biases: [], quadratic_head: [], quadratic_tail: [] };
  const model = { type: "BinaryQuadraticModel", version: { bqm_schema: "3.0.0" }, variable_type: "SPIN", ...empty };
  const { problem } = await load(JSON.stringify({ ...model, variable_labels, linear_biases: [1, 2, 3, 4, 5, 6] }));
  expect(problem.labels).toEqual(["1", '"1"', String.raw`"\"1\""`, "[0]", '"[0]"', "a"]);
});

describe("a file that is cut short is noticed after any line", () => {
  const nodes = [...Array(16).keys()].map((node) => node + 1);
  const lower = nodes.flatMap((u) => nodes.filter((v) => v < u && (u + v) % 2 === 1).map((v) => [u, v]));
  const upper = lower.map(([u, v]) => [v, u]).sort(([a], [b]) => a - b);
  test.for<[string, string, number[][]]>([
    ["p edge 16 64", "e ", lower],
    ["p edge 16 64", "e ", upper],
    ["p td 16 64", "", upper],
    ["% bip unweighted\n% 64 16 16", "", lower],
  ])("%j", async ([header, prefix, edges]) => {
    const text = (kept: number) =>
      [header, ...edges.slice(0, kept).map((edge) => prefix + edge.join(" ")), ""].join("\n");
    expect((await load(text(64))).problem.edges).toBe(64);
    for (let kept = 0; kept < 64; kept++) await expect(load(text(kept))).rejects.toThrow("cut short");
  });
});

test.for<[string, string, LoadOptions?]>([
  ["p hs 3 1\n1 2\n", "a DIMACS file of another kind"],
  ["p ocr 2 2 1\n1 3\n", "a DIMACS file of another kind"],
  ["p td 3 2\n1 2\n3\n", 'f:3: expected an edge "U V"'],
  ["% bip unweighted\n% 1 2 2\n1 3\n", 'f:3: node "3" is not a whole number from 1 to 2'],
  ["# offset=1\n# offset=2\n0 1 1\n", "f:2: a second constant term", QUBO],
  ["# offset=nan\n0 1 1\n", 'f:1: the constant term "nan"', QUBO],
  [`${MARKET} unsigned-integer general\n2 2 1\n2 1 -3\n`, "f:3: the value -3 is below 0"],
  [",0,1\n0,4,5\n1,5,6\n", "give --format matrix or --format edge-list"],
  ["from to\n1 2 5\n2 3 6\n3 4 7\n", "f:2: expected an edge"],
  ["Stock A Stock B\nann bob\nbob cy\n", "if line 1 is a heading, give --header"],
  [",a,b,c,d,note\n1,0,1,0,0,x\n2,1,0,1,0,x\n3,0,1,0,1,x\n4,0,0,1,0,x\n", "the matrix is cut short or not square"],
  ["4 5\n1 2\n2 3\n", "give --no-header"],
  ["p edge 2 0\n", "--no-header applies to edge lists and matrices", { header: false }],
  ["a b\n", 'header must be true or false, not "no"', { header: "no" as never }],
])("refuses %j: %s", async ([text, message, options]) => {
  const error = await load(text, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

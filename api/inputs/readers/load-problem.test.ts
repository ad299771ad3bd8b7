import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { needData } from "../../../testbench/test-support/needs.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { loadProblem } from "./load-problem.js";
import { readBytes } from "./read-bytes.js";

const folder = mkdtempSync(join(tmpdir(), "sbm-readers-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(content: string | Buffer): string {
  const path = join(folder, "input");
  writeFileSync(path, content);
  return path;
}

const graph = "p edge 3 1\ne 1 2\n";
const prices = `Date,A,B,C,D
2017-01-31,2,1,3,1
2017-02-01,1,2,4,1
2018-01-04,2,4,2,1
2019-01-04,1,2,4,1
2020-01-06,4,8,1,1
`;

test("the content tells the format and the compression", async () => {
  expect(await loadProblem(saved(gzipSync(graph)))).toMatchObject({ format: "dimacs", problem: { size: 3, edges: 1 } });
  expect(await loadProblem(saved(prices))).toMatchObject({
    format: "prices",
    problem: { kind: "mis", labels: ["A", "B", "C"], edges: 1 },
    description:
      "2017-02 to 2020-01 (default: last 36 months), 3 returns, theta 0.25, density 33.3%; prices are as the wide table gives them",
    warnings: [expect.stringContaining("left out 1 stock")],
  });
});

test("checkSize hears the size first", async () => {
  const checkSize = (size: number) => {
    throw new Error(`asked for ${size}`);
  };
  await expect(loadProblem(saved("p edge 2000000000 1\nbroken"), { checkSize })).rejects.toThrow(
    "asked for 2000000000",
  );
  await expect(loadProblem(saved(prices), { checkSize })).rejects.toThrow("asked for 3");
});

test.for<[string, () => Promise<unknown>]>([
  ["no such file", () => loadProblem(join(folder, "absent"))],
  ["is empty", () => loadProblem(saved(" \n"))],
  ["gzip data is cut short", () => loadProblem(saved(gzipSync(graph).subarray(0, -6)))],
  ["decompresses to more than the limit", () => readBytes(saved(gzipSync(Buffer.alloc(2000))), 1000)],
  ["file is beyond the limit", () => readBytes(saved(Buffer.alloc(2000)), 1000)],
  ["/dev/zero: the file is beyond the limit", () => readBytes("/dev/zero", 1000)],
  ['"theta" applies to price tables', () => loadProblem(saved(graph), { theta: 0 })],
  ["starts no known format", () => loadProblem(saved("hello"))],
])("refuses with: %s", async ([message, attempt]) => {
  await expect(attempt()).rejects.toThrow(InputError);
  await expect(attempt()).rejects.toThrow(message);
});

test("a damaged file gives a problem or an InputError", async () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...Buffer.from('\n\0",;.-e 019#'), 0xff)), {
    maxLength: 4,
  });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(graph, prices), edits, fc.nat(20), async (text, changes, cut) => {
      const bytes = Buffer.from(text);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      await loadProblem(saved(bytes.subarray(0, bytes.length - cut))).catch((error) => {
        expect(error).toBeInstanceOf(InputError);
      });
    }),
    { numRuns: 400 },
  );
});

test("the Tokyo market graph has 2,048 nodes at 51.5% density", async (context) => {
  const path = needData(context, "prices/tse_2005_2018.csv.gz");
  const { problem } = await loadProblem(path, { theta: 0.25, from: "2015-06", to: "2018-05" });
  expect(problem.size).toBe(2048);
  expect(problem.edges / ((2048 * 2047) / 2)).toBeCloseTo(0.515, 3);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { caseCount, thoroughTest } from "../../testbench/test-support/effort.js";
import { harmlessLines } from "../../reports/text/harmless.js";
import { compactJsonPieces, jsonPieces } from "./json-pieces.js";

/** Long enough for whatever holds them to be split. */
const long = fc.constantFrom("x".repeat(30_000), "y".repeat(70_000), Array(5000).fill(0.5));
const odd = fc.constantFrom(undefined, NaN, -0, new Date(0), Int8Array.of(1, -1), () => 1, "\u202e\u009b\n😀\ud800");
const { nested } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 4 }, fc.oneof(fc.jsonValue({ maxDepth: 1 }), odd, long), tie("nested")),
  nested: fc.oneof(
    fc.array(tie("value"), { maxLength: 5 }),
    fc.dictionary(fc.oneof(fc.string(), fc.constantFrom("__proto__", "7", '"\u2028')), tie("value"), { maxKeys: 5 }),
  ),
}));

test("the pieces join to the text of JSON.stringify", () => {
  fc.assert(
    fc.property(nested, (value) => {
      const [indented, compact] = [jsonPieces, compactJsonPieces].map((pieces) => [...pieces(value)].join(""));
      return indented === `${harmlessLines(JSON.stringify(value, null, 2))}\n` && compact === JSON.stringify(value);
    }),
    { seed: 1, numRuns: caseCount(300) },
  );
});

thoroughTest("a result longer than the longest string comes in short pieces", () => {
  const run = { selected: Array(100).fill("n".repeat(1000)) };
  const lengthFor = (runs) => JSON.stringify({ result: { runs: Array(runs).fill(run) } }).length;
  const lengths = [];
  for (const piece of compactJsonPieces({ result: { runs: Array(6000).fill(run) } })) lengths.push(piece.length);
  const total = lengths.reduce((a, b) => a + b);
  expect(total).toBe(lengthFor(1) + 5999 * (lengthFor(2) - lengthFor(1)));
  expect(total).toBeGreaterThan(2 ** 29);
  expect(Math.max(...lengths)).toBeLessThan(2 ** 18);
});

import { expect, test } from "vitest";
import { createDesign, createSimulator, SbmCard } from "../../index.js";
import { bit, bits, defineModule, elaborate } from "./index.js";
import { withLateSourceLines, withoutSourceLines } from "./source-line.js";

const Never = defineModule("never", (m) => m.assert("low", m.input("a", bit)));
const Mismatch = defineModule("mismatch", (m) => {
  const a = m.input("a", bit);
  a.and(m.input("b", bits(2)));
});

test("late lines are the card's true ones", () => {
  const build = () => elaborate(SbmCard, createDesign("tiny"));
  const linesOf = ({ nodes, memories, checks }) =>
    [...nodes.filter(({ id }) => id % 20 === 0), ...memories, ...checks].map(({ source }) => String(source));
  expect(linesOf(withLateSourceLines(build))).toEqual(linesOf(build()));
});

test("late lines cost a second build only when an assertion fails", async () => {
  let builds = 0;
  const simulator = await createSimulator(
    withLateSourceLines(() => (builds++, elaborate(Never))),
    { backend: "interpreter" },
  );
  expect(builds).toBe(1);
  expect(() => simulator.tick()).toThrow(/source-line\.test\.ts:6: assertion low failed/);
  expect(() => simulator.tick()).toThrow(/source-line\.test\.ts:6: assertion low failed/);
  expect(builds).toBe(2);
});

test.for([withoutSourceLines, withLateSourceLines])("a refusal names its lines, even in %o", (quickly) => {
  expect(() => quickly(() => elaborate(Mismatch))).toThrow(/test\.ts:9: and needs .* a \(\S+test\.ts:8\)/);
});

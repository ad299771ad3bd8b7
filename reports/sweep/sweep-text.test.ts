import { expect, test } from "vitest";
import { sweepLines } from "./sweep-text.js";

test("a reason of several lines keeps them, set off from its points", () => {
  const impossible = [{ settings: { pr: 2 }, reason: "no fit\u001b\n  hint: widen it" }];
  expect(sweepLines({ points: [], impossible, where: [] }, 80).slice(0, 4)).toEqual([
    "Impossible",
    "  no fit\\u001b",
    "      hint: widen it",
    "    pr=2",
  ]);
});

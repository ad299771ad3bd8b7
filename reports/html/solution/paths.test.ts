import { expect, test } from "vitest";
import { markup } from "../kit/index.js";
import { pathsFigure } from "./paths.js";

test("oscillators that run away are counted, and leave the others their scale", () => {
  const oscillators = [
    { label: "calm", x: [0.1, 0.5, 1] },
    { label: "from JSON", x: [0.1, 1e30, null] },
    { label: "overflowed", x: [0.1, -Infinity, NaN] },
  ];
  const { source } = markup`${pathsFigure({ run: 0, steps: [1, 2, 3], oscillators }, 3, false)}`;
  expect(source).toContain("2 ran away");
  // Once for each, in the wide chart and in the narrow one.
  expect(source.match(/not finite/g)).toHaveLength(4);
  expect(source).toContain(">0.5</text>");
});

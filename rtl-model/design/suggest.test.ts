import { expect, test } from "vitest";
import { suggest } from "./suggest.js";

test.each([
  ["sovle", ["emit", "solve"], "did you mean solve?"],
  ["FSAT", ["rtl", "fast"], "did you mean fast?"],
  ["bp", ["pr", "pc", "pb"], "did you mean pb?"],
  ["clockmhs", ["spins", "clockMHz"], "did you mean clockMHz?"],
  ["time", ["emit", "solve"], "choose from emit, solve"],
])("%s among %j: %s", (word, known, advice) => {
  expect(suggest(word, known)).toBe(advice);
});

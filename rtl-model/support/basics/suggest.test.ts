import { expect, test } from "vitest";
import { suggest } from "./suggest.js";

test.each([
  ["sovle", ["emit", "solve"], "did you mean solve?"],
  ["FSAT", ["rtl", "fast"], "did you mean fast?"],
  ["bp", ["pr", "pc", "pb"], "did you mean pb?"],
  ["clockmhs", ["spins", "clockMHz"], "did you mean clockMHz?"],
  ["clock", ["spins", "clockMHz"], "did you mean clockMHz?"],
  ["pcie", ["pcieLanes", "pcieGeneration", "tags"], "did you mean pcieLanes or pcieGeneration?"],
  ["late", ["mulLatency", "addLatency", "ramLatency"], "choose from mulLatency, addLatency, ramLatency"],
  ["o", ["emit", "solve"], "choose from emit, solve"],
  ["time", ["emit", "solve"], "choose from emit, solve"],
])("%s among %j: %s", (word, known, advice) => {
  expect(suggest(word, known)).toBe(advice);
});

import { expect, test } from "vitest";
import { page } from "../../reports/html/kit/index.js";
import type { SolveResult } from "../solving/solver/result.js";
import { polishSection, tuningSection } from "./extras.js";

test("the page shows the machine's value beside the polished one, and every trial", () => {
  const trials = [null, 117].map((best, index) => ({ dt: 0.2, eta: 0.25 + index, best, validRuns: index, ms: 4 }));
  const result = {
    problem: { kind: "mis" },
    best: { value: 117 },
    polished: { value: 126, method: "iterated local search", run: 0, changed: 9, wallMs: 3, selected: ["<b>"] },
    tuning: { varied: ["eta"], trials, chosen: { ...trials[1], trial: 1 } },
  } as unknown as SolveResult;
  const sections = [polishSection(result, String), tuningSection(result, String)];
  const html = page({ title: "", subtitle: "", sections });
  const text = html.replace(/(<[^>]*>|\s)+/g, " ");
  expect(text).toContain("the machine 117 after iterated local search on the host 126");
  expect(text).toContain("Trial 1 was chosen and run again: eta 1.25");
  expect(text).toContain("0 0.25 – 0 4 ms 1 1.25 117 1 4 ms");
  expect(html).not.toContain("<b>");
});

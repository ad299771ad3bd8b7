import { expect, test, vi } from "vitest";
import { isWorthHelper, noteHelpers } from "./helper-pool.js";

test("after three slow jobs in a row no helper is called for ten seconds", () => {
  // Long before the process began, so that no later test meets the pause.
  let now = -100_000;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const after = (...wereSlow) => {
    for (const wasSlow of wereSlow) noteHelpers(wasSlow);
    return isWorthHelper(1, 1);
  };
  expect([after(false, true, true, true), (now += 9999) && after(), (now += 1) && after()]).toEqual([
    false,
    false,
    true,
  ]);
  expect(after(true, true, false, true, true, false)).toBe(true);
});

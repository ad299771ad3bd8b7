import { SingleBar } from "cli-progress";
import { expect, onTestFinished, test, vi } from "vitest";
import { progressBar } from "./progress-bar.js";

test("the time left follows the new pace when progress starts over, as it does in a cross-check", () => {
  const { isTTY } = process.stderr;
  onTestFinished(() => {
    process.stderr.isTTY = isTTY;
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  });
  process.stderr.isTTY = true;
  vi.stubEnv("TERM", "xterm");
  vi.spyOn(SingleBar.prototype, "start").mockReturnValue();
  const shown = vi.spyOn(SingleBar.prototype, "update").mockReturnValue();
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);

  const bar = progressBar("steps");
  for (const [second, done] of [50, 100, 10, 20].entries()) {
    clock.mockReturnValue(1000 * second);
    bar.update(done, 100);
  }
  expect(shown).toHaveBeenLastCalledWith(20, { left: ", 8 s left" });
});

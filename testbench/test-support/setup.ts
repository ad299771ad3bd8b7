/** Runs before each test file. */
import fc from "fast-check";
import { afterAll, vi } from "vitest";

// Property tests repeat exactly; SBM_TEST_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.SBM_TEST_SEED ?? 2048) });

// The next file runs in the same process.
afterAll(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

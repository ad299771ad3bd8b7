import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { needProgram } from "../test-support/needs.js";
import { raceOnControlLogic } from "./verilator.js";
import { inScratchFolder } from "../../rtl-model/support/programs/run.js";

afterEach(() => vi.unstubAllEnvs());

test("both simulators end a free run with equal results, and the build is kept for the next race", async (context) => {
  needProgram(context, "verilator");
  await inScratchFolder(async (cache) => {
    vi.stubEnv("XDG_CACHE_HOME", cache);
    expect((await raceOnControlLogic(5000)).buildSeconds).not.toBe(0);
    expect(await raceOnControlLogic(7000)).toMatchObject({ cycles: 7000, buildSeconds: 0 });
    expect(readdirSync(join(cache, "sbm-sim", "verilator"))).toHaveLength(1);
  });
});

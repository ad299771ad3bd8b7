import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { needFile } from "../../../../testbench/test-support/needs.js";

const SCRIPT = fileURLToPath(new URL("../../../../.ci/slurm-cluster", import.meta.url));

/** A private cluster that starts when first needed and lasts until the test file ends. Call it at the top level. */
export function slurmCluster(...settings: string[]) {
  let env: { SLURM_CONF: string } | undefined;
  const run = (program: string, ...words: string[]) =>
    execFileSync(program, words, { env: { PATH: process.env.PATH, ...env! }, encoding: "utf8" }).trim();
  afterAll(() => void (env && run(SCRIPT, "stop")));
  return {
    /** The variables that lead Slurm's programs to it. Skips the test without Slurm. */
    env(context: object) {
      // Not by running one of them: with no configuration they search the network for a controller.
      needFile(context, "/usr/sbin/slurmctld");
      return (env ??= { SLURM_CONF: run(SCRIPT, "start", ...settings).replace("export SLURM_CONF=", "") });
    },
    run,
  };
}

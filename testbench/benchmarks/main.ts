/** `npm run bench -- [SECTION...] [OPTION...]`, as in docs/results/speed.md. */
import { SbmError } from "../../rtl-model/support/errors.js";
import { runBenchmark } from "./run.js";
import { SECTIONS } from "./sections.js";

try {
  process.exitCode = await runBenchmark(process.argv.slice(2), SECTIONS, console.log);
} catch (error) {
  if (!(error instanceof SbmError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = error.exitStatus;
}

import { EXIT, InputError } from "../../../rtl-model/support/errors.js";
import { serve } from "../../bindings/serve/server.js";
import { reportFailure } from "../failure.js";
import { interruptible } from "../terminal/interrupt.js";

const LONGEST_TIMEOUT_SECONDS = 86_400;

/** Serves on this process's standard streams, and then ends it, since a job may still be running. */
export async function runServe(frameTimeout = 30): Promise<never> {
  if (!(frameTimeout > 0 && frameTimeout <= LONGEST_TIMEOUT_SECONDS)) {
    throw new InputError(`--frame-timeout must be above 0 and at most ${LONGEST_TIMEOUT_SECONDS}, not ${frameTimeout}`);
  }
  const { stdin: input, stdout, stderr } = process;
  if (input.isTTY || stdout.isTTY) {
    throw new InputError(
      "sbm serve talks in binary to a program that starts it, not to a terminal; see sbm bindings -h",
    );
  }
  // From here on, whatever else prints goes to standard error.
  const writeOut = stdout.write.bind(stdout);
  stdout.write = stderr.write.bind(stderr);
  const write = (bytes: Uint8Array): Promise<void> => new Promise((resolve) => writeOut(bytes, () => resolve()));

  process.exitCode = EXIT.done;
  await interruptible((signal) => serve({ input, write, frameTimeoutMs: 1000 * frameTimeout, signal })).catch(
    (error: unknown) => reportFailure(error, false),
  );
  process.exit();
}

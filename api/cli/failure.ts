import { EXIT } from "../../rtl-model/support/errors.js";
import { describeFailure } from "../failures.js";
import { printError, printJson } from "./terminal/output.js";

/** With `--json`, a command that ran and failed still prints one object, with the report of a device that gave up. */
export async function reportFailure(error: unknown, json: boolean): Promise<void> {
  const { exitStatus, message } = describeFailure(error);
  printError(message);
  process.exitCode = exitStatus;
  if (json && exitStatus === EXIT.failed) {
    await printJson({ error: message, faults: (error as { faults?: unknown })?.faults });
  }
}

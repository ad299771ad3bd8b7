import { EXIT } from "../../rtl-model/support/errors.js";
import { describeFailure } from "../failures.js";
import { printError, printJson } from "./terminal/output.js";

/** With `--json`, a command that ran and failed still prints one object, with the report of a device that gave up. */
export function reportFailure(error: unknown, json: boolean): void {
  const { exitStatus, message } = describeFailure(error);
  printError(message);
  if (json && exitStatus === EXIT.failed) {
    printJson({ error: message, faults: (error as { faults?: unknown })?.faults });
  }
  process.exitCode = exitStatus;
}

/** A reader that has had enough, as `head` has, is no failure. */
export function tolerateClosedPipes(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    printError(`cannot write to standard output: ${error.message}`);
    process.exit(EXIT.failed);
  });
  process.stderr.on("error", () => undefined);
}

import { describeFailure } from "../failures.js";
import { EXIT } from "./command.js";
import { printError, printJson } from "./terminal/output.js";

/** With `--json`, a command that ran and failed still prints one object, with the report of a device that gave up. */
export function reportFailure(error: unknown, json: boolean): void {
  const { kind, message } = describeFailure(error);
  printError(message);
  if (json && kind === "failed") printJson({ error: message, faults: (error as { faults?: unknown })?.faults });
  process.exitCode = kind === "input" ? EXIT.badInput : EXIT.failed;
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

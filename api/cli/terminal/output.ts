/** Results go to standard output; warnings and errors to standard error. */
import { fstatSync, writeFileSync } from "node:fs";
import chalk, { Chalk, type ChalkInstance, chalkStderr } from "chalk";
import { harmlessLines } from "../../../reports/text/harmless.js";
import { failedWrite, isClosedPipe } from "../../../rtl-model/support/files/atomic-file.js";
import { jsonPieces } from "../../files/json-pieces.js";

export type Pieces = Iterable<string | Uint8Array>;

/** chalk itself does not know NO_COLOR. */
function unlessNoColor(detected: ChalkInstance): ChalkInstance {
  return process.env.NO_COLOR ? new Chalk({ level: 0 }) : detected;
}

/** Styles for standard output. */
export const colors: ChalkInstance = unlessNoColor(chalk);
const errorColors = unlessNoColor(chalkStderr);

/** Once a write has failed nothing more is printed, so that the output has no gap. */
let isBroken = false;

/** The command goes on, so that it still writes its files and tidies up, but it ends as for any failed write. */
function onBrokenOutput(error: unknown): void {
  if (isBroken) return;
  isBroken = true;
  if (isClosedPipe(error)) return;
  const { message, exitStatus } = failedWrite("to standard output", error);
  printError(message);
  process.on("exit", () => (process.exitCode = exitStatus));
}

export function watchStandardStreams(): void {
  process.stdout.on("error", onBrokenOutput);
  process.stderr.on("error", () => undefined);
}

/** Resolves once the piece has left, or cannot. */
async function send(piece: string | Uint8Array): Promise<void> {
  if (isBroken) return;
  const { stdout } = process;
  try {
    // Node's stream for a file overlooks a write that a full disk cuts short.
    if (fstatSync(stdout.fd).isFile()) return writeFileSync(stdout.fd, piece);
    await new Promise<void>((resolve, reject) => stdout.write(piece, (error) => (error ? reject(error) : resolve())));
  } catch (error) {
    onBrokenOutput(error);
  }
}

/** Users' text in it must have been through `harmless`. */
export function print(text: string): void {
  void send(`${text}\n`);
}

/** Waits for each piece to leave, so that a slow reader does not fill the memory, and stops if the reader has gone. */
export async function printPieces(pieces: Pieces): Promise<void> {
  for (const piece of pieces) {
    await send(piece);
    if (isBroken) return;
  }
}

export function printJson(value: object): Promise<void> {
  return printPieces(jsonPieces(value));
}

const warned = new Set<string>();

/** For a process that runs one command after another. */
export function forgetWarnings(): void {
  warned.clear();
}

/** Each warning is printed once. */
export function warn(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  process.stderr.write(`${errorColors.yellow("warning:")} ${harmlessLines(message)}\n`);
}

/** The result as JSON gives it: its `warnings` also hold all that have been printed, and those that are still to be. */
export function withWarnings<Result extends object>(
  result: Result & { readonly warnings?: readonly string[] },
  later: readonly string[] = [],
): Result & { readonly warnings: readonly string[] } {
  return { ...result, warnings: [...new Set([...warned, ...later, ...(result.warnings ?? [])])] };
}

export function printError(message: string): void {
  process.stderr.write(`${errorColors.red("error:")} ${harmlessLines(message)}\n`);
}

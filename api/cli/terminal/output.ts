/** Results go to standard output; warnings and errors to standard error. */
import chalk, { Chalk, type ChalkInstance, chalkStderr } from "chalk";
import { harmlessLines, jsonText } from "../../../reports/text/harmless.js";

/** chalk itself does not know NO_COLOR. */
function unlessNoColor(detected: ChalkInstance): ChalkInstance {
  return process.env.NO_COLOR ? new Chalk({ level: 0 }) : detected;
}

/** Styles for standard output. */
export const colors: ChalkInstance = unlessNoColor(chalk);
const errorColors = unlessNoColor(chalkStderr);

/** Users' text in it must have been through `harmless`. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(jsonText(value));
}

export function warn(message: string): void {
  process.stderr.write(`${errorColors.yellow("warning:")} ${harmlessLines(message)}\n`);
}

export function printError(message: string): void {
  process.stderr.write(`${errorColors.red("error:")} ${harmlessLines(message)}\n`);
}

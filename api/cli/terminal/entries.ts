/** The lines that the summaries of several commands share. */
import { basename } from "node:path";
import { harmless } from "../../../reports/text/harmless.js";
import { labelledLines, wrapWords } from "../../../reports/text/layout.js";
import { describeMachine } from "../../../reports/text/machine.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { inputName } from "../../inputs/readers/read-bytes.js";
import { colors } from "./output.js";

const HEADING_WIDTH = 10;

export function screenWidth(withoutTerminal = 80): number {
  return process.stdout.columns || withoutTerminal;
}

/** Text wrapped beside a short heading. */
export function entry(heading: string, text: string): string[] {
  return labelledLines(heading, text, HEADING_WIDTH, screenWidth(), colors.bold);
}

/** Lines indented under a heading. */
export function block(heading: string, lines: readonly string[]): string[] {
  return [colors.bold(heading), ...lines.map((line) => `  ${line}`)];
}

/** Text wrapped to stand in a block, with its later lines set in. */
export function hanging(text: string): string[] {
  return wrapWords(text.split(" "), screenWidth() - 4).map((line, index) => (index === 0 ? line : `  ${line}`));
}

/** What was read, and from which file if from any. */
export function describeSource(file: string | null, description: string): string {
  return harmless(file === null ? description : `${basename(inputName(file))}: ${description}`);
}

export function describeDesign({
  design,
  replaced,
}: {
  readonly design: Design;
  readonly replaced?: readonly string[];
}): string {
  return `${count(design.spins, "spin")}, ${describeMachine(design, replaced)}`;
}

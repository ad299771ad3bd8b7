/** The lines that the summaries of several commands share. */
import { wrapWords } from "../../../reports/text/layout.js";
import { grouped } from "../../../rtl-model/basics/numbers.js";
import type { Design } from "../../../rtl-model/design/design.js";
import { count } from "../../problems/wording.js";
import { colors } from "./output.js";

const HEADING_WIDTH = 10;
const PLAIN_WIDTH = 80;

export function screenWidth(): number {
  return process.stdout.columns || PLAIN_WIDTH;
}

/** Text wrapped beside a short heading. */
export function entry(heading: string, text: string): string[] {
  return wrapWords(text.split(" "), screenWidth() - HEADING_WIDTH).map(
    (line, index) => colors.bold((index === 0 ? heading : "").padEnd(HEADING_WIDTH)) + line,
  );
}

/** Lines indented under a heading. */
export function block(heading: string, lines: readonly string[]): string[] {
  return [colors.bold(heading), ...lines.map((line) => `  ${line}`)];
}

function describeNumbers({ format, xBits, jBits }: Design): string {
  const state = format === "fixed" ? `${xBits}-bit fixed point` : format;
  return jBits === xBits ? state : `${state} with ${jBits}-bit J`;
}

export function describeDesign(design: Design): string {
  const { spins, pb, pr, pc, clockMHz, algorithm, overlap } = design;
  const macs = `${grouped(pb * pr * pc)} MACs (pb ${pb} x pr ${pr} x pc ${pc})`;
  const choices = [`${algorithm} in ${describeNumbers(design)}`, ...(overlap ? ["overlapped write-back"] : [])];
  return [count(spins, "spin"), macs, `${clockMHz} MHz`, ...choices].join(", ");
}

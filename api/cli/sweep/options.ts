import type { InferredOptionTypes } from "yargs";
import { InputError } from "../../../rtl-model/support/errors.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import type { SweepOptions } from "../../studies/sweep/options.js";
import { TOGGLE_RATE_OPTION } from "../options/energy.js";
import { JOB_OPTIONS, SIZED_JOB_OPTIONS, TUNE_OPTIONS } from "../options/job.js";
import { listOption, numberOption, repeatedOption, textOption } from "../options/kinds.js";
import type { FAST_MACHINE_OPTIONS } from "../options/machine.js";
import { OUTPUT_OPTIONS } from "../options/output.js";
import type { ProblemSource } from "../options/problem.js";
import { parseValues } from "../options/ranges.js";
import type { LIKE_JOB_OPTIONS } from "../options/stream.js";
import type { StudyArguments } from "../options/study.js";

export const GRID_OPTIONS = {
  vary: repeatedOption(
    "KEY=A,B or KEY=FIRST:LAST:STEP or KEY=FIRST:LAST:xFACTOR or replace.NAME=stock,FILE; repeatable",
    parseAxes,
  ),
  where: repeatedOption("A mathjs condition on keys and figures; repeatable", (texts) => texts),
  objectives: repeatedOption(
    "Figures or mathjs expressions (default: latencyMs,dsp,ramBlocks,logic, and a FILE's mean)",
    (texts) => texts.flatMap(splitObjectives),
  ),
  waive: listOption("Let flagged points onto the front: fit, clock, or fit,clock"),
  target: numberOption("target", "The value that makes a run a success (default: the best found)"),
};

export const SWEPT_JOB_OPTIONS = { ...SIZED_JOB_OPTIONS, ...JOB_OPTIONS, ...TUNE_OPTIONS, ...TOGGLE_RATE_OPTION };

export const SWEEP_OUTPUT_OPTIONS = {
  ...OUTPUT_OPTIONS,
  columns: listOption("Print one table of these figures or keys, such as mean,latencyMs,logic,plausibleMHz"),
  csv: textOption("Also write a row for each point to this file; - prints them in place of the table"),
};

export type SweepArguments = ProblemSource &
  StudyArguments &
  InferredOptionTypes<typeof LIKE_JOB_OPTIONS> &
  InferredOptionTypes<
    typeof GRID_OPTIONS & typeof SWEPT_JOB_OPTIONS & typeof FAST_MACHINE_OPTIONS & typeof SWEEP_OUTPUT_OPTIONS
  >;

/** A comma within brackets belongs to a function, as in max(dsp, 1). */
function splitObjectives(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === "(") - Number(character === ")");
    if (character === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts;
}

function parseAxes(texts: string[]): SweepOptions["vary"] {
  const axes = new Map<string, unknown[]>();
  for (const text of texts) {
    const [, key, values] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text) ?? [];
    if (key === undefined) throw new InputError(`--vary takes KEY=A,B, not ${show(text)}`);
    if (axes.has(key)) throw new InputError(`--vary has ${key} twice; give its values together, with commas`);
    axes.set(key, parseValues(`vary ${key}`, values));
  }
  return Object.fromEntries(axes) as SweepOptions["vary"];
}

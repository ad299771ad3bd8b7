import { FORMATS } from "../../../../rtl-model/spec/design/design.js";
import { checkBoolean, checkChoice } from "../../../../rtl-model/support/checks.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { isSetKind, PROBLEM_KINDS, type ProblemKind } from "../../problems/problem.js";
import { checkSetOptions, type SetOptions } from "../../problems/set-problem.js";
import { checkMaximize } from "../../problems/weighted-problem.js";
import { FILE_FORMATS, type FileFormat } from "./format-names.js";

export interface ProblemOptions extends SetOptions {
  /** Unless given, the one that the file's format stands for. */
  readonly problem?: ProblemKind;
  /** Unless given, it is told from the content. */
  readonly format?: FileFormat;
  /** Whether an edge list or a matrix starts with a heading. Unless given, it is told from the content. */
  readonly header?: boolean;
  /** Unless given, sets and cuts are maximised and the others minimised. */
  readonly maximize?: boolean;
}

export const PROBLEM_KEYS = ["problem", "format", "header", "maximize", "penalty", "reward"] as const;

export function checkProblemOptions(options: ProblemOptions): void {
  const { problem, format, header, maximize } = options;
  if (FORMATS.some((name: string) => name === format)) {
    throw new InputError(`--format names the file's format; for the arithmetic, use --set format=${format}`);
  }
  if (format !== undefined) checkChoice("file format", format, FILE_FORMATS);
  if (header !== undefined) checkBoolean("header", header);
  if (maximize !== undefined) checkMaximize(maximize);
  checkSetOptions(options);
  if (problem === undefined) return;
  checkChoice("problem", problem, PROBLEM_KINDS);
  checkOptionsFit(problem, options);
}

export function checkOptionsFit(kind: ProblemKind, { maximize, penalty, reward }: ProblemOptions): void {
  if (isSetKind(kind) && maximize === false) {
    throw new InputError(`${kind} cannot be minimised: the empty set would do`);
  }
  if (!isSetKind(kind) && (penalty ?? reward) !== undefined) {
    throw new InputError(`the penalty and the reward apply to mis and clique, and this problem is ${kind}`);
  }
}

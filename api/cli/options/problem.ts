import type { InferredOptionTypes } from "yargs";
import { InputError } from "../../../rtl-model/support/errors.js";
import { PROBLEM_KINDS, type ProblemKind } from "../../inputs/problems/problem.js";
import { FILE_FORMATS, type FileFormat } from "../../inputs/readers/problems/format-names.js";
import type { ProblemOptions } from "../../inputs/readers/problems/options.js";
import { numberOption, textOption } from "./kinds.js";
import type { MarketArguments, PriceFileArguments } from "./prices.js";

export const FILE_POSITIONAL = {
  type: "string",
  describe: "A graph, a matrix, a model or prices, plain or gzip; - for standard input",
} as const;

export const DEMO_OPTION = {
  demo: { type: "boolean", describe: "Solve a synthetic market instead of a file" },
  stocks: numberOption("stocks", "Stocks in that market (default: 2048, or all that the design holds)"),
} as const;

export const PROBLEM_OPTIONS = {
  problem: textOption(`${PROBLEM_KINDS.join(", ")} (default: by the format)`),
  format: textOption(`The file's format (default: by its content): ${FILE_FORMATS.join(", ")}`),
  header: { type: "boolean", describe: "An edge list or matrix starts with a heading; --no-header if not" },
  maximize: { type: "boolean", describe: "Seek the highest value of a QUBO or an Ising energy" },
  minimize: { type: "boolean", describe: "Seek the lowest weight of a cut" },
  penalty: numberOption("penalty", "A, the cost of a conflict inside a set (default: 2)"),
  reward: numberOption("reward", "B, the gain for each node of a set; below A (default: 1)"),
} as const;

export type ProblemArguments = Partial<InferredOptionTypes<typeof PROBLEM_OPTIONS>> &
  MarketArguments &
  PriceFileArguments;

export type ProblemSource = ProblemArguments & {
  readonly file?: string;
  readonly demo?: boolean;
  readonly stocks?: number;
};

/** The functions that take these check the values. */
export function problemOptionsFrom(args: ProblemArguments): ProblemOptions {
  const { problem, format, header, maximize, minimize, penalty, reward } = args;
  if (maximize && minimize) throw new InputError("give --maximize or --minimize, not both");
  return {
    problem: problem as ProblemKind | undefined,
    format: format as FileFormat | undefined,
    header,
    maximize: minimize ? false : maximize,
    penalty,
    reward,
  };
}

/** yargs reads a lone dash as an empty word. */
export function inputPath(file: string): string {
  return file === "" && process.argv.includes("-") ? "-" : file;
}

/** yargs drops a lone dash from a list, so it is put back in its place. */
export function inputFiles(args: { readonly files?: string[] }, words = process.argv.slice(2)): string[] {
  const { files = [] } = args;
  const isValue = (word: string, at: number): boolean =>
    words[at - 1]?.startsWith("--") && String((args as Record<string, unknown>)[words[at - 1].slice(2)]) === word;
  const positionals = words.filter((word, at) => !isValue(word, at));
  const dash = positionals.indexOf("-");
  if (dash < 0 || files.includes("-")) return files;
  const before = positionals.slice(1, dash).filter((word) => files.includes(word)).length;
  return files.toSpliced(before, 0, "-");
}

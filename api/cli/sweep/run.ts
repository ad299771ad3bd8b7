import { sweepCsv } from "../../../reports/sweep/sweep-csv.js";
import { sweepLines } from "../../../reports/sweep/sweep-text.js";
import { EXIT, type ExitStatus, InputError } from "../../../rtl-model/support/errors.js";
import { htmlReport } from "../../html/report.js";
import { filesOf } from "../../inputs/modules/replace.js";
import type { LoadedProblem } from "../../inputs/readers/loaded-problem.js";
import { checkStudyOptions } from "../../studies/runner/options.js";
import { resolveName } from "../../studies/sweep/analysis/names.js";
import { axesOf } from "../../studies/sweep/grid/axes.js";
import { baseOf, valuesOf } from "../../studies/sweep/grid/base.js";
import { SweptModules } from "../../studies/sweep/grid/replacements.js";
import { pick } from "../../studies/sweep/keys.js";
import { type SweepOptions, streamOf } from "../../studies/sweep/options.js";
import { sweep } from "../../studies/sweep/sweep.js";
import { checkOutputs, isStandardOutput, writeJson, writeText } from "../io/outputs.js";
import { problemFrom } from "../io/problem.js";
import { tuneFrom } from "../options/job.js";
import { MARKET_OPTIONS, PRICE_FILE_OPTIONS } from "../options/prices.js";
import { inputPath, PROBLEM_OPTIONS } from "../options/problem.js";
import { describeSource, screenWidth } from "../terminal/entries.js";
import { print, printError, printJson, warn, withWarnings } from "../terminal/output.js";
import { withStudyProgress } from "../terminal/study-progress.js";
import type { SweepArguments } from "./options.js";
import { sharedOptionsFrom } from "./shared-options.js";

type Source = Omit<LoadedProblem, "problem">;

/** Without a terminal: a table of many columns needs more room than a summary. */
const TABLE_WIDTH = 100;

export async function runSweep(args: SweepArguments): Promise<ExitStatus> {
  // The grid and the outputs are checked before the problem, which may take long to read.
  const columns = args.columns?.map((name) => resolveName(name, args.demo === true || args.file !== undefined));
  const options = sweepOptionsFrom(args, columns);
  const modules = new SweptModules(options);
  axesOf(options, modules);
  checkStudyOptions(options);
  const base = await baseOf(options);
  const named = [args.file, args.design, ...(options.vary.design ?? []), ...valuesOf(base, options, "device")];
  const inputs = [...named.filter((name) => typeof name === "string"), ...filesOf(modules.labeller.sources)];
  checkOutputs(args, { files: ["checkpoint", "out", "html"], printable: ["csv"], inputs });
  const printsCsv = isStandardOutput(args.csv);

  const loaded = await load(args, valuesOf(base, options, "spins") as number[]);
  loaded?.warnings.forEach(warn);
  const problem = loaded?.problem;
  const result = await withStudyProgress(problem ? "solves" : "points", (hooks) =>
    sweep({ ...options, problem, ...hooks }),
  );

  const file = args.file === undefined ? null : inputPath(args.file);
  const source = loaded && { file, ...pick<Source>(loaded, ["format", "description", "warnings", "input"]) };
  const origin = source && describeSource(file, source.description);
  const report = withWarnings({ ...result, source });
  if (args.json) await printJson(report);
  else if (printsCsv) await writeText("-", sweepCsv(result));
  else print(sweepLines(result, screenWidth(TABLE_WIDTH), { source: origin, columns }).join("\n"));
  if (args.out !== undefined) await writeJson(args.out, report);
  if (args.csv !== undefined && !printsCsv) await writeText(args.csv, sweepCsv(result));
  if (args.html !== undefined) await writeText(args.html, await htmlReport(result, { source }));

  result.warnings.forEach(warn);
  if (result.points.length > 0) return EXIT.done;
  printError("no point is left: each is impossible, or left out by --where");
  return EXIT.failed;
}

function sweepOptionsFrom(args: SweepArguments, columns: readonly string[] = []): SweepOptions {
  const { vary, objectives, target, size, edges, density } = args;
  if (vary === undefined) throw new InputError("give a key to vary, as in --vary pc=16,32,64");
  const shared = sharedOptionsFrom(args, vary);
  return {
    ...shared,
    ...streamOf(shared, columns),
    ...{ objectives, target, size, edges, density },
    tune: tuneFrom(args),
    waive: args.waive as SweepOptions["waive"],
  };
}

async function load(args: SweepArguments, spins: readonly number[]): Promise<LoadedProblem | undefined> {
  if (args.demo || (args.file ?? args.stocks) !== undefined) {
    // The demo is made to suit every design, and a file must suit one.
    const capacity = spins.reduce((a, b) => (args.demo ? Math.min(a, b) : Math.max(a, b)));
    return problemFrom(args, capacity);
  }
  const needingFile = Object.keys({ ...PROBLEM_OPTIONS, ...MARKET_OPTIONS, ...PRICE_FILE_OPTIONS });
  const [stray] = Object.keys(pick(args, needingFile));
  if (stray !== undefined) throw new InputError(`--${stray} needs a FILE to solve`);
  return undefined;
}

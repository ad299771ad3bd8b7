import { resolve } from "node:path";
import { commandLine } from "../../../reports/command/rerun.js";
import { designFileOf, solveCommands } from "../../../reports/search/commands.js";
import { searchLines } from "../../../reports/search/search-text.js";
import { MAX_SPINS } from "../../../rtl-model/spec/design/design.js";
import { EXIT, type ExitStatus, InputError } from "../../../rtl-model/support/errors.js";
import { isDeviceFile } from "../../../rtl-model/toolchain/resources/devices/load.js";
import { htmlReport } from "../../html/report.js";
import { filesOf } from "../../inputs/modules/replace.js";
import type { LoadedProblem } from "../../inputs/readers/loaded-problem.js";
import { checkSearchOptions, type SearchOptions, sweptOptions } from "../../studies/search/options.js";
import { search } from "../../studies/search/search.js";
import { variedAxes } from "../../studies/search/space/space.js";
import { baseOf, valuesOf } from "../../studies/sweep/grid/base.js";
import { SweptModules } from "../../studies/sweep/grid/replacements.js";
import { checkOutputs, writeJson, writeText } from "../io/outputs.js";
import { problemFrom } from "../io/problem.js";
import { inputFiles } from "../options/problem.js";
import { sharedOptionsFrom } from "../sweep/shared-options.js";
import { describeSource, screenWidth } from "../terminal/entries.js";
import { print, printError, printJson, warn, withWarnings } from "../terminal/output.js";
import { withStudyProgress } from "../terminal/study-progress.js";
import type { SearchArguments } from "./options.js";

export async function runSearch(args: SearchArguments): Promise<ExitStatus> {
  const { target, confidence, objective, budget } = args;
  const given = inputFiles(args);
  const files = given.length > 0 ? given : [undefined];
  if (files[0] === undefined && !args.demo) {
    throw new InputError("give a FILE to solve, or --demo for a synthetic market");
  }
  if (target === undefined) throw new InputError("give the value that a job must reach, as in --target 381");
  const options: Omit<SearchOptions, "problem"> = {
    ...sharedOptionsFrom(args, args.vary ?? {}),
    ...{ target, confidence, objective, budget, defaultSpace: args["default-space"] },
  };

  // The options and the outputs are checked before the problems, which may take long to read.
  checkSearchOptions(options, files.length);
  const swept = sweptOptions(options);
  const modules = new SweptModules(swept);
  variedAxes(swept, modules);
  const base = await baseOf(swept);
  const named = [...files, args.design, ...(swept.vary.design ?? []), ...valuesOf(base, swept, "device")];
  const inputs = [...named.filter((name) => typeof name === "string"), ...filesOf(modules.labeller.sources)];
  checkOutputs(args, { files: ["checkpoint", "out", "html", "save-design"], inputs });

  const loaded: LoadedProblem[] = [];
  const spins = args.demo ? Math.min(...(valuesOf(base, swept, "spins") as number[])) : MAX_SPINS;
  for (const file of files) loaded.push(await problemFrom({ ...args, file }, spins));
  for (const { warnings } of loaded) warnings.forEach(warn);
  const problem = loaded.map((one) => one.problem);
  const result = await withStudyProgress("solves", (hooks) => search({ ...options, problem, ...hooks }));

  const { best } = result;
  const sources = loaded.map(({ format, description, warnings }, k) => ({
    file: files[k] ?? null,
    format,
    description,
    warnings,
  }));
  const described = sources.map(({ file, description }) => describeSource(file, description));
  const source = {
    // The description names the files.
    file: null,
    description: described.join("; "),
    warnings: sources.flatMap(({ warnings }) => warnings),
    input: { ...loaded[0].input!, files: loaded.flatMap(({ input }) => input!.files) },
  };
  const rerun = best && {
    // It holds wherever it is saved.
    designFile: designFileOf(best, isDeviceFile(best.design.device) ? resolve(best.design.device) : undefined),
    commands: solveCommands(best, result, source.input, args["save-design"]).flatMap((one) => commandLine(one) ?? []),
  };
  const report = withWarnings({ ...result, best: best && { ...best, ...rerun }, sources, source });
  if (args.json) await printJson(report);
  else print(searchLines(result, screenWidth(100), { sources: described, ...rerun }).join("\n"));
  if (args.out !== undefined) await writeJson(args.out, report);
  if (args["save-design"] !== undefined && rerun) await writeJson(args["save-design"], rerun.designFile);
  if (args.html !== undefined) await writeText(args.html, await htmlReport(result, { source }));

  result.warnings.forEach(warn);
  if (best) return EXIT.done;
  printError("no design was found to meet the specification");
  return EXIT.failed;
}

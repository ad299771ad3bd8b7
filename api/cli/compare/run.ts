import type { Rival } from "../../../reports/compare/result.js";
import { EXIT, type ExitStatus } from "../../../rtl-model/support/errors.js";
import { compare } from "../../studies/compare/compare.js";
import { type CompareOptions, planComparison } from "../../studies/compare/options.js";
import { htmlReport } from "../../html/report.js";
import type { Engine } from "../../solving/solver/engines.js";
import { checkOutputs, writeJson, writeText } from "../io/outputs.js";
import { designFiles, designFrom } from "../options/design.js";
import { parametersFrom, tuneFrom } from "../options/job.js";
import { hostFrom } from "../options/machine.js";
import { inputFiles } from "../options/problem.js";
import { warnOfHardware } from "../terminal/hardware-notice.js";
import { interruptible } from "../terminal/interrupt.js";
import { print, printJson, warn, withWarnings } from "../terminal/output.js";
import { progressBar } from "../terminal/progress-bar.js";
import { loadGraphs } from "./load.js";
import type { CompareArguments } from "./options.js";
import { summarize } from "./summary.js";

export async function runCompare(args: CompareArguments): Promise<ExitStatus> {
  const { workers, python, out, html } = args;
  // Programs that read the result count on standard input being the last graph.
  const files = inputFiles(args).toSorted((a, b) => Number(a === "-") - Number(b === "-"));
  const options: CompareOptions = {
    ...parametersFrom(args),
    workers,
    python,
    tune: tuneFrom(args),
    design: await designFrom(args),
    replace: args.replace,
    host: hostFrom(args),
    engine: args.engine as Engine | undefined,
    solvers: args.solvers as Rival[] | undefined,
    timeLimit: args["time-limit"],
    searchTime: args["search-time"],
  };
  const { design } = planComparison(options).setup;
  checkOutputs(args, { files: ["out", "html"], inputs: [...files, ...designFiles(args, design)] });

  const { graphs, ...source } = await loadGraphs(files, args, design.spins);
  source.warnings.forEach(warn);
  await warnOfHardware(args, design);
  const bar = progressBar("solves");
  const onProgress: CompareOptions["onProgress"] = ({ done, total }) => bar.update(done, total);
  const result = await interruptible((signal) => compare(graphs, { ...options, signal, onProgress }).finally(bar.stop));

  const report = withWarnings({ ...result, source });
  if (args.json) await printJson(report);
  else print(summarize(result, source));
  if (out !== undefined) await writeJson(out, report);
  if (html !== undefined) await writeText(html, await htmlReport(result, { source }));
  result.warnings.forEach(warn);
  return EXIT.done;
}

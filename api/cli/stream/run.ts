import { checkParameters } from "../../../hal/job.js";
import { checkCount } from "../../../rtl-model/support/checks.js";
import { EXIT, type ExitStatus, InputError } from "../../../rtl-model/support/errors.js";
import { htmlReport } from "../../html/report.js";
import type { LoadedProblem } from "../../inputs/readers/loaded-problem.js";
import type { Engine } from "../../solving/solver/engines.js";
import type { FaultOptions } from "../../solving/solver/faults.js";
import { DEFAULT_PARAMETERS } from "../../solving/solver/job.js";
import { solveStream } from "../../solving/solver/machine.js";
import { checkFaultOptions, crossCheckCount, machineSetup } from "../../solving/solver/options.js";
import type { Progress } from "../../solving/solver/progress.js";
import { refuseIdleParameters } from "../../solving/solver/variants.js";
import { checkPace } from "../../solving/solver/stream/options.js";
import { jobWarnings } from "../../solving/solver/stream/result.js";
import { checkOutputs, writeJson, writeText } from "../io/outputs.js";
import { problemFrom } from "../io/problem.js";
import { designFiles, designFrom } from "../options/design.js";
import { parametersFrom } from "../options/job.js";
import { hostFrom } from "../options/machine.js";
import { inputFiles } from "../options/problem.js";
import { paceFrom } from "../options/stream.js";
import { vcdFrom } from "../options/vcd.js";
import { describeSource } from "../terminal/entries.js";
import { warnOfHardware } from "../terminal/hardware-notice.js";
import { interruptible } from "../terminal/interrupt.js";
import { print, printJson, warn, withWarnings } from "../terminal/output.js";
import { progressBar } from "../terminal/progress-bar.js";
import { vcdWarnings } from "../terminal/vcd-notice.js";
import type { StreamArguments } from "./options.js";
import { summarize } from "./summary.js";

/** Every job's runs are kept. */
const MOST_JOBS = 100_000;

export async function runStreamCommand(args: StreamArguments): Promise<ExitStatus> {
  // Whatever can be refused without reading the problems is refused first.
  const { out, html } = args;
  const files = inputFiles(args);
  const sources = files.length > 0 ? files : [undefined];
  const { jobs: total = sources.length } = args;
  const parameters = { ...parametersFrom(args), inject: args.inject as FaultOptions["inject"], retries: args.retries };
  const pace = { ...paceFrom(args), crossCheck: args["cross-check"] };
  checkCount("jobs", total, 1, MOST_JOBS);
  if (total < files.length) throw new InputError(`--jobs ${total} would leave some of the ${files.length} FILEs out`);
  checkParameters(parameters);
  checkFaultOptions(parameters);
  checkPace(pace);
  const machine = {
    design: await designFrom(args),
    host: hostFrom(args),
    engine: (args.engine ?? "fast") as Engine,
    workers: args.workers,
    replace: args.replace,
    vcd: vcdFrom(args),
    toggleRate: args["toggle-rate"],
    traceHost: args["trace-file"] ?? args["trace-host"],
  };
  const setup = machineSetup(machine);
  const { design } = setup;
  crossCheckCount(pace.crossCheck, setup);
  refuseIdleParameters(design.algorithm, parameters);
  checkOutputs(args, { files: ["out", "vcd", "html", "trace-file"], inputs: [...files, ...designFiles(args, design)] });

  const loaded = new Map<string | undefined, LoadedProblem>();
  for (const file of new Set(sources)) loaded.set(file, await problemFrom({ ...args, file }, design.spins));
  const readings = [...loaded].map(([file, { description }]) => describeSource(file ?? null, description));
  const source = {
    files,
    input: { files, options: [...loaded.values()][0].input?.options ?? {} },
    description: readings.join("; "),
    warnings: [...loaded.values()].flatMap((one) => one.warnings),
  };
  source.warnings.forEach(warn);
  await warnOfHardware(args, design);
  const jobs = Array.from({ length: total }, (_, index) => ({
    ...parameters,
    problem: loaded.get(sources[index % sources.length])!.problem,
    seed: (parameters.seed ?? DEFAULT_PARAMETERS.seed) + Math.floor(index / sources.length),
  }));
  const bar = progressBar("steps");
  const onProgress = ({ stepsDone, stepsTotal }: Progress): void => bar.update(stepsDone, stepsTotal);
  const shown = setup.traceHost === true ? {} : { onProgress };
  const result = await interruptible((signal) =>
    solveStream(jobs, { ...machine, ...pace, ...shown, signal }).finally(bar.stop),
  );

  const ofVcd = result.vcd ? vcdWarnings(result.vcd) : [];
  const report = withWarnings({ ...result, source }, ofVcd);
  if (args.json) await printJson(report);
  else print(summarize(result, source));
  if (out !== undefined) await writeJson(out, report);
  if (html !== undefined) await writeText(html, await htmlReport(result, { source, replace: args.replace }));
  [...ofVcd, ...result.warnings, ...jobWarnings(result.results)].forEach((warning) => warn(warning));
  return result.results.every(({ best }) => best !== null) ? EXIT.done : EXIT.failed;
}

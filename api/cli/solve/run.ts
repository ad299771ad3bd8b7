import { checkParameters } from "../../../hal/job.js";
import { EXIT, type ExitStatus } from "../../../rtl-model/support/errors.js";
import { htmlReport } from "../../html/report.js";
import type { Problem } from "../../inputs/problems/problem.js";
import { type Engine, ownsProcess } from "../../solving/solver/engines.js";
import type { FaultOptions } from "../../solving/solver/faults.js";
import { type Machine, openWith } from "../../solving/solver/machine.js";
import {
  checkFaultOptions,
  crossCheckCount,
  type JobOptions,
  machineSetup,
  trialCount,
} from "../../solving/solver/options.js";
import type { Progress } from "../../solving/solver/progress.js";
import type { SolveResult } from "../../solving/solver/result.js";
import { refuseIdleParameters } from "../../solving/solver/variants.js";
import { checkOutputs, writeJson, writeText } from "../io/outputs.js";
import { problemFrom } from "../io/problem.js";
import { designFiles, designFrom } from "../options/design.js";
import { activityFrom } from "../options/energy.js";
import { parametersFrom, tuneFrom } from "../options/job.js";
import { hostFrom } from "../options/machine.js";
import { inputPath } from "../options/problem.js";
import { vcdFrom } from "../options/vcd.js";
import { warnOfHardware } from "../terminal/hardware-notice.js";
import { interruptible } from "../terminal/interrupt.js";
import { print, printError, printJson, warn, withWarnings } from "../terminal/output.js";
import { progressBar } from "../terminal/progress-bar.js";
import { vcdWarnings } from "../terminal/vcd-notice.js";
import type { SolveArguments } from "./options.js";
import { summarize } from "./summary.js";

export async function runSolve(args: SolveArguments): Promise<ExitStatus> {
  // Whatever can be refused without reading the problem is refused first.
  const { file, out, html } = args;
  const faults = { inject: args.inject as FaultOptions["inject"], retries: args.retries };
  const parameters = { ...parametersFrom(args), ...faults, crossCheck: args["cross-check"] };
  checkParameters(parameters);
  checkFaultOptions(faults);
  const extras = { tune: tuneFrom(args), polish: args.polish };
  trialCount(extras.tune);
  const setup = machineSetup({
    design: await designFrom(args),
    host: hostFrom(args),
    engine: args.engine as Engine | undefined,
    workers: args.workers,
    replace: args.replace,
    vcd: vcdFrom(args),
    toggleRate: args["toggle-rate"],
    activity: activityFrom(args),
    traceHost: args["trace-file"] ?? args["trace-host"],
  });
  crossCheckCount(parameters.crossCheck, setup);
  refuseIdleParameters(setup.design.algorithm, parameters);
  checkOutputs(args, {
    files: ["out", "vcd", "html", "trace-file", "saif"],
    inputs: [file, ...designFiles(args, setup.design)],
  });

  const { problem, ...loaded } = await problemFrom(args, setup.design.spins);
  loaded.warnings.forEach(warn);
  await warnOfHardware(args, setup.design);
  const job = { ...parameters, ...extras, paths: html !== undefined };
  // A build in Verilator has a folder to remove on Ctrl-C.
  const machine = await (ownsProcess(setup.engine)
    ? interruptible((signal) => openWith(setup, signal))
    : openWith(setup));
  const { paths, ...result } = await solveAndClose(machine, problem, job, setup.traceHost !== true);

  const source = { file: file === undefined ? null : inputPath(file), ...loaded };
  const ofVcd = result.vcd ? vcdWarnings(result.vcd) : [];
  const report = withWarnings({ ...result, source }, ofVcd);
  if (args.json) await printJson(report);
  else print(summarize(result, source, args.full));
  if (out !== undefined) await writeJson(out, report);
  if (html !== undefined) {
    await writeText(html, await htmlReport({ ...result, paths }, { source, replace: args.replace }));
  }

  ofVcd.forEach(warn);
  const isSolved = result.best !== null || result.polished !== undefined;
  result.warnings.forEach(isSolved ? warn : printError);
  return isSolved ? EXIT.done : EXIT.failed;
}

/** Takes over Ctrl-C only once the machine is open, since compiling could not notice an abort. */
function solveAndClose(
  machine: Machine,
  problem: Problem,
  options: JobOptions,
  showsProgress: boolean,
): Promise<SolveResult> {
  const bar = progressBar("steps");
  const onProgress = ({ stepsDone, stepsTotal }: Progress): void => bar.update(stepsDone, stepsTotal);
  return interruptible(async (signal) => {
    try {
      return await machine.solve(problem, { ...options, signal, ...(showsProgress && { onProgress }) });
    } finally {
      bar.stop();
      await machine.close();
    }
  });
}

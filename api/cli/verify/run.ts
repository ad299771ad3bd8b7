import { availableParallelism } from "node:os";
import { checkVcdOptions } from "../../../rtl-model/toolchain/waveforms/vcd-options.js";
import { BENCHES } from "../../../testbench/benches/index.js";
import type { Fault } from "../../../testbench/mutation/faults.js";
import { chooseFaults, mutateCard } from "../../../testbench/mutation/mutate.js";
import { mutantCase, type MutationReport, scoreMutants, survivingFaults } from "../../../testbench/mutation/score.js";
import type { Bench } from "../../../testbench/runner/bench.js";
import { junitXml } from "../../../testbench/runner/junit.js";
import { type Plan, planBenches, requireExercised } from "../../../testbench/runner/plan.js";
import { Session } from "../../../testbench/runner/session.js";
import { SMALL_DESIGN } from "../../../testbench/verify.js";
import { type BenchResult, runBenches, verdictsOn } from "../../../testbench/runner/verify.js";
import { checkCount } from "../../../rtl-model/support/checks.js";
import { EXIT, type ExitStatus, InputError } from "../../../rtl-model/support/errors.js";
import type { CommandChoice } from "../../html/verify/result.js";
import { modulesOf, replacedField } from "../../inputs/modules/replace.js";
import { workerCount } from "../../solving/solver/options.js";
import { chosenOf } from "../coverage/outcome.js";
import { checkOutputs, writeJson, writeText } from "../io/outputs.js";
import { designFiles, designFrom } from "../options/design.js";
import { vcdFrom } from "../options/vcd.js";
import { print, printJson, withWarnings } from "../terminal/output.js";
import { progressBar } from "../terminal/progress-bar.js";
import { prepareCosim } from "./cosim.js";
import { countsBranches, minimumCases, prepareCoverage } from "./coverage.js";
import type { VerifyArguments } from "./options.js";
import { heading, leftOutText, listedText, modulesText, mutationText, resultText, waveformText } from "./summary.js";
import { writeWaveform } from "./waveform.js";

const MOST_DEFAULT_WORKERS = 8;
const FILE_OPTIONS = ["junit", "out", "html", "vcd", "coverage", "lcov"] as const;

export async function runVerify(args: VerifyArguments): Promise<ExitStatus> {
  const { seed = 0, junit, out, json } = args;
  checkCount("seed", seed, 0, Number.MAX_SAFE_INTEGER);
  const workers = workerCount(args.workers ?? Math.min(availableParallelism(), MOST_DEFAULT_WORKERS));
  const design = await designFrom(args, args.mutate || args.cosim !== undefined ? SMALL_DESIGN : "paper");
  const modules = await modulesOf(args.replace);
  modules.replaced(design);
  const session = new Session(design, seed, modules.replace);
  const choice = {
    words: args.benches,
    bench: args.bench,
    contract: args.contract,
    onlyReplaced: args["only-replaced"],
  };
  const plan = await planBenches(session, BENCHES, choice);
  const { benches, leftOut } = plan;
  const faults = faultsFor(args, session);
  const vcdOptions = vcdFrom(args);
  if (args.list) return list(args, plan, faults);
  requireExercised(session, plan, choice);
  if (vcdOptions) checkVcdOptions(vcdOptions);
  checkOutputs(args, { files: FILE_OPTIONS, inputs: [...designFiles(args, design)] });
  const covering = prepareCoverage(args, session);
  const cosimulate = args.cosim === undefined ? undefined : await prepareCosim(args.cosim);
  const prover = args.prove ? await import("./survivors.js") : undefined;
  await prover?.requireSolver();

  const say = (text: string): void => (json ? undefined : print(text));
  const results: BenchResult[] = [];
  const report = (result: BenchResult): void => {
    results.push(result);
    say(resultText(result));
  };
  say(heading(design, seed));
  const cosim = await cosimulate?.(session);
  if (cosim) report(cosim.result);
  await runBenches(session, benches, report, covering.coverage);
  const coverage = covering.conclude();
  const failed = results.filter(({ passed }) => !passed).length;
  const passed = results.length - failed;
  leftOut.map(leftOutText).forEach(say);
  say(`\n${coverage.text}`);
  const verdicts = verdictsOn(session, results);
  if (verdicts.length > 0) say(modulesText(verdicts, args.bench === undefined ? (choice.words ?? []) : [args.bench]));
  const unplanted = faults && failed > 0 ? ", so no faults were planted" : "";
  const unrun = leftOut.length > 0 ? `; ${leftOut.length} left out of this design's run` : "";
  say(`\n${passed} passed, ${failed} failed${unplanted}${unrun}`);

  await coverage.write(args.coverage);
  const vcd = vcdOptions && (await writeWaveform(session, benches, results, vcdOptions));
  if (vcd) say(waveformText(vcd));

  let mutation = faults && failed === 0 ? await plantAll(session, benches, faults, workers) : undefined;
  if (mutation && prover) mutation = await prover.withProofs(mutation, session.cardNetlist, faults!);
  if (mutation) say(mutationText(mutation));
  if (mutation && prover) say(prover.proofsText(mutation));
  if (junit !== undefined) {
    const skipped = leftOut.map(({ needs, ...bench }) => ({ ...bench, skipped: `needs ${needs}` }));
    const cases = [
      ...results,
      ...skipped,
      ...minimumCases(args, coverage),
      ...(mutation?.mutants.map(mutantCase) ?? []),
    ];
    await writeText(junit, junitXml("sbm verify", cases, { seed, ...design }));
  }
  const summary = {
    version: 1,
    passed,
    failed,
    design,
    ...replacedField(args.replace),
    seed,
    choice: { ...choice, ...furtherChoices(args) },
    benches: results,
    leftOut,
    modules: verdicts,
    coverage: coverage.report,
  };
  const outcome = { ...summary, cosim: cosim?.details, vcd, mutation };
  if (json) await printJson(withWarnings(outcome));
  if (out !== undefined) await writeJson(out, withWarnings(outcome));
  if (args.html !== undefined) {
    const { verifyPage } = await import("../../html/verify/verify-page.js");
    const sources = chosenOf(covering.coverage, args).annotated(survivingFaults(faults, mutation));
    await writeText(args.html, verifyPage({ ...outcome, sources }, args.replace));
  }
  return failed === 0 && coverage.report.shortfalls.length === 0 && mutation?.passed !== false
    ? EXIT.done
    : EXIT.failed;
}

function furtherChoices(args: VerifyArguments): CommandChoice {
  const { cosim, mutate, fault, sample, "all-faults": allFaults, prove, cover, min, "min-by": minBy } = args;
  return { cosim, mutate, fault, sample, allFaults, prove, branches: countsBranches(args), cover, min, minBy };
}

function faultsFor(args: VerifyArguments, session: Session): Fault[] | undefined {
  const { fault, sample, "all-faults": allFaults } = args;
  if (args.mutate) return chooseFaults(session, { fault, sample, allFaults });
  const stray = (["fault", "sample", "all-faults", "prove"] as const).find((name) => args[name] !== undefined);
  if (stray) throw new InputError(`--${stray} goes with --mutate`);
  return undefined;
}

async function list(args: VerifyArguments, { benches, leftOut }: Plan, faults?: readonly Fault[]): Promise<ExitStatus> {
  const stray = FILE_OPTIONS.find((name) => args[name] !== undefined);
  if (stray) throw new InputError(`--list only prints, so it takes no --${stray}`);
  const listed = faults
    ? { faults: faults.map(({ id, source }) => ({ id, source: String(source) })) }
    : { benches: benches.map(({ item, name, checks, exercises }) => ({ item, name, checks, exercises })), leftOut };
  if (args.json) await printJson({ version: 1, ...listed });
  else if (faults) print(faults.map(({ id }) => id).join("\n"));
  else print([...benches.map(listedText), ...leftOut.map(leftOutText)].join("\n"));
  return EXIT.done;
}

async function plantAll(
  session: Session,
  benches: readonly Bench[],
  faults: readonly Fault[],
  workers: number,
): Promise<MutationReport> {
  const bar = progressBar("faults");
  return scoreMutants(
    await mutateCard(session, benches, faults, { workers, onProgress: bar.update }).finally(bar.stop),
  );
}

import { availableParallelism } from "node:os";
import type { DesignSettings } from "../../../rtl-model/design/design.js";
import { checkVcdOptions } from "../../../rtl-model/waveforms/vcd-options.js";
import { BENCHES } from "../../../testbench/benches/index.js";
import { DEFAULT_SEED } from "../../../testbench/kit/simulate.js";
import type { Fault } from "../../../testbench/mutation/faults.js";
import { chooseFaults, mutate } from "../../../testbench/mutation/mutate.js";
import { mutantCase, type MutationReport, scoreMutants } from "../../../testbench/mutation/score.js";
import type { Bench } from "../../../testbench/runner/bench.js";
import { junitXml } from "../../../testbench/runner/junit.js";
import { trace } from "../../../testbench/runner/replay.js";
import { Session } from "../../../testbench/runner/session.js";
import { type BenchResult, chooseBenches, runBenches } from "../../../testbench/runner/verify.js";
import { InputError } from "../../errors.js";
import { checkWritable, writeFileAtomically } from "../../files/output.js";
import { show } from "../../problems/wording.js";
import { EXIT, type ExitStatus } from "../command.js";
import { designFrom } from "../options/design.js";
import { vcdFrom } from "../options/vcd.js";
import { print, printJson, warn } from "../terminal/output.js";
import { progressBar } from "../terminal/progress-bar.js";
import { warnOfShortVcd } from "../terminal/vcd-notice.js";
import { prepareCosim } from "./cosim.js";
import type { VerifyArguments } from "./options.js";
import { coverageText, heading, mutationText, resultText, waveformText } from "./summary.js";

/** Quick to compile, yet with several units, passes and TE beats, and with problem sizes at which MM stalls. */
const SMALL_DESIGN: DesignSettings = { spins: 40, pr: 8, pc: 8, pb: 2, tePipelines: 4, resultRuns: 3 };
const MOST_DEFAULT_WORKERS = 8;

export async function runVerify(args: VerifyArguments): Promise<ExitStatus> {
  const { seed = DEFAULT_SEED, junit, json } = args;
  const design = await designFrom(args, args.mutate || args.cosim !== undefined ? SMALL_DESIGN : "paper");
  const session = new Session(design, seed);
  const benches = benchesFor(args);
  const faults = faultsFor(args, session);
  if (args.list) return list(args, benches, faults);
  if (junit !== undefined) checkWritable(junit, [args.design]);
  const vcdOptions = vcdFrom(args);
  if (vcdOptions) checkVcdOptions(vcdOptions);
  if (vcdOptions) checkWritable(vcdOptions.file, [args.design, junit]);
  const cosimulate = args.cosim === undefined ? undefined : await prepareCosim(args.cosim);

  const say = (text: string): void => (json ? undefined : print(text));
  const results: BenchResult[] = [];
  const report = (result: BenchResult): void => {
    results.push(result);
    say(resultText(result));
  };
  say(heading(design, seed));
  const cosim = await cosimulate?.(session);
  if (cosim) report(cosim.result);
  const coverage = await runBenches(session, benches, report);
  const failed = results.filter(({ passed }) => !passed).length;
  const passed = results.length - failed;
  say(coverageText(coverage, args.missed === true));
  say(`\n${passed} passed, ${failed} failed${faults && failed > 0 ? ", so no faults were planted" : ""}`);

  const traced =
    benches.find(({ name }) => results.some((result) => result.name === name && !result.passed)) ?? benches[0];
  const vcd = vcdOptions && (await trace(session, traced, vcdOptions));
  if (vcd) say(waveformText(vcd, traced));
  if (vcd) warnOfShortVcd(vcd);
  else if (vcdOptions) warn(`"${traced.name}" simulates nothing, so there is no waveform`);

  const mutation = faults && failed === 0 ? await plantAll(args, session, benches, faults) : undefined;
  if (mutation) say(mutationText(mutation));
  if (junit !== undefined) {
    const cases = [...results, ...(mutation?.mutants.map(mutantCase) ?? [])];
    writeFileAtomically(junit, junitXml("sbm verify", cases, { seed, ...design }));
  }
  if (json)
    printJson({
      version: 1,
      passed,
      failed,
      design,
      seed,
      benches: results,
      coverage,
      cosim: cosim?.details,
      vcd,
      mutation,
    });
  return failed === 0 && mutation?.passed !== false ? EXIT.done : EXIT.failed;
}

function benchesFor({ benches: words = [] }: VerifyArguments): Bench[] {
  const stray = words.find((word) => chooseBenches(BENCHES, [word]).length === 0);
  if (stray !== undefined) throw new InputError(`no bench matches ${show(stray)}; see sbm verify --list`);
  return chooseBenches(BENCHES, words);
}

function faultsFor(args: VerifyArguments, session: Session): Fault[] | undefined {
  if (!args.mutate) {
    const stray = (["fault", "sample"] as const).find((name) => args[name] !== undefined);
    if (stray) throw new InputError(`--${stray} goes with --mutate`);
    return undefined;
  }
  const faults = chooseFaults(session, { matching: args.fault, sample: args.sample });
  if (faults.length > 0) return faults;
  throw new InputError(`no fault matches ${show(args.fault)}; see sbm verify --mutate --list`);
}

function list({ json }: VerifyArguments, benches: readonly Bench[], faults?: readonly Fault[]): ExitStatus {
  const listed = faults
    ? { faults: faults.map(({ id, source }) => ({ id, source: String(source) })) }
    : { benches: benches.map(({ item, name }) => ({ item, name })) };
  if (json) printJson({ version: 1, ...listed });
  else print((faults?.map(({ id }) => id) ?? benches.map(({ item, name }) => `${item}: ${name}`)).join("\n"));
  return EXIT.done;
}

async function plantAll(
  { workers = Math.min(availableParallelism(), MOST_DEFAULT_WORKERS) }: VerifyArguments,
  session: Session,
  benches: readonly Bench[],
  faults: readonly Fault[],
): Promise<MutationReport> {
  const bar = progressBar("faults");
  return scoreMutants(await mutate(session, benches, faults, { workers, onProgress: bar.update }).finally(bar.stop));
}

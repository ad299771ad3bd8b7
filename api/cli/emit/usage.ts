/** An option that would have no effect is refused. */
import { InputError } from "../../../rtl-model/support/errors.js";
import { BENCH_OPTIONS, CARD_JOB_OPTIONS, type EmitArguments, PROBLEM_FILE_OPTIONS } from "./options.js";

export function checkUsage(args: EmitArguments): void {
  const { out, file, demo, module, bench, testbench } = args;
  const refuse = (names: readonly string[], why: string): void => {
    const stray = names.find((name) => args[name as keyof EmitArguments] !== undefined);
    if (stray !== undefined) throw new InputError(`${stray === "file" ? "a problem file" : `--${stray}`} ${why}`);
  };
  const ofJob = ["file", ...Object.keys(CARD_JOB_OPTIONS)];
  if (out === "") throw new InputError("--out needs the path of a folder");
  if (module === undefined && (args.export !== undefined || args.parameter !== undefined)) {
    throw new InputError("--export and --parameter need --module; change the card with --set");
  }
  if (!testbench) {
    return refuse(
      [...ofJob, ...Object.keys(BENCH_OPTIONS).filter((name) => name !== "testbench")],
      "needs --testbench",
    );
  }
  if (module !== undefined && bench === undefined) {
    throw new InputError("a bench for --module needs --bench FILE, which exports its body");
  }
  if (bench !== undefined) {
    refuse(
      ofJob.filter((name) => name !== "seed"),
      "is for a job on the card, so it does not go with --bench",
    );
  }
  if (bench === undefined || module !== undefined) refuse(["simulation"], "goes with a stock --bench");
  if (module === undefined) refuse(["max-cycles"], "goes with --module");
  if (file === undefined && !demo) refuse(Object.keys(PROBLEM_FILE_OPTIONS), "needs a problem file");
  if (!demo) refuse(["stocks"], "goes with --demo");
}

/** The twin of `sbm verify`. */
import { createDesign, type Design, type DesignSettings } from "../rtl-model/spec/design/design.js";
import { checkBoolean, checkCount, checkOptionKeys } from "../rtl-model/support/checks.js";
import { InputError } from "../rtl-model/support/errors.js";
import { CardModules } from "../rtl-model/engines/modules/card-modules.js";
import type { Replacements } from "../rtl-model/toolchain/hdl/index.js";
import { BENCHES } from "./benches/index.js";
import type { AnnotatedSource } from "./coverage/annotate.js";
import type { Coverage } from "./coverage/coverage.js";
import type { CoverageReport } from "./coverage/report.js";
import { type CardFaultChoice, chooseFaults, mutateCard } from "./mutation/mutate.js";
import { type MutationReport, scoreMutants, survivingFaults } from "./mutation/score.js";
import type { Bench } from "./runner/bench.js";
import { type BenchChoice, type LeftOut, planBenches, requireExercised } from "./runner/plan.js";
import { Session } from "./runner/session.js";
import { type BenchResult, cardCoverage, type ModuleVerdict, runBenches, verdictsOn } from "./runner/verify.js";

/** Quick to compile, yet with several units, passes and TE beats, and with problem sizes at which MM stalls. */
export const SMALL_DESIGN: DesignSettings = { spins: 40, pr: 8, pc: 8, pb: 2, tePipelines: 4, resultRuns: 3 };

export interface VerifyOptions extends BenchChoice {
  /** Default: `paper`, or with `mutate` a small design. */
  readonly design?: string | DesignSettings;
  /** Modules, from `defineModule` or `importVerilog`, by the name of the stock module that each stands in for. */
  readonly replace?: Replacements;
  /** Default 0. */
  readonly seed?: number;
  /** Those to choose from. Default: `BENCHES`. */
  readonly benches?: readonly Bench[];
  /** If all the benches pass, plants faults. */
  readonly mutate?: boolean | CardFaultChoice;
  /** One to add to, for a file, lcov or a threshold. Its goals become those of this card. */
  readonly coverage?: Coverage;
  /** Keeps the sources with their coverage, branches included, for `htmlReport`. */
  readonly sources?: boolean;
  readonly onResult?: (result: BenchResult) => void;
}

/** What a run was asked for, beside its design, seed and replacements. */
export interface VerifyChoice extends BenchChoice, CardFaultChoice {
  readonly mutate?: boolean;
  /** Whether branches were counted. Undefined with the caller's own `Coverage`. */
  readonly branches?: boolean;
  /** The benches were the caller's. */
  readonly ownBenches?: boolean;
}

export interface VerifyReport {
  /** No bench failed, and enough faults were caught. */
  readonly ok: boolean;
  /** These two count benches. */
  readonly passed: number;
  readonly failed: number;
  readonly design: Design;
  readonly seed: number;
  readonly choice: VerifyChoice;
  readonly benches: readonly BenchResult[];
  readonly leftOut: readonly LeftOut[];
  /** One for each replacement. */
  readonly modules: readonly ModuleVerdict[];
  readonly coverage: CoverageReport;
  readonly mutation?: MutationReport;
  readonly sources?: readonly AnnotatedSource[];
}

const KEYS = [
  "design",
  "replace",
  "seed",
  "benches",
  "words",
  "bench",
  "contract",
  "onlyReplaced",
  "mutate",
  "coverage",
  "sources",
  "onResult",
];

/** Runs benches on a design's card. A bench that fails is in the report; only bad input is thrown. */
export async function verify(options: VerifyOptions = {}): Promise<VerifyReport> {
  checkOptionKeys("verify", options, KEYS);
  const { replace = {}, seed = 0, benches = BENCHES, words = [], mutate = false, onResult } = options;
  const { bench, contract, onlyReplaced, sources = false } = options;
  checkBoolean("sources", sources);
  checkCount("seed", seed, 0, Number.MAX_SAFE_INTEGER);
  if (!Array.isArray(words) || words.some((word) => typeof word !== "string")) {
    throw new InputError("words must be a list of texts");
  }
  const isBench = (one: Bench): boolean =>
    typeof one?.run === "function" && [one.name, one.item].every((text) => typeof text === "string");
  if (!Array.isArray(benches) || !benches.every(isBench)) {
    throw new InputError("benches must be a list, each with a name, an item and a function run");
  }
  if (typeof mutate !== "boolean") checkOptionKeys("mutate", mutate, ["fault", "sample", "allFaults"]);
  const design = createDesign(options.design ?? (mutate ? SMALL_DESIGN : "paper"));
  CardModules.of(replace).replaced(design);
  const session = new Session(design, seed, replace);
  const plan = await planBenches(session, benches, options);
  requireExercised(session, plan, options);
  const faultChoice = typeof mutate === "boolean" ? {} : mutate;
  const faults = mutate ? chooseFaults(session, faultChoice) : undefined;

  const results: BenchResult[] = [];
  const report = (result: BenchResult): void => {
    results.push(result);
    onResult?.(result);
  };
  const branches = options.coverage ? undefined : sources || Object.keys(replace).length > 0;
  const goals = options.coverage?.limitTo(session.cardNetlist) ?? cardCoverage(session, branches);
  const coverage = await runBenches(session, plan.benches, report, goals);
  const failed = results.filter(({ passed }) => !passed).length;
  const mutation = faults && failed === 0 ? scoreMutants(await mutateCard(session, plan.benches, faults)) : undefined;
  return {
    ok: failed === 0 && mutation?.passed !== false,
    ...{ passed: results.length - failed, failed, design, seed },
    choice: {
      ...{ words, bench, contract, onlyReplaced, branches, ownBenches: benches !== BENCHES },
      ...(mutate && { mutate: true, ...faultChoice }),
    },
    ...{ benches: results, leftOut: plan.leftOut, modules: verdictsOn(session, results), coverage, mutation },
    ...(sources && { sources: goals.annotated(survivingFaults(faults, mutation)) }),
  };
}

import { sum } from "../../rtl-model/support/basics/numbers.js";
import { Coverage } from "../coverage/coverage.js";
import type { CoverageReport } from "../coverage/report.js";
import type { Diagnosis } from "../kit/failure.js";
import { type BenchKind, kindOf } from "./bench.js";
import type { PlannedBench } from "./plan.js";
import { describeFailure } from "./replay.js";
import type { Session } from "./session.js";
import { plainSimulator } from "./simulators.js";

export interface BenchResult {
  readonly name: string;
  readonly item: string;
  readonly checks: BenchKind;
  /** The replaced modules that it puts to work and checks, if any are replaced. */
  readonly exercises?: readonly string[];
  readonly passed: boolean;
  /** How many simulators it made. */
  readonly simulations: number;
  /** Clock edges over all of them. */
  readonly cycles: number;
  readonly wallMs: number;
  readonly failure?: string;
  /** The same failure as data, if the bench had begun to simulate. */
  readonly diagnosis?: Diagnosis;
}

/** What the benches have shown of one replacement. */
export interface ModuleVerdict {
  /** The stock module that it stands in for. */
  readonly name: string;
  /** How many benches of each kind exercised it and passed. */
  readonly contract: number;
  readonly function: number;
  readonly failed: number;
}

export function verdictsOn({ replace }: Session, results: readonly BenchResult[]): ModuleVerdict[] {
  return Object.keys(replace).map((name) => {
    const own = results.filter(({ exercises }) => exercises?.includes(name));
    const count = (kind: BenchKind): number => own.filter(({ passed, checks }) => passed && checks === kind).length;
    return {
      name,
      contract: count("contract"),
      function: count("function"),
      failed: own.filter(({ passed }) => !passed).length,
    };
  });
}

/** How a report words the card's coverage. */
export const CARD_LABELS = { toggles: "register bits toggled" };
export const CARD_CREDIT = "By instance counts only the benches that run this whole card; by module counts all.";

export function cardCoverage(session: Session, branches = false): Coverage {
  return new Coverage({ toggles: "registers", branches }).limitTo(session.cardNetlist);
}

/** Runs every bench, whatever becomes of the others. Coverage is what the passing ones reach of the design's card. */
export async function runBenches(
  session: Session,
  benches: readonly PlannedBench[],
  onResult: (result: BenchResult) => void,
  coverage = cardCoverage(session),
): Promise<CoverageReport> {
  for (const bench of benches) {
    const started = performance.now();
    const attempt = await session.attempt(bench, (netlist, probes) =>
      plainSimulator(coverage.instrument(netlist), probes),
    );
    if (!attempt.failure) for (const { simulator } of attempt.simulations) coverage.collect(simulator);
    onResult({
      name: bench.name,
      item: bench.item,
      checks: kindOf(bench),
      exercises: bench.exercises,
      passed: !attempt.failure,
      simulations: attempt.simulations.length,
      cycles: sum(attempt.simulations.map(({ simulator }) => simulator.cycle)),
      wallMs: performance.now() - started,
      ...(attempt.failure && (await describeFailure(session, bench, attempt))),
    });
  }
  return coverage.report();
}

import type { TestCase } from "../runner/junit.js";
import type { Fault } from "./faults.js";
import type { Mutant } from "./mutate.js";

export const LEAST_CAUGHT = 0.95;

export interface MutationReport {
  readonly planted: number;
  readonly caught: number;
  /** `caught` over `planted`. Explained survivors count against it too. */
  readonly score: number;
  readonly unexplained: number;
  /** The score is high enough, or else every survivor is explained, as may be so in a small sample. */
  readonly passed: boolean;
  readonly survivors: readonly Mutant[];
  readonly mutants: readonly Mutant[];
}

export function scoreMutants(mutants: readonly Mutant[]): MutationReport {
  const survivors = mutants.filter(({ caughtBy }) => !caughtBy);
  const [planted, caught] = [mutants.length, mutants.length - survivors.length];
  const unexplained = survivors.filter(({ explanation }) => !explanation).length;
  const score = caught / planted;
  return {
    planted,
    caught,
    score,
    unexplained,
    passed: score >= LEAST_CAUGHT || unexplained === 0,
    survivors,
    mutants,
  };
}

export function survivingFaults(faults: readonly Fault[] = [], report?: MutationReport): Fault[] {
  const survivors = new Set(report?.survivors.map(({ id }) => id));
  return faults.filter(({ id }) => survivors.has(id));
}

export function mutantCase({ id, source, caughtBy, explanation }: Mutant): TestCase {
  const failure = caughtBy || explanation ? undefined : `${source}: no bench catches this fault`;
  return { name: id, item: "mutation", failure, skipped: explanation ?? undefined };
}

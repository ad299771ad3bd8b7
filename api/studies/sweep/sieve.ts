import type { GridPlace, ImpossiblePoint, SweepValue } from "../../../reports/sweep/result.js";
import type { Constraint } from "./analysis/constraints.js";
import type { Refusal } from "./grid/setup.js";

/** Drops points stage by stage, as soon as enough is known of them, and keeps the account. */
export class Sieve {
  excluded = 0;
  readonly impossible: ImpossiblePoint[] = [];

  constructor(private readonly constraints: readonly Constraint[]) {}

  /** Applies the constraints that read only values which are defined. */
  admits(valueOf: (name: string) => SweepValue | undefined): boolean {
    const passes = this.constraints
      .filter(({ names }) => names.every((name) => valueOf(name) !== undefined))
      .every((constraint) => constraint.holds((name) => valueOf(name)!));
    if (!passes) this.excluded++;
    return passes;
  }

  /** Each point joined with its outcome, unless that is a refusal. */
  join<Point extends GridPlace, Outcome extends object>(
    points: readonly Point[],
    outcomes: readonly (Outcome | Refusal)[],
  ): (Point & Outcome)[] {
    return points.flatMap((point, place) => {
      const outcome = outcomes[place];
      if (!("reason" in outcome)) return [{ ...point, ...outcome }];
      this.impossible.push({ index: point.index, settings: point.settings, reason: outcome.reason });
      return [];
    });
  }
}

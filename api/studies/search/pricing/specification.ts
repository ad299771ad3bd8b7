/** Whether a point meets the constraints, and if not by how much it misses, which gives a walk its direction. */
import type { MathNode, OperatorNode, ParenthesisNode, RelationalNode } from "mathjs";
import { figureNamed } from "../../../../reports/sweep/figures.js";
import { QUALITY_METRICS, valueAt } from "../../../../reports/sweep/metrics.js";
import type { MeasuredPoint } from "../../../../reports/sweep/result.js";
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import type { Constraint } from "../../sweep/analysis/constraints.js";
import { explaining, expressionOf, type ValueOf } from "../../sweep/analysis/expression.js";
import { asCost, type ParsedObjective } from "../../sweep/analysis/objectives.js";
import { DYNAMICS_KEYS } from "../space/space.js";

interface Breach {
  readonly constraint: string;
  /** Above 0: about the logarithm of the ratio by which it is missed. */
  readonly miss: number;
  /** The figures that miss it. */
  describe(): string;
}

export interface Verdict {
  readonly breaches: readonly Breach[];
  /** The objective, with lower being better; -Infinity while it cannot be known. */
  readonly cost: number;
}

interface Condition {
  readonly text: string;
  readonly names: readonly string[];
  readonly miss: (valueOf: ValueOf) => number;
}

const COMPARISONS = ["smaller", "smallerEq", "larger", "largerEq", "equal"];
const LEAST_MISS = 1e-9;

function isOfSolves(name: string): boolean {
  return Object.hasOwn(QUALITY_METRICS, name) || (DYNAMICS_KEYS as readonly string[]).includes(name);
}

function bare(node: MathNode): MathNode {
  return node.type === "ParenthesisNode" ? bare((node as ParenthesisNode).content) : node;
}

/** So that the part of `a and b` which binds can be named. */
function conjuncts(tree: MathNode): MathNode[] {
  const { fn, args } = bare(tree) as OperatorNode;
  return fn === "and" ? args.flatMap(conjuncts) : [bare(tree)];
}

function distance(a: unknown, b: unknown): number {
  if (typeof a !== "number" || typeof b !== "number") return 1;
  const apart = a * b > 0 ? Math.abs(Math.log(a / b)) : Math.log1p(Math.abs(a - b));
  return Number.isFinite(apart) ? apart : 1;
}

/** 0 where it holds. */
function missOf(tree: MathNode): Condition["miss"] {
  const node = bare(tree);
  const { fn, args } = node as OperatorNode;
  if (fn === "and" || fn === "or") {
    const parts = args.map(missOf);
    return (valueOf) => (fn === "and" ? sum : (all: number[]) => Math.min(...all))(parts.map((part) => part(valueOf)));
  }
  const whole = expressionOf(node);
  const sides = (COMPARISONS.includes(fn) ? args : ((node as RelationalNode).params ?? [])).map(expressionOf);
  return (valueOf) => {
    if (whole.evaluate(valueOf)) return 0;
    const values = sides.map((side) => side.evaluate(valueOf));
    const gaps = values.slice(1).map((value, place) => distance(values[place], value));
    return gaps.length > 0 ? Math.max(LEAST_MISS, Math.min(...gaps)) : 1;
  };
}

function describeFigures(point: MeasuredPoint, names: readonly string[]): string {
  const shown = (name: string): string => {
    const value = valueAt(point, name);
    return typeof value === "number" ? figureNamed(name).format(value) : String(value ?? "none");
  };
  return names.map((name) => `${name} is ${shown(name)}`).join(" and ");
}

export class Specification {
  /** Whether a verdict needs a recipe's dynamics or runs, beyond an estimate. */
  readonly readsSolves: boolean;
  readonly objectiveReadsSolves: boolean;
  /** The keys and figures that it reads of an estimate. */
  readonly estimatedNames: readonly string[];
  private readonly conditions: readonly Condition[];

  constructor(
    constraints: readonly Constraint[],
    readonly objective: ParsedObjective,
  ) {
    this.conditions = constraints.flatMap(({ text, tree }) =>
      conjuncts(tree).map((part, _, all): Condition => {
        const miss = missOf(part);
        return {
          text: all.length > 1 ? part.toString({ lowerExp: -9, upperExp: 15 }) : text,
          names: expressionOf(part).names,
          miss: (valueOf) => explaining("constraint", text, () => miss(valueOf)),
        };
      }),
    );
    const names = [objective, ...this.conditions].flatMap((one) => one.names);
    this.estimatedNames = [...new Set(names)].filter((name) => !isOfSolves(name));
    this.objectiveReadsSolves = objective.names.some(isOfSolves);
    this.readsSolves = names.some(isOfSolves);
  }

  /** The least miss and cost among some forecasts of an estimate, taking it to fit at a plausible clock. */
  bestCase(forecasts: readonly ValueOf[]): { readonly miss: number; readonly cost: number } {
    const { objective, conditions } = this;
    const least = (of: (valueOf: ValueOf) => number): number => Math.min(...forecasts.map(of));
    return {
      miss: sum(conditions.filter(({ names }) => !names.some(isOfSolves)).map(({ miss }) => least(miss))),
      cost: this.objectiveReadsSolves ? -Infinity : least((valueOf) => asCost(objective.evaluate(valueOf), objective)),
    };
  }

  /** What reads solves is left out until the point has a quality. */
  verdictOn(point: MeasuredPoint): Verdict {
    const valueOf: ValueOf = (name) => valueAt(point, name);
    const isKnown = ({ names }: Pick<Condition, "names">): boolean => Boolean(point.quality) || !names.some(isOfSolves);
    const breaches = this.conditions.filter(isKnown).flatMap(({ text, names, miss: missAt }): Breach[] => {
      const miss = missAt(valueOf);
      return miss > 0
        ? [{ constraint: text, miss, describe: () => describeFigures(point, names) || "it is false" }]
        : [];
    });
    const { routable, clockPlausible, deviceShare, design, plausibleMHz, flags } = point;
    // The clock's flag is the last.
    const ofFit = clockPlausible ? flags : flags.slice(0, -1);
    if (!routable) {
      breaches.push({ constraint: "fit", miss: Math.log1p(deviceShare), describe: () => ofFit.join("; ") });
    }
    if (!clockPlausible) {
      breaches.push({
        constraint: "clock",
        miss: Math.max(LEAST_MISS, Math.log(design.clockMHz / plausibleMHz)),
        describe: () => flags.at(-1)!,
      });
    }
    const { objective } = this;
    if (!isKnown(objective)) return { breaches, cost: -Infinity };
    const cost = asCost(objective.evaluate(valueOf), objective);
    if (cost === Infinity) {
      breaches.push({ constraint: "objective", miss: 1, describe: () => describeFigures(point, objective.names) });
    }
    return { breaches, cost };
  }
}

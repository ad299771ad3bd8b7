/** Δt, η, the penalty and an algorithm's own parameters: where they start, and how they move. */
import type { Dynamics } from "../../../../reports/search/result.js";
import type { SweepValue } from "../../../../reports/sweep/result.js";
import {
  type Algorithm,
  ALGORITHM_PARAMETERS,
  type AlgorithmParameterName,
} from "../../../../rtl-model/spec/design/algorithms.js";
import { createDesign } from "../../../../rtl-model/spec/design/design.js";
import type { SeededRandom } from "../../../inputs/market/random.js";
import { threeDigits } from "../../../inputs/problems/mapping/settings.js";
import { isSetProblem, type Problem, type SetProblem } from "../../../inputs/problems/problem.js";
import { withGivenPenalty } from "../../../inputs/problems/set-problem.js";
import { withAuto } from "../../../solving/solver/auto.js";
import { variantParameters } from "../../../solving/solver/variants.js";
import { movedRatio } from "../../../solving/tuning/space.js";
import { UNCHANGED } from "../../sweep/keys.js";
import type { SweepOptions } from "../../sweep/options.js";
import { Axis, drawFrom } from "./axis.js";
import { DYNAMICS_KEYS, type Space } from "./space.js";

type Name = keyof Dynamics;
type Values = Partial<Record<Name, number>>;

/** Standard deviations of the logarithms of Δt, η·A/B and A/B − 1. */
const SPREADS = { dt: 0.5, eta: 0.6, penalty: 1 };
/** Most moves leave the penalty alone, so that it departs from the problem's own only where that pays. */
const PENALTY_MOVES = 0.2;
/** Fixed point holds less than 4, and no integration is stable near it. */
const LONGEST_STEP = 3.9;

export class DynamicsSpace {
  /** Those that may take any value. */
  readonly free: readonly Name[];
  private readonly set: SetProblem | undefined;
  private readonly usualByAlgorithm = new Map<string, Values>();

  constructor(
    private readonly options: SweepOptions,
    private readonly space: Space,
    private readonly problems: readonly Problem[],
    hasDefaults: boolean,
  ) {
    this.set = problems.every(isSetProblem) ? problems[0] : undefined;
    const isOwn = problems.some((problem) => !isSetProblem(problem) || problem.ratioIsGiven);
    const isWorkedOut = (name: Name): boolean => Boolean(options.auto) && Object.hasOwn(SPREADS, name);
    this.free = DYNAMICS_KEYS.filter(
      (name) =>
        hasDefaults &&
        options[name] === undefined &&
        !space.axis(name) &&
        !isWorkedOut(name) &&
        !(name === "penalty" && isOwn),
    );
  }

  /** Those of a plain solve, and those that `auto` gives. */
  starts(algorithm: Algorithm): Dynamics[] {
    const autos = this.set && this.free.length > 0 ? [this.options.auto, true] : [this.options.auto];
    return autos.map((auto) => this.allowed(this.usual(algorithm, auto), algorithm));
  }

  /** `stride` is in spreads. */
  moved(from: Dynamics, algorithm: Algorithm, stride: number, random: SeededRandom): Dynamics {
    const factor = (spread: number): number => Math.exp(spread * stride * random.normal());
    const moved: Values = { ...from, dt: from.dt * factor(SPREADS.dt), eta: from.eta * factor(SPREADS.eta) };
    if (
      this.set &&
      (this.space.axis("penalty") || (this.free.includes("penalty") && random.uniform() < PENALTY_MOVES))
    ) {
      const { penalty: own, reward } = this.set;
      const ratio = (from.penalty ?? own) / reward;
      const next = movedRatio(ratio, factor(SPREADS.penalty));
      const goesBack = from.penalty !== undefined && random.uniform() < 1 / 2;
      moved.penalty = this.value("penalty", goesBack ? own : next * reward, algorithm);
      moved.eta! *= (ratio * reward) / moved.penalty!;
    }
    for (const name of Object.keys(variantParameters(algorithm, {})) as AlgorithmParameterName[]) {
      moved[name] = from[name]! * factor(ALGORITHM_PARAMETERS[name].spread);
    }
    return this.allowed(moved, algorithm);
  }

  /** With each listed parameter at any of its values. */
  drawn(algorithm: Algorithm, random: SeededRandom): Dynamics {
    const values: Values = { ...this.moved(this.starts(algorithm)[0], algorithm, 1, random) };
    for (const name of DYNAMICS_KEYS) {
      const listed = this.listed(name, algorithm);
      if (listed) values[name] = drawFrom(listed.values, random) as number;
    }
    return this.allowed(values, algorithm);
  }

  /** The nearest that the space holds. */
  allowed(wanted: Values, algorithm: Algorithm): Dynamics {
    const usual = this.usual(algorithm, this.options.auto);
    const names = Object.keys(usual) as Name[];
    const own = { ...usual, penalty: this.set?.penalty };
    const values: Values = Object.fromEntries(
      names.map((name) => [name, this.value(name, wanted[name] ?? own[name]!, algorithm)]),
    );
    if (this.options.auto && this.space.axis("penalty")) {
      const workedOut = this.usual(algorithm, true, values.penalty);
      for (const name of ["dt", "eta"] as const) if (!this.space.axis(name)) values[name] = workedOut[name];
    }
    if (this.problems.every((problem) => isSetProblem(problem) && problem.penalty === values.penalty)) {
      delete values.penalty;
    }
    return values as Dynamics;
  }

  private value(name: Name, wanted: number, algorithm: Algorithm): number {
    if (this.free.includes(name)) {
      return threeDigits(Math.min(wanted, name === "dt" ? LONGEST_STEP : Object.hasOwn(SPREADS, name) ? Infinity : 1));
    }
    const listed = this.listed(name, algorithm);
    return listed ? (listed.nearest(wanted) as number) : this.usual(algorithm, this.options.auto)[name]!;
  }

  private listed(name: Name, algorithm: Algorithm): Axis | undefined {
    const usual = this.usual(algorithm, this.options.auto)[name];
    const values = this.space.axis(name)?.values.map((value): SweepValue => (value === UNCHANGED ? usual! : value));
    return values && usual !== undefined ? new Axis(name, values) : undefined;
  }

  /** What `solve` would take for the first problem. */
  private usual(algorithm: Algorithm, auto = false, givenPenalty = this.options.penalty): Values {
    const key = `${algorithm} ${auto} ${givenPenalty}`;
    if (!this.usualByAlgorithm.has(key)) {
      const { options } = this;
      const given = withGivenPenalty(this.problems[0], givenPenalty);
      const problem = withAuto(given, { auto, eta: options.eta }, createDesign({ algorithm }));
      const mapping = problem.toIsing(algorithm);
      const { dt = mapping.dt, eta = mapping.eta } = options;
      const penalty = this.set && { penalty: (problem as SetProblem).penalty };
      this.usualByAlgorithm.set(key, { dt, eta, ...penalty, ...variantParameters(algorithm, options) });
    }
    return this.usualByAlgorithm.get(key)!;
  }
}

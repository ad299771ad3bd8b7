/** Where the search may go. docs/reference/tuning.md gives the reasons for these coordinates. */
import type { Coefficients, RunParameters } from "../../../hal/job.js";
import { matrixOf } from "../../../hal/matrix/dense-view.js";
import {
  ALGORITHM_PARAMETER_NAMES,
  ALGORITHM_PARAMETERS,
  algorithmParametersIn,
} from "../../../rtl-model/spec/design/algorithms.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { threeDigits } from "../../inputs/problems/mapping/settings.js";
import { eigenvalueRange } from "../../inputs/problems/mapping/spectrum.js";
import { isSetProblem, type Problem } from "../../inputs/problems/problem.js";
import type { TunedSettings } from "./trial.js";

type Name = keyof TunedSettings;

export interface Space {
  readonly varied: readonly Name[];
  /** Those of the untuned job. */
  readonly start: TunedSettings;
  /** Where good settings most often lie. */
  readonly centre: TunedSettings;
  /** `stride` is called once for each varied setting, and says how many of its spreads to move by. */
  move(from: TunedSettings, stride: () => number): TunedSettings;
}

/** Standard deviations of the logarithms of A/B − 1, η·A/B and the phase Δt·ω. */
const SPREADS = { penalty: 1.7, eta: 0.42, dt: 0.35 };
/** For sets. At a phase of 1 the first step ends near the wall, so the random start decides who reaches it. */
const CENTRE = { ratio: 3, strength: 0.65, phase: 1 };
const RATIOS = { least: 1.02, most: 50 };

/** A/B must stay above 1, so the factor applies to its excess over 1. */
export function movedRatio(ratio: number, factor: number): number {
  return Math.min(RATIOS.most, Math.max(RATIOS.least, 1 + (ratio - 1) * factor));
}

/** The coefficients and parameters are the untuned job's, and `given` holds what the user has fixed. */
export function spaceOf(
  problem: Problem,
  coefficients: Coefficients,
  parameters: RunParameters,
  given: Partial<TunedSettings>,
): Space {
  const set = isSetProblem(problem) ? problem : undefined;
  const start: TunedSettings = {
    dt: parameters.dt,
    eta: parameters.eta,
    ...(set && { penalty: set.penalty }),
    ...algorithmParametersIn(parameters),
  };
  const names = Object.keys(start) as Name[];
  const varied = names.filter((name) => (name === "penalty" ? !set?.ratioIsGiven : given[name] === undefined));
  if (varied.length === 0) throw new InputError(`there is nothing to tune: ${names.join(" and ")} are given`);

  const stiffest = Math.max(0, -eigenvalueRange(matrixOf(coefficients)).lowest);
  const ratioOf = ({ penalty }: Partial<TunedSettings>): number => (set ? penalty! / set.reward : 1);
  const strengthOf = (settings: Omit<TunedSettings, "dt">): number => settings.eta * ratioOf(settings);
  const frequencyOf = (settings: Omit<TunedSettings, "dt">): number =>
    Math.sqrt(1 + (strengthOf(settings) / ratioOf(start)) * stiffest);

  /** Each setting that is free follows from those before it. */
  const at = (ratio: number, strength: number, phase: number): TunedSettings => {
    const withRatio = varied.includes("penalty") ? { ...start, penalty: threeDigits(ratio) } : start;
    const withEta = varied.includes("eta")
      ? { ...withRatio, eta: threeDigits(strength / ratioOf(withRatio)) }
      : withRatio;
    return varied.includes("dt") ? { ...withEta, dt: threeDigits(phase / frequencyOf(withEta)) } : withEta;
  };

  const move: Space["move"] = (from, stride) => {
    const factor = (name: keyof typeof SPREADS): number =>
      varied.includes(name) ? Math.exp(SPREADS[name] * stride()) : 1;
    const ratio = movedRatio(ratioOf(from), factor("penalty"));
    const moved = { ...at(ratio, strengthOf(from) * factor("eta"), from.dt * frequencyOf(from) * factor("dt")) };
    for (const name of ALGORITHM_PARAMETER_NAMES.filter((own) => varied.includes(own))) {
      moved[name] = Math.min(1, threeDigits(from[name]! * Math.exp(ALGORITHM_PARAMETERS[name].spread * stride())));
    }
    return moved;
  };
  return { varied, start, centre: set ? at(CENTRE.ratio, CENTRE.strength, CENTRE.phase) : start, move };
}

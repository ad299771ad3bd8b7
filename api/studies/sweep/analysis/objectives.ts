import { METRICS } from "../../../../reports/sweep/metrics.js";
import type { Goal, Objective } from "../../../../reports/sweep/result.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { BOOLEAN_NAMES, resolveName, TEXT_NAMES } from "./names.js";

const COST_OBJECTIVES = ["latencyMs", "dsp", "ramBlocks", "logic"];
const NOT_NUMBERS = [...TEXT_NAMES, ...BOOLEAN_NAMES];

/** Each is `NAME`, `min:NAME` or `max:NAME`. `problemGoal` is undefined without a problem. */
export function parseObjectives(texts: readonly string[] | undefined, problemGoal: Goal | undefined): Objective[] {
  if (texts?.length === 0) throw new InputError("a front needs at least one objective");
  return (texts ?? [...COST_OBJECTIVES, ...(problemGoal ? ["mean"] : [])]).map((text) => {
    const [, direction, written] = /^(?:(min|max):)?(.*)$/s.exec(text)!;
    const name = resolveName(written, problemGoal !== undefined);
    if (NOT_NUMBERS.includes(name)) throw new InputError(`${name} is not a number, so it cannot be an objective`);
    const usual = METRICS[name]?.goal;
    const goal = direction ? (`${direction}imize` as Goal) : usual === "problem" ? problemGoal : usual;
    if (goal === undefined) throw new InputError(`say which way ${name} is better: min:${name} or max:${name}`);
    return { name, goal };
  });
}

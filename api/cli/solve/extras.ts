/** What the summary says of auto, tuning and polishing. */
import { count } from "../../../rtl-model/support/basics/wording.js";
import type { SolveResult } from "../../solving/solver/result.js";
import { written } from "./problem-lines.js";

/** Headings and their texts. */
export function extraLines(result: SolveResult): [string, string][] {
  const lines = { Polished: describePolish(result), Auto: describeAuto(result), Tuning: describeTuning(result) };
  return Object.entries(lines).flatMap(([heading, text]): [string, string][] => (text ? [[heading, text]] : []));
}

function describePolish({ polished, best }: SolveResult): string | undefined {
  if (!polished) return undefined;
  const { value, method, run, changed, wallMs } = polished;
  const machine = best ? `the machine's ${written(best.value)}` : "no valid run from the machine";
  const work = `${method} on the host changed ${count(changed, "spin")} of run ${run}`;
  const time = `${wallMs.toFixed(1)} ms measured on this computer, not in the latency below`;
  return `${written(value)}, against ${machine}; ${work} (${time})`;
}

function describeAuto({ auto, tuning, parameters: { dt, eta } }: SolveResult): string | undefined {
  if (auto?.penalty === undefined || tuning) return undefined;
  return `to repeat this job without it: --dt ${dt} --eta ${eta} --penalty ${auto.penalty}`;
}

function describeTuning({ tuning }: SolveResult): string | undefined {
  if (!tuning) return undefined;
  const { trials, varied, chosen, engine } = tuning;
  const untuned = trials[0].best === null ? "no valid run" : written(trials[0].best);
  const options = varied.map((name) => `--${name} ${chosen[name]}`).join(" ");
  const tried = `${count(trials.length, "trial")} of ${varied.join(", ")} on the ${engine} engine`;
  return `${tried}; untuned gives ${untuned}; to repeat the best without them: ${options}`;
}

/** The best of many recipes looks better than it is, so only runs from fresh seeds count towards the confidence. */
import { lowestRate } from "../sweep/analysis/intervals.js";
import { type Entry, isFeasible, type Standings } from "./standings.js";
import { riskOf } from "./trials/sampling.js";
import { completionOf, type Recipe, worstOf } from "./trials/recipe.js";
import type { Sample } from "./trials/sample.js";

export interface Confirmation extends Entry {
  readonly samples: readonly Sample[];
  readonly risk: number;
  /** If so, the offer has the runs that the bound calls for. */
  readonly passed: boolean;
}

/** How the budget is shared, in solves of each problem. */
export interface Plan {
  readonly exploring: number;
  /** A confirmation's runs are split into so many, which can be made side by side. */
  readonly parts: number;
}

const ATTEMPTS = { ordersForEach: 10, reserved: 3, most: 5 };
const PARTS = { ordersForEach: 75, most: 4 };
/** The fast engine makes runs in groups of this many. */
const LANES = 4;

export function planOf(orders: number): Plan {
  const within = (most: number, each: number): number => Math.max(1, Math.min(most, Math.floor(orders / each)));
  const parts = within(PARTS.most, PARTS.ordersForEach);
  return { exploring: orders - parts * within(ATTEMPTS.reserved, ATTEMPTS.ordersForEach), parts };
}

/** Tries the likeliest winner, and then any that may still beat what has passed. */
export async function confirm(standings: Standings, { parts }: Plan): Promise<Confirmation[]> {
  const { solver, sampling } = standings;
  const made: Confirmation[] = [];
  const repeatsOf = (recipe: Recipe): number => made.filter((one) => one.recipe === recipe).length;
  while (made.length < ATTEMPTS.most && solver.ordersLeft >= parts) {
    const limit = Math.min(...made.map(({ passed, offer }) => (passed ? offer.cost : Infinity)));
    const likely = (recipe: Recipe): number | undefined =>
      sampling.runsToShow(worstOf(recipe.samples).likelyRate, repeatsOf(recipe));
    // With nothing in hand, the last attempt goes to a safe choice, and a long shot is better than none.
    const isLast = made.length + 1 === ATTEMPTS.most || solver.ordersLeft < 2 * parts;
    const safe = (recipe: Recipe): number | undefined => standings.runsAt(recipe, -1);
    const longShot = (recipe: Recipe): number | undefined =>
      repeatsOf(recipe) > 0 ? undefined : sampling.runsEnough(worstOf(recipe.samples).rateAt(1));
    let entry: Entry | undefined;
    for (const runsOf of limit < Infinity ? [likely] : [...(isLast ? [safe] : []), likely, longShot]) {
      entry ??= await standings.leader(runsOf, limit);
    }
    if (!entry) break;

    const { recipe, offer } = entry;
    const trials = sampling.trialsFor(offer.point.parameters.runs, repeatsOf(recipe));
    const runs = LANES * Math.ceil(trials / parts / LANES);
    const fresh = { point: offer.point, samples: solver.newSamples() };
    const seeds = Array.from({ length: parts }, (_, part) =>
      solver.seedFor("confirmation", parts * made.length + part),
    );
    await solver.fill(seeds.map((seed) => ({ recipe, runs, seed, fresh })));
    if (recipe.refusal !== undefined) continue;
    const risk = riskOf(made.length + 1);
    const shown = await shownBy(standings, entry, fresh.samples, risk);
    made.push({ recipe, offer: shown ?? offer, samples: fresh.samples, risk, passed: shown !== undefined });
  }
  return made;
}

/** A bound on a run's rate holds for jobs of any number of runs, and for every design with the same bits. */
async function shownBy(
  { shapeSearch, sampling, solver }: Standings,
  { recipe, offer: tried }: Entry,
  samples: readonly Sample[],
  risk: number,
): Promise<Entry["offer"] | undefined> {
  const runs = sampling.runsEnough(
    Math.min(...samples.map(({ successes, trials }) => lowestRate(successes, trials, risk))),
  );
  if (runs === undefined) return undefined;
  const complete = completionOf(recipe, samples);
  const offers = [
    await shapeSearch.verified(recipe.cell, runs, complete),
    await shapeSearch.at({ ...tried.settings, runs }, complete),
  ];
  if (runs < tried.point.parameters.runs) offers.push(await shapeSearch.at(tried.settings, complete));
  const proven = offers.filter(isFeasible).filter(({ point }) => solver.haveSameBits(point, tried.point));
  return proven.sort((a, b) => a.cost - b.cost).at(0);
}

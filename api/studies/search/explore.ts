/** The rounds of a search. Each gives more runs to the recipes that may beat the leader, and a few to new ones. */
import { compareKeys } from "./pricing/shape-search.js";
import type { Proposals } from "./proposals.js";
import { type Entry, type Standings, workOf } from "./standings.js";
import { type Recipe, worstOf } from "./trials/recipe.js";
import type { Order } from "./trials/solver.js";

/** A recipe's runs double from `first` while it is in question, to `usual`, or more where its rate must be near 0 or 1. */
const RUNS = { first: 8, usual: 64, rareEvents: 4, most: 1024 };
/** A round's size follows the budget and never the workers, so the result does not either. */
const ROUND = { least: 4, usual: 8, inBudget: 40, firstShare: 1 / 5 };
/** What each recipe that a cell has had takes off its promise, as a logarithm of runs. */
const REVISIT_PENALTY = 0.1;
/** Until a target is reached, longer runs must pay for their time by closing the gap. */
const STEPS_WEIGHT = 0.3;

/** Makes at most `orders` solves of each problem. */
export async function explore(standings: Standings, proposals: Proposals, orders: number): Promise<void> {
  const { solver } = standings;
  const size = Math.max(Math.ceil(orders / ROUND.inBudget), orders < 10 * ROUND.usual ? ROUND.least : ROUND.usual);
  const orderOf = (recipe: Recipe): Order => {
    const { trials, seeds } = recipe.samples[0];
    return { recipe, runs: trials || RUNS.first, seed: solver.seedFor("search", seeds.length) };
  };
  let recipes = await proposals.first(Math.min(2 * size, Math.ceil(ROUND.firstShare * orders)));
  for (let left = orders; recipes.length > 0;) {
    await solver.fill(recipes.map(orderOf));
    left -= recipes.length;
    recipes = left > 0 ? await nextRound(standings, proposals, Math.min(size, left)) : [];
  }
}

async function nextRound(standings: Standings, proposals: Proposals, size: number): Promise<Recipe[]> {
  const leader = await standings.leader((recipe) => standings.runsAt(recipe, -1));
  const limit = leader?.offer.cost ?? Infinity;
  const parents = await mostPromising(standings, limit);
  const inQuestion = await contenders(standings, parents, leader);
  const round = inQuestion.slice(0, Math.ceil(size / 2));
  while (round.length < size) {
    const recipe = await proposals.next(parents, leader?.recipe, limit);
    if (!recipe) return [...new Set([...round, ...inQuestion])].slice(0, size);
    round.push(recipe);
  }
  return round;
}

/** The best recipe of each cell that could beat `limit`, by how nearly the runs that the cell affords would do. */
async function mostPromising(standings: Standings, limit: number): Promise<Recipe[]> {
  const { space, sampling, shapeSearch } = standings;
  const cells = new Map<string, Recipe[]>();
  for (const recipe of standings.solved()) {
    const key = space.keyOf(recipe.cell);
    cells.set(key, [...(cells.get(key) ?? []), recipe]);
  }
  const hasSuccess = standings.successful().length > 0;
  const ranked: { recipe: Recipe; key: number[] }[] = [];
  for (const recipes of cells.values()) {
    const recipe = recipes.reduce((a, b) => (workOf(b) < workOf(a) ? b : a));
    const steps = recipe.cell.steps as number;
    const needed = (-Math.log1p(-sampling.confidence) * workOf(recipe)) / steps;
    const afforded = hasSuccess
      ? await standings.affordableRuns(recipe.cell, (cost) => cost < limit, needed)
      : steps ** -STEPS_WEIGHT;
    if (afforded === 0) continue;
    // Estimates cannot rule a cell out by an objective that needs solves, so there the objective itself ranks it.
    const entry =
      shapeSearch.specification.objectiveReadsSolves &&
      (await standings.entryOf(recipe, standings.runsAt(recipe, 0), () => true));
    const shortfall = Math.max(0, Math.log(needed / afforded)) + REVISIT_PENALTY * recipes.length;
    ranked.push({ recipe, key: [entry ? entry.offer.cost : Infinity, shortfall] });
  }
  return ranked.sort((a, b) => compareKeys(a.key, b.key)).map(({ recipe }) => recipe);
}

/** The recipes that more runs could show to be better than the leader, cheapest first, and then the leader. */
async function contenders(
  standings: Standings,
  parents: readonly Recipe[],
  leader: Entry | undefined,
): Promise<Recipe[]> {
  const isUnsettled = (recipe: Recipe, runs: number): boolean => {
    const rate = standings.sampling.neededRate(runs);
    const most = Math.max(RUNS.usual, RUNS.rareEvents / Math.min(rate, 1 - rate));
    return worstOf(recipe.samples).trials < Math.min(most, RUNS.most);
  };
  const successful = standings.successful();
  if (successful.length === 0) return parents.slice(0, 1).filter((recipe) => isUnsettled(recipe, 1));
  const limit = leader?.offer.cost ?? Infinity;
  const entries: Entry[] = [];
  for (const recipe of successful) {
    const runs = standings.runsAt(recipe, 1);
    const entry =
      runs !== undefined &&
      isUnsettled(recipe, runs) &&
      (await standings.entryOf(recipe, runs, (cost) => cost < limit));
    if (entry) entries.push(entry);
  }
  const recipes = entries.sort((a, b) => a.offer.cost - b.offer.cost).map(({ recipe }) => recipe);
  const isLeaderNew = leader && isUnsettled(leader.recipe, leader.offer.point.parameters.runs);
  return [...new Set([...recipes.slice(0, 2), ...(isLeaderNew ? [leader.recipe] : []), ...recipes])];
}

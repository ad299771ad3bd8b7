/** The recipes tried so far, and how they compare. */
import type { Dynamics } from "../../../reports/search/result.js";
import type { MeasuredPoint } from "../../../reports/sweep/result.js";
import { jobRateOf } from "../sweep/analysis/quality.js";
import { compareKeys, type Offer, type ShapeSearch } from "./pricing/shape-search.js";
import type { Settings } from "./space/axis.js";
import type { Space } from "./space/space.js";
import type { Sampling } from "./trials/sampling.js";
import { completionOf, type Recipe, worstOf } from "./trials/recipe.js";
import type { Solver } from "./trials/solver.js";

/** A recipe on a design, with a number of runs. */
export interface Entry {
  readonly recipe: Recipe;
  readonly offer: Offer & { readonly point: MeasuredPoint };
}

export function isFeasible(offer: Offer): offer is Entry["offer"] {
  return offer.miss === 0;
}

/** The steps that it takes to reach the target, which the cost of most jobs follows. */
export function workOf({ cell, samples }: Recipe): number {
  return (cell.steps as number) / -Math.log1p(-worstOf(samples).likelyRate);
}

export class Standings {
  private readonly recipes = new Map<string, Recipe>();

  constructor(
    readonly space: Space,
    readonly shapeSearch: ShapeSearch,
    readonly sampling: Sampling,
    readonly solver: Solver,
  ) {}

  /** Undefined if it is known already. */
  enter(cell: Settings, dynamics: Dynamics, point: MeasuredPoint): Recipe | undefined {
    const key = this.space.keyOf(cell) + JSON.stringify(dynamics);
    if (this.recipes.has(key)) return undefined;
    const recipe = { cell, dynamics, point, samples: this.solver.newSamples() };
    this.recipes.set(key, recipe);
    return recipe;
  }

  all(): Recipe[] {
    return [...this.recipes.values()];
  }

  solved(): Recipe[] {
    return this.all().filter(({ refusal, samples }) => refusal === undefined && samples[0].trials > 0);
  }

  /** Those that have reached every target, with the least work first. */
  successful(): Recipe[] {
    const found = this.solved().filter(({ samples }) => samples.every(({ successes }) => successes > 0));
    return found.sort((a, b) => workOf(a) - workOf(b));
  }

  /**
   * The most runs, up to about `enough`, that a job in this cell can have and still meet the constraints at a cost that
   * is wanted; 0 if there are none. It works up from the fewest, so that a design too large to want is not estimated.
   */
  async affordableRuns(cell: Settings, isWanted: (cost: number) => boolean, enough: number): Promise<number> {
    const { choices } = this.sampling;
    const last = Math.min(choices.length - 1, choices.findLastIndex((runs) => runs < enough) + 1);
    const affords = async (place: number): Promise<boolean> => {
      const offer = await this.shapeSearch.best(cell, choices[place]);
      return isFeasible(offer) && isWanted(offer.cost);
    };
    let [good, bad] = [-1, last + 1];
    while (bad - good > 1) {
      const place = bad > last ? Math.min(last, Math.max(good + 1, 2 * good)) : Math.floor((good + bad) / 2);
      if (await affords(place)) good = place;
      else bad = place;
    }
    return choices[good] ?? 0;
  }

  /** The recipe with so many runs, if it meets the constraints at a cost that is wanted. */
  async entryOf(
    recipe: Recipe,
    runs: number | undefined,
    isWanted: (cost: number) => boolean,
  ): Promise<Entry | undefined> {
    if (runs === undefined || (await this.affordableRuns(recipe.cell, isWanted, runs)) < runs) return undefined;
    const offer = await this.shapeSearch.best(recipe.cell, runs, completionOf(recipe, recipe.samples));
    return isFeasible(offer) && isWanted(offer.cost) ? { recipe, offer } : undefined;
  }

  /** The best under `limit`. Among equals, that which keeps the problem's own penalty, and then the surest. */
  async leader(runsOf: (recipe: Recipe) => number | undefined, limit = Infinity): Promise<Entry | undefined> {
    const keyOf = ({ recipe: { dynamics, samples }, offer }: Entry): number[] => [
      offer.cost,
      Number(dynamics.penalty !== undefined),
      -jobRateOf(worstOf(samples).rateAt(-1), offer.point.parameters.runs),
    ];
    let best: Entry | undefined;
    const isWanted = (cost: number): boolean => cost < limit && cost <= (best?.offer.cost ?? Infinity);
    for (const recipe of this.successful()) {
      const entry = await this.entryOf(recipe, runsOf(recipe), isWanted);
      if (entry && (!best || compareKeys(keyOf(entry), keyOf(best)) < 0)) best = entry;
    }
    return best;
  }

  /** The runs that a recipe needs if its rate is so many deviations above the one seen. */
  runsAt({ samples }: Recipe, deviations: number): number | undefined {
    return this.sampling.runsToShow(Math.min(...samples.map((sample) => sample.rateAt(deviations))));
  }
}

/** What a search has to tell: its winner, the designs next to it and what binds, or its nearest miss. */
import type { Candidate, Dynamics, Evidence, Obstacle, SearchResult } from "../../../reports/search/result.js";
import { describeChanges, describeRuns } from "../../../reports/search/wording.js";
import { figureNamed } from "../../../reports/sweep/figures.js";
import type { MeasuredPoint } from "../../../reports/sweep/result.js";
import { percent } from "../../../reports/text/numbers.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { lowestRate } from "../sweep/analysis/intervals.js";
import { bestOf, jobRateOf } from "../sweep/analysis/quality.js";
import type { Confirmation } from "./confirm.js";
import type { Estimates } from "./pricing/estimates.js";
import { byMerit, compareKeys, type Offer } from "./pricing/shape-search.js";
import { type Entry, isFeasible, type Standings, workOf } from "./standings.js";
import { completionOf, type Recipe, worstOf } from "./trials/recipe.js";
import type { Sample } from "./trials/sample.js";

type Runs = { readonly samples: readonly Sample[]; readonly risk?: number };

const RUNNERS_UP = 5;

function evidenceOf({ samples, risk }: Runs, runs: number): Evidence {
  const problems = samples.map(({ seeds, trials, successes, values, problem }) => {
    const bound = risk === undefined ? null : lowestRate(successes, trials, risk);
    return {
      ...{ seeds, trials, successes, best: bestOf(values, problem.goal) },
      jobSuccessRate: jobRateOf(successes / trials, runs),
      runSuccessBound: bound,
      jobSuccessBound: bound === null ? null : jobRateOf(bound, runs),
    };
  });
  return { fresh: risk !== undefined, risk: risk ?? null, problems };
}

function obstaclesOf({ breaches }: Offer): Obstacle[] {
  return breaches.map(({ constraint, describe }) => ({ constraint, detail: describe() }));
}

export class Findings {
  constructor(
    private readonly standings: Standings,
    private readonly estimates: Estimates,
    private readonly confirmations: readonly Confirmation[],
  ) {}

  /** Undefined if no confirmation passed. */
  async ofWinner(): Promise<Pick<SearchResult, "best" | "runnersUp" | "binding"> | undefined> {
    const passed = this.confirmations.filter((one) => one.passed).sort((a, b) => a.offer.cost - b.offer.cost);
    const [winner] = passed;
    if (!winner) return undefined;
    const shapes = await this.otherShapes(winner);
    return {
      best: this.candidate(winner.offer, winner.recipe, winner),
      runnersUp: await this.runnersUp(passed, shapes),
      binding: [...this.bindingCosts(winner, shapes), ...(await this.bindingTarget(winner))],
    };
  }

  /** `nearest` and `dynamics` stand in if nothing was solved. */
  async nearestMiss(nearest: Entry["offer"], dynamics: Dynamics): Promise<SearchResult["nearestMiss"]> {
    const { standings } = this;
    const { sampling, shapeSearch } = standings;
    const failed = this.confirmations.at(-1);
    const promise = (recipe: Recipe): number[] => [-worstOf(recipe.samples).rateAt(-1), worstOf(recipe.samples).gap];
    const recipe = failed?.recipe ?? standings.solved().sort((a, b) => compareKeys(promise(a), promise(b)))[0];
    if (!recipe) {
      const [refused] = standings.all();
      const reasons = refused
        ? [{ constraint: "target", detail: `the card refuses the job: ${refused.refusal}` }]
        : obstaclesOf(nearest);
      return { ...this.candidate(nearest, refused ?? { dynamics }), reasons };
    }
    const shown: Runs = failed ?? recipe;
    const worst = worstOf(shown.samples);
    const rate = failed ? lowestRate(worst.successes, worst.trials, failed.risk) : worst.successes / worst.trials;
    const needed = worst.successes === 0 ? sampling.choices[0] : (sampling.runsEnough(rate) ?? Infinity);
    const runs = await standings.affordableRuns(recipe.cell, () => true, needed);
    const complete = completionOf(recipe, shown.samples);
    const offer = failed?.offer ?? ((await shapeSearch.best(recipe.cell, runs, complete)) as Entry["offer"]);
    const reasons = obstaclesOf(offer);
    const jobRuns = offer.point.parameters.runs;
    if (jobRateOf(rate, jobRuns) < sampling.confidence) {
      const chance = `so a job of ${count(jobRuns, "run")} ${failed ? "is shown to reach it" : "reaches it"} with probability`;
      const detail =
        worst.successes === 0
          ? ""
          : `, ${chance} ${percent(jobRateOf(rate, jobRuns))}, under ${percent(sampling.confidence)}`;
      reasons.push({ constraint: "target", detail: this.describeSample(worst, shown) + detail });
    }
    if (needed > jobRuns && needed < Infinity) {
      for (const { constraint, detail } of obstaclesOf(await shapeSearch.best(recipe.cell, needed, complete))) {
        reasons.push({ constraint, detail: `with the ${count(needed, "run")} that it needs, ${detail}` });
      }
    }
    if (reasons.length === 0) {
      reasons.push({
        constraint: "target",
        detail: `${this.describeSample(worst, shown)}, which is too little to confirm it`,
      });
    }
    return { ...this.candidate(offer, recipe, shown), reasons };
  }

  private describeSample(sample: Sample, { samples, risk }: Runs): string {
    const { successes, trials, values, problem, target } = sample;
    const runs = describeRuns({ successes, trials, best: bestOf(values, problem.goal) }, target, risk !== undefined);
    return samples.length > 1 ? `on problem ${samples.indexOf(sample) + 1}, ${runs}` : runs;
  }

  private candidate(
    { point, cost }: Entry["offer"],
    recipe: Pick<Recipe, "dynamics" | "fallback">,
    shown?: Runs,
  ): Candidate {
    const { space, solver } = this.standings;
    const { runs, steps } = point.parameters;
    const rest: Partial<Record<keyof MeasuredPoint, unknown>> = { ...point };
    for (const key of ["index", "size", "edges", "maxClocks", "quality", "precision"] as const) delete rest[key];
    const searched = Object.entries(point.settings).filter(([key]) => space.axis(key)!.values.length > 1);
    return {
      ...(rest as MeasuredPoint),
      settings: Object.fromEntries(searched),
      parameters: { runs, steps, ...recipe.dynamics },
      objective: this.objectiveOf(cost),
      engine: recipe.fallback === undefined ? solver.engine : "rtl",
      evidence: shown ? evidenceOf(shown, runs) : null,
    };
  }

  private objectiveOf(cost: number): number | null {
    if (!Number.isFinite(cost)) return null;
    return this.standings.shapeSearch.specification.objective.goal === "minimize" ? cost : 0 - cost;
  }

  /** The winner's job on each other shape that was estimated, best first. */
  private async otherShapes({ recipe, offer, samples }: Confirmation): Promise<Entry["offer"][]> {
    const { space, shapeSearch } = this.standings;
    const keys = [...space.cell, space.runs].map(({ key }) => key);
    const offers: Offer[] = [];
    for (const { settings } of this.estimates.made()) {
      if (keys.some((key) => settings[key] !== offer.point.settings[key])) continue;
      offers.push(await shapeSearch.at(settings, completionOf(recipe, samples)));
    }
    return offers.sort(byMerit) as Entry["offer"][];
  }

  private async runnersUp(passed: readonly Confirmation[], shapes: readonly Entry["offer"][]): Promise<Candidate[]> {
    const { standings } = this;
    const [winner] = passed;
    const twins = shapes.filter(
      (offer) => isFeasible(offer) && standings.solver.haveSameBits(offer.point, winner.offer.point),
    );
    const entries: (Entry & Runs)[] = [...passed, ...twins.map((offer) => ({ ...winner, offer }))];
    const distinct = (): (Entry & Runs)[] => {
      const byDesign = new Map<string, Entry & Runs>();
      for (const entry of entries.toSorted((a, b) => a.offer.cost - b.offer.cost)) {
        const key = JSON.stringify([entry.offer.point.design, entry.offer.point.replace, entry.offer.point.host]);
        if (!byDesign.has(key)) byDesign.set(key, entry);
      }
      return [...byDesign.values()].slice(1, 1 + RUNNERS_UP);
    };
    for (const recipe of standings.successful()) {
      const limit = distinct()[RUNNERS_UP - 1]?.offer.cost ?? Infinity;
      const entry = await standings.entryOf(recipe, standings.runsAt(recipe, -1), (cost) => cost < limit);
      if (entry && entry.offer.cost >= winner.offer.cost) entries.push({ ...entry, samples: recipe.samples });
    }
    return distinct().map((entry) => this.candidate(entry.offer, entry.recipe, entry));
  }

  /** A constraint binds if a better shape for the winner's job breaks it. That which breaks the fewest, by the least, is named. */
  private bindingCosts({ offer: best }: Confirmation, shapes: readonly Entry["offer"][]): Obstacle[] {
    const better = shapes.filter(({ cost, miss }) => cost < best.cost && miss > 0);
    const fewest = Math.min(...better.map(({ breaches }) => breaches.length));
    const found = new Map<string, string>();
    for (const offer of better.filter(({ breaches }) => breaches.length === fewest)) {
      for (const { constraint, detail } of obstaclesOf(offer)) {
        if (!found.has(constraint)) found.set(constraint, `${this.describeGain(best, offer)}, but ${detail}`);
      }
    }
    return [...found].map(([constraint, detail]) => ({ constraint, detail }));
  }

  /** The target binds if a job that meets all else would be better. The recipe that came nearest to it is named. */
  private async bindingTarget({ offer: best }: Confirmation): Promise<Obstacle[]> {
    const { standings } = this;
    const isBetter = (cost: number): boolean => cost < best.cost;
    const tried: (Entry & { chance: number })[] = [];
    for (const recipe of standings.solved()) {
      const needed = standings.runsAt(recipe, 0) ?? workOf(recipe) / (recipe.cell.steps as number);
      const runs = await standings.affordableRuns(recipe.cell, isBetter, needed);
      const entry = await standings.entryOf(recipe, runs || undefined, isBetter);
      const { likelyRate, successes } = worstOf(recipe.samples);
      if (entry) {
        tried.push({
          ...entry,
          chance: jobRateOf(successes > 0 ? worstOf(recipe.samples).rateAt(-1) : likelyRate / 8, runs),
        });
      }
    }
    const [nearest] = tried.sort((a, b) => b.chance - a.chance);
    if (!nearest) return [];
    const { recipe, offer } = nearest;
    const seen = this.describeSample(worstOf(recipe.samples), recipe);
    const detail = `${this.describeGain(best, offer)}, but ${seen}, which does not show a job to be ${percent(standings.sampling.confidence)} sure`;
    return [{ constraint: "target", detail }];
  }

  private describeGain(best: Entry["offer"], other: Entry["offer"]): string {
    const { name } = this.standings.shapeSearch.specification.objective;
    const changes = describeChanges(best.point.settings, other.point.settings) || "other parameters";
    return `${changes} would bring ${name} to ${figureNamed(name).format(this.objectiveOf(other.cost)!)}`;
  }
}

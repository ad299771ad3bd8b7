/** The best shape for a cell and a number of runs, by estimates alone. */
import type { MeasuredPoint } from "../../../../reports/sweep/result.js";
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import { SeededRandom } from "../../../inputs/market/random.js";
import { gridOf } from "../../sweep/grid/axes.js";
import { pick } from "../../sweep/keys.js";
import { drawSettings, neighboursOf, type Settings, sizeOf } from "../space/axis.js";
import type { Space } from "../space/space.js";
import type { Estimates } from "./estimates.js";
import { jobDistance, MoveEffects } from "./move-effects.js";
import type { Specification, Verdict } from "./specification.js";

export interface Offer extends Verdict {
  readonly settings: Settings;
  /** The sum over the breaches; infinite if the point is impossible. */
  readonly miss: number;
  readonly point?: MeasuredPoint;
  /** Why it is impossible. */
  readonly reason?: string;
}

/** Adds a recipe's dynamics and quality to an estimate. */
export type Completion = (point: MeasuredPoint) => MeasuredPoint;

interface DescentOptions {
  readonly complete?: Completion;
  /** Estimates every move, whatever its forecast. */
  readonly isThorough?: boolean;
}

/** So many shapes are all estimated, and more are walked through. */
const MOST_ENUMERATED = 100;
/** Draws in search of a shape that can be built at all. */
const MOST_DRAWS = 200;

/** Lower is better in each, and the first difference decides. */
export function compareKeys(a: readonly number[], b: readonly number[]): number {
  const place = a.findIndex((value, k) => value !== b[k]);
  return place < 0 ? 0 : a[place] < b[place] ? -1 : 1;
}

/** At an equal objective the smaller circuit wins, and then the quicker, which leaves room for the next move. */
export function byMerit(a: Offer, b: Offer): number {
  const keyOf = ({ miss, cost, point }: Offer): number[] =>
    !point || (cost === -Infinity && miss === 0)
      ? [miss, cost, 0, 0]
      : [miss, cost, point.resources.logic, point.latency.totalMs];
  return compareKeys(keyOf(a), keyOf(b));
}

export class ShapeSearch {
  private readonly known = new Map<string, Offer>();
  private readonly effects: MoveEffects;

  constructor(
    private readonly space: Space,
    private readonly estimates: Estimates,
    readonly specification: Specification,
  ) {
    this.effects = new MoveEffects(space, specification.estimatedNames);
  }

  async at(settings: Settings, complete?: Completion): Promise<Offer> {
    const estimated = await this.estimates.at(settings);
    if ("reason" in estimated) return { settings, ...estimated, breaches: [], miss: Infinity, cost: Infinity };
    const point = complete && this.specification.readsSolves ? complete(estimated) : estimated;
    const verdict = this.specification.verdictOn(point);
    const miss = sum(verdict.breaches.map((breach) => breach.miss));
    return { settings: { ...settings, ...point.settings }, point, ...verdict, miss };
  }

  /** With at least so many runs. If no shape meets the constraints, the one that comes nearest. */
  async best(cell: Settings, runs: number, complete?: Completion): Promise<Offer> {
    const job = { ...cell, runs };
    const key = this.space.keyOf(job);
    if (!this.known.has(key)) this.known.set(key, await this.bestShape(job));
    const offer = this.known.get(key)!;
    return complete && this.specification.readsSolves ? this.bestShape(job, complete, offer.settings) : offer;
  }

  /** The same, once every move from it has been estimated. */
  async verified(cell: Settings, runs: number, given: Completion): Promise<Offer> {
    const complete = this.specification.readsSolves ? given : undefined;
    return this.descend(await this.best(cell, runs, complete), runs, { complete, isThorough: true });
  }

  has(cell: Settings, runs: number): boolean {
    return this.known.has(this.space.keyOf({ ...cell, runs }));
  }

  private async bestShape(job: Settings, complete?: Completion, from?: Settings): Promise<Offer> {
    const { shape } = this.space;
    const starts =
      sizeOf(shape) <= MOST_ENUMERATED
        ? gridOf(shape.map(({ key, values }) => [key, values])).map(({ settings }) => settings)
        : [from ?? this.likelyShape(job)];
    let best: Offer | undefined;
    for (const start of starts) {
      const offer = await this.at({ ...start, ...job }, complete);
      if (!best || byMerit(offer, best) < 0) best = offer;
    }
    const random = new SeededRandom(0);
    for (let draw = 0; !best!.point && starts.length === 1 && draw < MOST_DRAWS; draw++) {
      const offer = await this.at({ ...drawSettings(shape, random), ...job }, complete);
      if (offer.point) best = offer;
    }
    return this.descend(best!, job.runs as number, { complete });
  }

  /** That of the most similar job so far. */
  private likelyShape(job: Settings): Settings {
    const { cell, shape } = this.space;
    const distance = ({ settings }: Offer): number =>
      jobDistance(settings, job) +
      sum(cell.map(({ key, isOrdered }) => (key === "steps" || settings[key] === job[key] ? 0 : isOrdered ? 0.1 : 1)));
    let nearest: Offer | undefined;
    for (const offer of this.known.values()) {
      if (offer.point && (!nearest || distance(offer) < distance(nearest))) nearest = offer;
    }
    const keys = shape.map(({ key }) => key);
    return nearest ? pick(nearest.settings, keys) : this.space.first(shape);
  }

  /** Moves one key, or failing that trades one key for another, until neither gains. */
  private async descend(start: Offer, leastRuns: number, options: DescentOptions): Promise<Offer> {
    const { shape, runs } = this.space;
    const ordered = shape.filter(({ isOrdered }) => isOrdered);
    const singles = (from: Settings): Settings[] =>
      neighboursOf(from, [...shape, runs]).filter((settings) => (settings.runs as number) >= leastRuns);
    const trades = (from: Settings): Settings[] =>
      ordered.flatMap((up) =>
        ordered
          .filter((down) => down !== up)
          .map((down) => ({
            ...from,
            [up.key]: up.moved(from[up.key], 1),
            [down.key]: down.moved(from[down.key], -1),
          })),
      );
    for (let best = start; ;) {
      const better =
        (await this.betterAmong(best, singles(best.settings), options)) ??
        (await this.betterAmong(best, trades(best.settings), options));
      if (!better) return best;
      best = better;
    }
  }

  /** The first to prove better, taking them in the order of their forecasts. */
  private async betterAmong(
    from: Offer,
    moves: readonly Settings[],
    { complete, isThorough }: DescentOptions,
  ): Promise<Offer | undefined> {
    const { specification, effects, space } = this;
    const { point } = from;
    const isForecast = point && !complete && point.routable && point.clockPlausible;
    const ranked = moves.flatMap((settings) => {
      if (space.keyOf(settings) === space.keyOf(from.settings)) return [];
      const forecasts = isForecast ? effects.forecast(point, settings) : [];
      if (forecasts.length === 0) return [{ settings, key: [from.miss, from.cost] }];
      const [hoped, expected] = [forecasts, forecasts.slice(0, 1)].map((some) => specification.bestCase(some));
      const canWin = compareKeys([hoped.miss, hoped.cost], [from.miss, from.cost]) < 0;
      return canWin || isThorough ? [{ settings, key: [expected.miss, expected.cost] }] : [];
    });
    for (const { settings } of ranked.sort((a, b) => compareKeys(a.key, b.key))) {
      const isNew = !this.estimates.has(settings);
      const offer = await this.at(settings, complete);
      if (isNew && point && offer.point) effects.record(point, offer.point);
      if (byMerit(offer, from) < 0) return offer;
    }
    return undefined;
  }
}

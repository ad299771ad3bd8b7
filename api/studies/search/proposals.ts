/** New recipes: other dynamics in a promising cell, or a promising recipe's dynamics in a cell nearby. */
import type { Dynamics } from "../../../reports/search/result.js";
import type { Algorithm } from "../../../rtl-model/spec/design/algorithms.js";
import type { SeededRandom } from "../../inputs/market/random.js";
import { byMerit, type Offer } from "./pricing/shape-search.js";
import { type Axis, drawFrom, drawSettings, neighboursOf, type Settings, sizeOf } from "./space/axis.js";
import type { DynamicsSpace } from "./space/dynamics.js";
import { isFeasible, type Standings } from "./standings.js";
import { type Recipe, worstOf } from "./trials/recipe.js";

/** Each parent is so much less likely than the one before it. */
const PARENT_DECAY = 0.65;
const SHARES = { fromLeader: 0.3, newCell: 0.45, secondKey: 0.25, furtherNotch: 0.45, sameDynamics: 0.5, onwards: 0.7 };
const MOST_WEIGHT = 4;
/** The strides of dynamics, in spreads. */
const STRIDES = { least: 0.15, most: 1.5, first: 1.5 };
/** After so many failures in a row, proposals are drawn from the whole space, and then it counts as used up. */
const PATIENCE = { nearby: 60, inAll: 1500, prunedCells: 40 };
/** In a space of at most so many cells, all may be estimated. */
const FEW_CELLS = 200;

type Draft = readonly [cell: Settings, dynamics: Dynamics];

export class Proposals {
  /** The offer that came nearest to the constraints, or met them, among the cells looked at first. */
  nearest: Offer | undefined;
  private readonly movable: readonly Axis[];

  constructor(
    private readonly standings: Standings,
    private readonly dynamics: DynamicsSpace,
    private readonly random: SeededRandom,
  ) {
    this.movable = standings.space.cell.filter(({ values }) => values.length > 1);
  }

  /** For each algorithm its usual dynamics, and then wide draws around them. None if no cell meets the constraints. */
  async first(most: number): Promise<Recipe[]> {
    const { space } = this.standings;
    const start = space.first(space.cell);
    const algorithms = space.axis("algorithm")?.values.map((algorithm) => ({ algorithm })) ?? [{}];
    const cells: Settings[] = [];
    for (const algorithm of algorithms) cells.push(...(await this.feasibleNear({ ...start, ...algorithm })));
    if (cells.length === 0) {
      const drawn = await this.next([], undefined, Infinity);
      return drawn ? [drawn] : [];
    }
    const recipes: Recipe[] = [];
    for (let turn = 0; turn < most; turn++) {
      for (const cell of cells) {
        const algorithm = this.algorithmOf(cell);
        const starts = this.dynamics.starts(algorithm);
        const dynamics = starts[turn] ?? this.dynamics.moved(starts[0], algorithm, STRIDES.first, this.random);
        const recipe = recipes.length < most && (await this.admit([cell, dynamics], Infinity));
        if (recipe) recipes.push(recipe);
      }
    }
    return recipes;
  }

  /** One that could cost less than `limit`. `parents` are in order of promise. Undefined if none can be found. */
  async next(parents: readonly Recipe[], leader: Recipe | undefined, limit: number): Promise<Recipe | undefined> {
    const { space, shapeSearch, sampling } = this.standings;
    const mostPruned = sizeOf(space.cell) <= FEW_CELLS ? Infinity : PATIENCE.prunedCells;
    for (let [failures, pruned] = [0, 0]; failures < PATIENCE.inAll && pruned < mostPruned; failures++) {
      const parent = failures < PATIENCE.nearby ? this.parentAmong(parents, leader) : undefined;
      const draft = parent ? this.childOf(parent, parent === leader && !parents.includes(leader)) : this.drawn();
      if (!shapeSearch.has(draft[0], sampling.choices[0])) pruned++;
      const recipe = await this.admit(draft, limit);
      if (recipe) return recipe;
    }
    return undefined;
  }

  /** Estimates rule a cell out if it is too dear even with the fewest runs. */
  private async admit([cell, dynamics]: Draft, limit: number): Promise<Recipe | undefined> {
    const offer = await this.leastOffer(cell);
    return isFeasible(offer) && offer.cost < limit ? this.standings.enter(cell, dynamics, offer.point) : undefined;
  }

  private async leastOffer(cell: Settings): Promise<Offer> {
    const offer = await this.standings.shapeSearch.best(cell, this.standings.sampling.choices[0]);
    if (!this.nearest || byMerit(offer, this.nearest) < 0) this.nearest = offer;
    return offer;
  }

  /** Walks to a cell that meets the constraints, if there is a way. */
  private async feasibleNear(start: Settings): Promise<Settings[]> {
    const axes = this.movable.filter(({ key }) => key !== "algorithm");
    let [cell, { miss }] = [start, await this.leastOffer(start)];
    while (miss > 0) {
      const from = cell;
      const distant = axes.flatMap((axis) =>
        axis.isOrdered ? [-4, 4].map((notches) => ({ ...from, [axis.key]: axis.moved(from[axis.key], notches) })) : [],
      );
      for (const other of [...neighboursOf(from, axes), ...distant]) {
        const offer = await this.leastOffer(other);
        if (offer.miss < miss) [cell, miss] = [other, offer.miss];
      }
      if (cell === from) return [];
    }
    return [cell];
  }

  private parentAmong(parents: readonly Recipe[], leader: Recipe | undefined): Recipe | undefined {
    if (leader && (parents.length === 0 || this.chance(SHARES.fromLeader))) return leader;
    return parents[Math.floor(Math.log(this.random.uniform()) / Math.log(PARENT_DECAY)) % parents.length];
  }

  private childOf({ cell: from, dynamics, samples }: Recipe, mustLeave: boolean): Draft {
    const works = worstOf(samples).successes > 0;
    const { random } = this;
    const stride = STRIDES.least * (STRIDES.most / STRIDES.least) ** random.uniform();
    if (this.movable.length === 0 || !(mustLeave || this.chance(SHARES.newCell))) {
      return [from, this.dynamics.moved(dynamics, this.algorithmOf(from), stride, random)];
    }
    const cell = this.chance(SHARES.secondKey)
      ? this.nearby(this.nearby(from, works), works)
      : this.nearby(from, works);
    const algorithm = this.algorithmOf(cell);
    if (algorithm !== this.algorithmOf(from) && this.chance(1 / 2)) {
      return [cell, this.dynamics.moved(this.dynamics.starts(algorithm)[0], algorithm, stride, random)];
    }
    if (this.chance(SHARES.sameDynamics)) return [cell, this.dynamics.allowed(dynamics, algorithm)];
    // Fewer steps must be longer to cover the same time.
    const dt = dynamics.dt * ((from.steps as number) / (cell.steps as number)) ** random.uniform();
    return [
      cell,
      this.dynamics.moved(this.dynamics.allowed({ ...dynamics, dt }, algorithm), algorithm, stride / 2, random),
    ];
  }

  /** Keys with many values move more often, and further. A recipe that works mostly gets fewer bits or steps. */
  private nearby(from: Settings, works: boolean): Settings {
    const weighted = this.movable.flatMap((axis) =>
      Array<Axis>(Math.min(MOST_WEIGHT, axis.values.length - 1)).fill(axis),
    );
    const axis = drawFrom(weighted, this.random);
    const { key, values } = axis;
    if (!axis.isOrdered) return { ...from, [key]: drawFrom(axis.neighbours(from[key]), this.random) };
    let notches = 1;
    while (this.chance(SHARES.furtherNotch)) notches += Math.ceil(values.length / 16);
    return { ...from, [key]: axis.moved(from[key], this.chance(SHARES.onwards) === works ? -notches : notches) };
  }

  private drawn(): Draft {
    const cell = drawSettings(this.standings.space.cell, this.random);
    return [cell, this.dynamics.drawn(this.algorithmOf(cell), this.random)];
  }

  private algorithmOf(cell: Settings): Algorithm {
    return this.standings.space.designValue(cell, "algorithm") as Algorithm;
  }

  private chance(probability: number): boolean {
    return this.random.uniform() < probability;
  }
}

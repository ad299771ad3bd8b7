/** Makes the solves of a search, and keeps the account of its budget and seeds. */
import type { MeasuredPoint } from "../../../../reports/sweep/result.js";
import { createDesign, type Design } from "../../../../rtl-model/spec/design/design.js";
import { problemToData } from "../../../inputs/problems/data.js";
import type { Engine } from "../../../solving/solver/engines.js";
import type { Circuits } from "../../runner/circuits.js";
import type { StudyOptions } from "../../runner/options.js";
import { secondsFor } from "../../runner/progress.js";
import { Rounds } from "../../runner/rounds.js";
import type { Refusal } from "../../sweep/grid/setup.js";
import type { Requirements } from "../options.js";
import type { Recipe } from "./recipe.js";
import { Sample } from "./sample.js";
import type { SharedInput, Solve, SolvedRuns } from "./solve-worker.js";

/** A solve of each problem. */
export interface Order {
  readonly recipe: Recipe;
  readonly runs: number;
  readonly seed: number;
  /** For a confirmation: the design itself, and where its runs go besides the recipe's own samples. */
  readonly fresh?: { readonly point: MeasuredPoint; readonly samples: readonly Sample[] };
}

/** Each seed of a search has a block of the card's seeds, far from those that people pick. Its upper half is for confirming. */
const SEEDS = { first: 1e9, block: 2000, blocks: 2 ** 40 };

/** The one design that stands for all with the same bits. */
export function representativeOf({ spins, format, xBits, jBits, algorithm, ...rest }: Design): Design {
  const { pr, pc, accumulator, addLatency, fpgas } = rest;
  const summation = format !== "fixed" && {
    ...{ pc, accumulator, fpgas },
    ...(accumulator === "interleaved" && { addLatency }),
    ...(fpgas > 1 && { pr }),
  };
  return createDesign({ spins, format, xBits, jBits, algorithm, jCheck: false, ...summation });
}

export class Solver {
  solves = 0;
  runs = 0;
  private resumed = 0;
  private readonly rounds: Rounds<Solve, SolvedRuns | Refusal>;
  /** The first round also pays for most of the estimates, so the pace is taken from its end. */
  private firstRound?: { readonly endedAt: number; readonly made: number };

  constructor(
    private readonly requirements: Requirements,
    readonly engine: Engine,
    private readonly circuits: Circuits,
    private readonly options: StudyOptions,
  ) {
    const shared: SharedInput = { problems: requirements.problems.map(problemToData), engine };
    const worker = new URL("./solve-worker.js", import.meta.url);
    this.rounds = new Rounds({ name: "search", worker, shared, modules: circuits.sources }, options);
  }

  /** How many more orders the budget allows. */
  get ordersLeft(): number {
    return Math.floor((this.requirements.budget - this.solves) / this.requirements.problems.length);
  }

  seedFor(use: "search" | "confirmation", index: number): number {
    const block = SEEDS.first + SEEDS.block * (this.requirements.seed % SEEDS.blocks);
    return block + (use === "search" ? 0 : SEEDS.block / 2) + index;
  }

  newSamples(): Sample[] {
    return this.requirements.problems.map((problem, place) => new Sample(problem, this.requirements.targets[place]));
  }

  /** A user's module may read any key, and an engine that clocks the circuit is asked for to clock that very one. */
  solvedOn({ design, replace }: MeasuredPoint): Design {
    return replace || this.engine !== "fast" ? design : representativeOf(design);
  }

  haveSameBits(a: MeasuredPoint, b: MeasuredPoint): boolean {
    const bitsOf = ({ design, replace }: MeasuredPoint): string =>
      JSON.stringify([replace, replace ? design : representativeOf(design)]);
    return bitsOf(a) === bitsOf(b);
  }

  async fill(orders: readonly Order[]): Promise<void> {
    const solves: Solve[] = [];
    for (const { recipe, runs, seed, fresh } of orders) {
      const { point } = fresh ?? recipe;
      const [design, { replace }] = [this.solvedOn(point), point];
      const circuit = await this.circuits.hashOf(design, replace, this.options);
      const parameters = { runs, steps: point.parameters.steps, seed, ...recipe.dynamics };
      solves.push(
        ...this.requirements.problems.map((_, problem) => ({ design, replace, circuit, problem, parameters })),
      );
    }
    const before = { solves: this.solves, resumed: this.resumed };
    const results = await this.rounds.run(solves, (done, resumed) => {
      [this.solves, this.resumed] = [before.solves + done, before.resumed + resumed];
      this.report(this.requirements.budget);
    });
    if (this.solves > this.resumed) {
      this.firstRound ??= { endedAt: performance.now(), made: this.solves - this.resumed };
    }
    results.forEach((result, place) => {
      const { recipe, seed, fresh } = orders[Math.floor(place / this.requirements.problems.length)];
      const { problem, parameters } = solves[place];
      if ("reason" in result) return void (recipe.refusal = result.reason);
      for (const samples of [recipe.samples, fresh?.samples]) samples?.[problem].add(seed, result, parameters.steps);
      recipe.fallback = result.fallback;
      this.runs += parameters.runs;
    });
  }

  async close(isComplete: boolean): Promise<void> {
    await this.rounds.close(isComplete);
    if (isComplete) this.report(this.solves);
  }

  private report(total: number): void {
    const { solves: done, resumed } = this;
    const { endedAt = 0, made = Infinity } = this.firstRound ?? {};
    const secondsLeft = secondsFor(total - done, done - resumed - made, endedAt);
    this.options.onProgress?.({ done, total, resumed, secondsLeft });
  }
}

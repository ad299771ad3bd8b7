/** The contract between the benches and `sbm verify`. */
import type { Driver } from "../../driver/device/driver.js";
import type { Completion } from "../../driver/dma/dma-channel.js";
import type { Sbm } from "../../hal/machine/sbm.js";
import type { Board } from "../../rtl-model/board/ring/card-ring.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import type { HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import type { ModuleDefinition } from "../../rtl-model/toolchain/hdl/index.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import type { BenchBody } from "../kit/harness.js";
import type { Random } from "../kit/random.js";
import type { ModelParameters, ModelProblem, ModelResult } from "../reference/scalar-model.js";
import type { Netlists } from "./netlists.js";

/** What a design must have for a bench to apply to it. */
export interface Need {
  /** Completes "needs …". */
  readonly what: string;
  isMetBy(design: Design): boolean;
}

/** Thrown before a bench's first simulation, if it cannot judge a stand-in. It is then left out. */
export class UnmetNeed extends Error {
  /** `what` completes "needs …". */
  constructor(readonly what: string) {
    super(`the bench needs ${what}`);
  }
}

/** A contract is what the rest of the card and the driver count on, whatever a module computes. */
export type BenchKind = "contract" | "function";

export function kindOf({ checks = "function" }: Bench): BenchKind {
  return checks;
}

/** A bench passes by returning and fails by throwing. Equal designs and seeds must give equal runs. */
export interface Bench {
  /** Unique; states the behaviour checked. */
  readonly name: string;
  /** The item of docs/reference/test-plan.md that it serves. */
  readonly item: string;
  /** Default: the stock function. */
  readonly checks?: BenchKind;
  /** @internal It adds nothing for the stock card, so it runs if this module has a stand-in, or contracts are asked for. */
  readonly contractOf?: string;
  /** The modules that it judges, with those within and around them. Default: all that it simulates. */
  readonly focus?: readonly string[];
  /** On a design that lacks this the bench is left out, and counts neither way. */
  readonly needs?: Need;
  run(context: BenchContext): Promise<void>;
}

interface ModuleSetup {
  readonly maxCycles: number;
  /** Patterns of the inner signals that the body reads. Default: the ports only. */
  readonly probes?: readonly string[];
  /** False leaves out the assertions and cover points, for stimulus that breaks the module's rules on purpose. */
  readonly checks?: boolean;
}

export interface CardSetup {
  /** Default: the design under test. */
  readonly design?: Design;
  /** Changes to `NEAR_HOST`. */
  readonly host?: Partial<HostProfile>;
  /** Patterns of the inner signals that the bench reads through `simulator`. */
  readonly probes?: readonly string[];
  /** Paths in the stock card of the signals and memories that it needs. If a stand-in hides one, the bench is left out. */
  readonly reads?: readonly string[];
}

/** The latencies of a card with stand-ins, from their netlists. */
export interface DerivedTiming {
  /** λ. */
  readonly loop: number;
  readonly generator: number;
  /** If so, those two are the least that they can be. */
  readonly varies: boolean;
}

export interface PluggedCard extends Board {
  readonly simulator: Simulator;
  readonly driver: Driver;
  readonly timing?: DerivedTiming;
  /** Where one of `reads` is in this card, whose modules may be wrapped. */
  find(stockPath: string): string;
}

/** A bench makes every simulator through this, so that the runner can cover it, trace it and plant faults in it. */
export interface BenchContext {
  readonly design: Design;
  readonly random: Random;
  /** @internal */
  readonly netlists: Netlists;
  /** As the kit's `simulate`, with the runner's seed. */
  simulate<Parameters, T>(
    definition: ModuleDefinition<Parameters>,
    parameters: NoInfer<Parameters>,
    setup: ModuleSetup,
    body: BenchBody<T>,
  ): Promise<T>;
  /** One run on the whole card, from power-up, to set beside `scalarModel`. */
  runOnCard(problem: ModelProblem, parameters: Omit<ModelParameters, "run">): Promise<ModelResult>;
  /** @internal The whole card, fresh from power-up, in a host with its driver. That of a ring is cabled to itself. */
  plugIn(setup?: CardSetup): Promise<PluggedCard>;
  /** @internal The same, or the whole ring, opened by the HAL. */
  openMachine(setup?: CardSetup & { readonly completion?: Completion }): Promise<PluggedCard & { readonly sbm: Sbm }>;
}

/** The contract between the benches and `sbm verify`. */
import type { Driver } from "../../driver/device/driver.js";
import type { Completion } from "../../driver/dma/dma-channel.js";
import type { Sbm } from "../../hal/machine/sbm.js";
import type { Card } from "../../rtl-model/board/card/card.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import type { HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import type { ModuleDefinition } from "../../rtl-model/toolchain/hdl/index.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import type { BenchBody } from "../kit/harness.js";
import type { Random } from "../kit/random.js";

/** What a design must have for a bench to apply to it. */
export interface Need {
  /** Completes "needs …". */
  readonly what: string;
  isMetBy(design: Design): boolean;
}

/** A bench passes by returning and fails by throwing. Equal designs and seeds must give equal runs. */
export interface Bench {
  /** Unique; states the behaviour checked. */
  readonly name: string;
  /** The item of docs/test-plan.md that it serves. */
  readonly item: string;
  /** On a design that lacks this the bench is left out, and counts neither way. */
  readonly needs?: Need;
  run(context: BenchContext): Promise<void>;
}

export interface ModuleSetup {
  readonly maxCycles: number;
  /** Patterns of the inner signals that the body reads. Default: the ports only. */
  readonly probes?: readonly string[];
}

export interface CardSetup {
  /** Default: the design under test. */
  readonly design?: Design;
  /** Changes to `NEAR_HOST`. */
  readonly host?: Partial<HostProfile>;
  /** Patterns of the inner signals that the bench reads through `simulator`. */
  readonly probes?: readonly string[];
}

export interface PluggedCard {
  readonly card: Card;
  readonly simulator: Simulator;
  readonly driver: Driver;
}

/** A bench makes every simulator through this, so that the runner can cover it, trace it and plant faults in it. */
export interface BenchContext {
  readonly design: Design;
  readonly random: Random;
  /** As the kit's `simulate`, with the runner's seed. */
  simulate<Parameters, T>(
    definition: ModuleDefinition<Parameters>,
    parameters: NoInfer<Parameters>,
    setup: ModuleSetup,
    body: BenchBody<T>,
  ): Promise<T>;
  /** The whole card, fresh from power-up, in a host with its driver. */
  plugIn(setup?: CardSetup): Promise<PluggedCard>;
  /** The same, opened by the HAL. */
  openMachine(setup?: CardSetup & { readonly completion?: Completion }): Promise<PluggedCard & { readonly sbm: Sbm }>;
}

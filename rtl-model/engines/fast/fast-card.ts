import { Card } from "../../board/card/card.js";
import type { Design } from "../../spec/design/design.js";
import type { HostProfile } from "../../spec/design/host-profile.js";
import { loadAssembler } from "../../toolchain/wasm/assemble.js";
import { KernelLibrary } from "./kernels/library.js";
import { CardMemories } from "./logic/card-memories.js";
import { CoreModel } from "./logic/core-model.js";
import { FastFabric } from "./logic/fast-fabric.js";
import { Arena } from "./numerics/arena.js";
import type { ComputeOptions } from "./numerics/computation.js";

/** A card with the stock modules that gives the circuit's bits and cycles without clocking it. */
export async function createFastCard(
  design: Design,
  host: HostProfile,
  options: ComputeOptions = { workers: 1 },
): Promise<{ card: Card; core: CoreModel }> {
  const arena = new Arena();
  const memories = new CardMemories(arena, design);
  const kernels = new KernelLibrary(await loadAssembler(), arena.memory, design);
  const core = new CoreModel(design, arena, memories, kernels, options);
  return { card: new Card(design, host, new FastFabric(design, memories, core)), core };
}

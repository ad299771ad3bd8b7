import { Card } from "../../board/card/card.js";
import type { Design } from "../../spec/design/design.js";
import type { HostProfile } from "../../spec/design/host-profile.js";
import { InputError } from "../../support/errors.js";
import { loadAssembler } from "../../toolchain/wasm/assemble.js";
import { CardModules } from "../modules/card-modules.js";
import { KernelLibrary } from "./kernels/library.js";
import { CardMemories } from "./logic/card-memories.js";
import { CoreModel } from "./logic/core-model.js";
import { FastFabric } from "./logic/fast-fabric.js";
import { Arena } from "./numerics/arena.js";
import type { ComputeOptions } from "./numerics/computation.js";
import { programOf } from "./program/extract.js";
import type { Program } from "./program/program.js";

/** Why only the clocked circuit can run these modules, if that is so. */
export function whyNotFast(design: Design, modules: CardModules): string | undefined {
  const program = programOf(design, modules);
  const doubt = modules.doubt(design)?.();
  const refusal =
    "refusal" in program ? program.refusal : doubt && `your modules: ${doubt.cause} (${String(doubt.source)})`;
  return refusal && `the fast engine cannot run ${refusal}`;
}

/** A card that gives the circuit's bits and cycles without clocking it. */
export async function createFastCard(
  design: Design,
  host: HostProfile,
  options: ComputeOptions = { workers: 1 },
  modules: CardModules = CardModules.of(),
): Promise<{ card: Card; core: CoreModel }> {
  const refusal = whyNotFast(design, modules);
  if (refusal) throw new InputError(`${refusal}; use the rtl engine`);
  const timing = modules.timing(design);
  const arena = new Arena();
  const memories = new CardMemories(arena, design);
  const kernels = new KernelLibrary(await loadAssembler(), arena.memory, design);
  const core = new CoreModel(design, timing, programOf(design, modules) as Program, arena, memories, kernels, options);
  return { card: new Card(design, host, new FastFabric(design, timing, memories, core)), core };
}

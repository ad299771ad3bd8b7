import type { CheckedRegisters } from "../../driver/device/checked-registers.js";
import { ALGORITHMS } from "../../rtl-model/spec/design/algorithms.js";
import { type Design, FORMATS } from "../../rtl-model/spec/design/design.js";
import type { Shape } from "../../rtl-model/spec/design/geometry.js";
import type { StreamPace } from "../../rtl-model/spec/design/j-memory.js";
import type { NumericSettings } from "../../rtl-model/spec/design/numerics.js";

/** What the card's registers say of it. */
export interface Capabilities
  extends Shape, NumericSettings, Pick<Design, "overlap" | "jCheck" | "jBanks" | "replicas"> {
  readonly spins: number;
  readonly resultRuns: number;
  readonly clockKHz: number;
  readonly lambda: number;
  readonly outerLatency: number;
  /** Only with J in the board's memory. */
  readonly stream?: StreamPace;
  /** Only a card of a ring has these three. */
  readonly fpgas?: number;
  readonly flightCycles?: number;
  readonly wordCycles?: number;
}

/** A card that `isBridged` has a second clock for its registers and DMA engine. */
export function readCapabilities(registers: CheckedRegisters): { capabilities: Capabilities; isBridged: boolean } {
  const { format, algorithm, overlap, noJCheck, twoBanks, jMemory, inRing, ...widths } = registers.read("numerics");
  const { bridged, extraReplicas, ...capacity } = registers.read("capacity");
  const capabilities = {
    ...{ ...capacity, ...registers.read("shape"), ...registers.read("pace") },
    ...{ ...widths, format: FORMATS[format], algorithm: ALGORITHMS[algorithm], overlap: overlap === 1 },
    jCheck: noJCheck === 0,
    jBanks: twoBanks + 1,
    replicas: extraReplicas + 1,
    ...(jMemory !== 0 && { stream: registers.read("jStream") }),
    ...(inRing === 1 && registers.read("ringShape")),
  };
  return { capabilities, isBridged: bridged === 1 };
}

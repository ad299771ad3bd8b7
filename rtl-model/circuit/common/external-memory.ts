import type { Design } from "../../spec/design/design.js";
import { type ExternalMemory, isStreamed } from "../../spec/design/j-memory.js";
import { regionsOf } from "../../spec/registers/dma-layout.js";
import { MIB } from "../../support/basics/bytes.js";
import { grouped } from "../../support/basics/numbers.js";
import { DesignError } from "../../support/errors.js";
import { deviceNames, loadDevice } from "../../toolchain/resources/devices/load.js";
import type { BoardMemory } from "../../toolchain/resources/devices/schema.js";

type Placement = Pick<Design, "device" | "jMemory">;

/** The device file's entry for the memory that holds J. */
export function boardMemoryOf({ device, jMemory }: Placement): BoardMemory {
  const memoryOn = (name: string): BoardMemory | undefined =>
    jMemory === "onchip" ? undefined : loadDevice(name).memories?.[jMemory];
  const memory = memoryOn(device);
  if (memory) return memory;
  throw new DesignError(
    `jMemory=${jMemory} needs that memory on the board, and the file of ${loadDevice(device).title} states none: ` +
      `choose the device ${deviceNames().filter(memoryOn).join(" or ")}, or add memories.${jMemory} to a device file`,
  );
}

export function externalMemoryOf(design: Placement): ExternalMemory {
  const { channels, rows, port, timings } = boardMemoryOf(design);
  const { tRCD, tRP, tRAS, tRFC, tREFI } = timings;
  return {
    channels: channels.count,
    channelBytes: channels.mebibytes * MIB,
    gigabytesPerSecond: channels.gigabytesPerSecond,
    banks: rows.banks,
    rowBytes: rows.bytes,
    portBytes: port.bytes,
    latencyNs: port.latencyNs,
    ...{ tRCD, tRP, tRAS, tRFC, tREFI },
  };
}

/** Refuses a design whose board lacks the memory, or has too little of it. */
export function requireBoardMemory(design: Design): void {
  if (!isStreamed(design)) return;
  const { channels, channelBytes } = externalMemoryOf(design);
  const [needed, held] = [regionsOf(design).couplings.bytes, channels * channelBytes];
  if (needed <= held) return;
  throw new DesignError(
    `J takes ${grouped(Math.ceil(needed / MIB))} MiB, and the ${design.jMemory} of ${loadDevice(design.device).title} ` +
      `holds ${grouped(held / MIB)} MiB: lower spins or jBits`,
  );
}

/** J in the board's memory: what that memory is like, and how the stream of tiles is cut up. */
import { MIB } from "../../support/basics/bytes.js";
import type { Design } from "./design.js";
import type { Shape } from "./geometry.js";
import { slotBits } from "./numerics.js";

/** One kind of memory on a board, from its device file. Times are in ns, and sizes and rates those of one channel. */
export interface ExternalMemory {
  readonly channels: number;
  readonly channelBytes: number;
  readonly gigabytesPerSecond: number;
  readonly banks: number;
  readonly rowBytes: number;
  /** The width of a channel's AXI port, which runs on the core's clock. */
  readonly portBytes: number;
  /** From a request at an idle port to its first data, if the row is open. */
  readonly latencyNs: number;
  readonly tRCD: number;
  readonly tRP: number;
  readonly tRAS: number;
  readonly tRFC: number;
  readonly tREFI: number;
}

/** The longest burst of AXI3, which HBM's ports speak. */
export const BURST_LINES = 16;
/** A block RAM's least depth, which outlasts a refresh and the latency together. */
const BUFFER_LINES = 512;
const FEWEST_SLOTS = 4;

/** Results stored by earlier releases lack the key. */
export function isStreamed({ jMemory = "onchip" }: Pick<Design, "jMemory">): boolean {
  return jMemory !== "onchip";
}

/** Whether something besides TE can keep MM from taking a tile. */
export function canHold(design: Pick<Design, "jMemory" | "fpgas">): boolean {
  return isStreamed(design) || design.fpgas > 1;
}

/**
 * A line is one beat of every channel, side by side. The buffer is filled and emptied in slots, each a burst or a tile
 * of all units, whichever is more. All sizes are powers of two.
 */
export interface StreamShape {
  readonly lineBytes: number;
  /** Below 1 if a line holds several tiles. */
  readonly linesPerTile: number;
  readonly slotLines: number;
  readonly slotTiles: number;
  readonly slots: number;
}

export function streamShapeOf(
  design: Shape & Pick<Design, "jBits">,
  { channels, portBytes }: ExternalMemory,
): StreamShape {
  const lineBytes = channels * portBytes;
  const linesPerTile = (design.pr * design.pc * design.pb * slotBits(design)) / (8 * lineBytes);
  const slotLines = Math.max(BURST_LINES, linesPerTile);
  const slots = Math.max(FEWEST_SLOTS, BUFFER_LINES / slotLines);
  return { lineBytes, linesPerTile, slotLines, slotTiles: slotLines / linesPerTile, slots };
}

/** The data pause for a refresh, and for closing the rows before it and opening one after. */
function refreshPauseNs({ tRP, tRFC, tRCD }: ExternalMemory): number {
  return tRP + tRFC + tRCD;
}

/** What all channels give a long stream, if other banks hide its row misses. No cycle count of the core rests on this. */
export function sustainedGBps(memory: ExternalMemory): number {
  return memory.channels * memory.gigabytesPerSecond * (1 - refreshPauseNs(memory) / memory.tREFI);
}

export function portsGBps({ channels, portBytes }: ExternalMemory, clockMHz: number): number {
  return (channels * portBytes * clockMHz) / 1000;
}

/** What the card's `jStream` register tells the host, for its sleeps and time-outs. */
export interface StreamPace {
  readonly clocksPerMiB: number;
  readonly longestWait: number;
  readonly burstLog2: number;
}

export function streamPaceOf(memory: ExternalMemory, clockMHz: number): StreamPace {
  const cycles = (ns: number): number => Math.ceil((ns * clockMHz) / 1000);
  const { latencyNs, tRAS, tRP, tRCD, channels, portBytes } = memory;
  return {
    clocksPerMiB: cycles(MIB / Math.min(sustainedGBps(memory), portsGBps(memory, clockMHz))),
    longestWait: cycles(latencyNs + tRAS + tRP + tRCD + refreshPauseNs(memory)) + 2 * BURST_LINES,
    burstLog2: Math.log2(BURST_LINES * channels * portBytes),
  };
}

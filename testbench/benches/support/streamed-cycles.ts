/** Refresh leaves a streamed job's cycles no formula, so they are checked against the formula's without their stalls, and against two bounds. */
import type { JobResult } from "../../../hal/machine/sbm.js";
import { externalMemoryOf } from "../../../rtl-model/circuit/common/external-memory.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { expectEqual, expectThat } from "../../kit/expectations.js";
import { cutOf } from "./equations.js";
import { BURST, layoutOf } from "./memory-layout.js";

type Cycles = JobResult["cycles"];

/** From a start to the first request, and from a burst's last beat to its first tile. */
const MOST_LOGIC_CYCLES = 16;

const unstalled = ({ total, stalled, memoryStalled = 0, ringStalled = 0 }: Cycles): number =>
  total - stalled - memoryStalled - ringStalled;

/** `onChip` are the formula's. */
export function expectStreamedCycles(
  subject: string,
  design: Design,
  size: number,
  counted: Cycles,
  onChip: Cycles,
): void {
  expectEqual(`${subject}.macActive`, counted.macActive, onChip.macActive);
  expectEqual(`${subject} without the stalls`, unstalled(counted), unstalled(onChip));
  expectThat(`${subject}.stalled is at most ${onChip.stalled}`, counted.stalled <= onChip.stalled);

  const { portBytes, gigabytesPerSecond, latencyNs, tRCD, tRP, tRAS, tRFC } = externalMemoryOf(design);
  const { tileBits, lineBits } = layoutOf(design);
  const { tiles } = cutOf(design, size);
  const [readings, lines] = [onChip.macActive / tiles, Math.ceil((tiles * tileBits) / lineBits)];
  const clocks = (ns: number): number => (ns * design.clockMHz) / 1000;
  const least = readings * lines * Math.max(1, clocks(portBytes / gigabytesPerSecond));
  expectThat(`${subject}.total (${counted.total}) is at least the ${least} of the buses`, counted.total >= least);
  const alone = clocks(latencyNs + tRAS + 2 * (tRP + tRCD) + tRFC) + MOST_LOGIC_CYCLES;
  const most = least + readings * Math.ceil(lines / BURST) * alone;
  expectThat(`${subject}.memoryStalled (${counted.memoryStalled}) is at most ${most}`, counted.memoryStalled! <= most);
}

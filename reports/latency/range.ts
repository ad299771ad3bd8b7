/** How far a latency moves when the assumed inputs go to their stated ends. */
import { boardMemoryOf, externalMemoryOf } from "../../rtl-model/circuit/common/external-memory.js";
import { hostTimer } from "../../rtl-model/engines/estimate/host-time.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import {
  assumptionFor,
  HIGHER_IS_FASTER,
  HOST_KEYS,
  type HostAssumption,
  type HostKey,
} from "../../rtl-model/spec/design/host-assumptions.js";
import type { HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { isStreamed, sustainedGBps } from "../../rtl-model/spec/design/j-memory.js";
import { pairsAmong } from "../../rtl-model/support/basics/numbers.js";
import { jTrafficOf, readingMs } from "./j-traffic.js";
import { edgesOf, type MappedProblem, mappingMs } from "./mapping.js";

export type RangeMs = readonly [low: number, high: number];

export interface Assumption extends HostAssumption {
  readonly key: HostKey | "edges" | "memoryRate";
  /** The latency as this input alone goes from one end to the other. */
  readonly rangeMs: RangeMs;
}

export interface LatencyRange {
  /** With every assumed input at its fast end, and at its slow end. */
  readonly rangeMs: RangeMs;
  /** The one whose own range is widest; null if nothing is uncertain. */
  readonly mainAssumption: Assumption | null;
}

type Input = Omit<Assumption, "rangeMs">;

interface RangedJob extends MappedProblem {
  readonly runs: number;
  readonly steps: number;
  readonly cycles: { readonly compute: number };
}

/** The board's memory may stream more slowly than its timings allow. `addedMs` is what a share of their rate would cost. */
function memoryInput(job: RangedJob, design: Design): { input: Input; addedMs: (share: number) => number } | undefined {
  const least = isStreamed(design) ? boardMemoryOf(design).leastRate : undefined;
  if (!least || least.share === 1) return undefined;
  const traffic = jTrafficOf(design, job, job.cycles.compute)!;
  const usualMs = Math.max(readingMs(traffic), job.cycles.compute / (1000 * design.clockMHz));
  const atBestMs = traffic.bytes / sustainedGBps(externalMemoryOf(design)) / 1e6;
  return {
    input: { key: "memoryRate", value: 1, low: least.share, high: 1, reason: least.source ?? "the device file's" },
    addedMs: (share) => Math.max(0, atBestMs / share - usualMs),
  };
}

function uncertainInputs(job: RangedJob, host: HostProfile): Input[] {
  const inputs = HOST_KEYS.flatMap((key): Input[] => {
    const assumption = host.exact?.includes(key) ? undefined : assumptionFor(key, host[key]);
    return assumption ? [{ key, ...assumption }] : [];
  });
  if (job.edges !== undefined || host.mappingNsPerEdge === 0) return inputs;
  const reason = "the problem's edges were not given, so from none to all pairs";
  return [...inputs, { key: "edges", value: edgesOf(job), low: 0, high: pairsAmong(job.size), reason }];
}

/** `assumptions` has the widest range first. */
export function rangeAbout(
  totalMs: number,
  job: RangedJob,
  design: Design,
  host: HostProfile,
): { readonly rangeMs: RangeMs; readonly assumptions: Assumption[] } {
  const onCard = hostTimer(design, job.size, job.runs);
  const memory = memoryInput(job, design);
  const msWith = (changes: Partial<Record<Input["key"], number>>): number => {
    const changed = { edges: job.edges, ...host, ...changes } as HostProfile & Pick<RangedJob, "edges">;
    return (
      mappingMs({ size: job.size, edges: changed.edges }, design, changed) +
      onCard(changed) +
      (memory?.addedMs(changes.memoryRate ?? 1) ?? 0)
    );
  };
  const usual = msWith({});
  const rangeOver = (inputs: readonly Input[]): RangeMs => {
    const [fast, slow] = [true, false].map((isFast) => {
      const ends = inputs.map(
        ({ key, low, high }) =>
          [key, (key === "memoryRate" || HIGHER_IS_FASTER.includes(key)) === isFast ? high : low] as const,
      );
      return msWith(Object.fromEntries(ends)) - usual;
    });
    // Rounding to whole cycles can turn a tiny change round.
    return [totalMs + Math.min(0, fast), totalMs + Math.max(0, slow)];
  };
  const inputs = [...uncertainInputs(job, host), ...(memory ? [memory.input] : [])];
  const width = ({ rangeMs: [low, high] }: Assumption): number => high - low;
  const assumptions = inputs.map((input) => ({ ...input, rangeMs: rangeOver([input]) }));
  return { rangeMs: rangeOver(inputs), assumptions: assumptions.sort((a, b) => width(b) - width(a)) };
}

/** The range of `jobs` jobs like this one, which together take `totalMs`. */
export function rangeOfLikeJobs(
  { totalMs: oneMs, rangeMs, mainAssumption }: LatencyRange & { readonly totalMs: number },
  jobs: number,
  totalMs: number,
): LatencyRange {
  const scaled = ([low, high]: RangeMs): RangeMs => [totalMs + jobs * (low - oneMs), totalMs + jobs * (high - oneMs)];
  return {
    rangeMs: scaled(rangeMs),
    mainAssumption: mainAssumption && { ...mainAssumption, rangeMs: scaled(mainAssumption.rangeMs) },
  };
}

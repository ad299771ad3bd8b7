/** How far each figure of the shipped host profiles may be off, and why. */

export interface HostAssumption {
  /** The figure that this range belongs to. Any other is the user's, or an ideal host's definition, and has none. */
  readonly value: number;
  readonly low: number;
  readonly high: number;
  readonly reason: string;
}

const LATER_LOG = "a later log of the same card";
const COUNTED_TWICE = "less the round trips that are also simulated";

function assumed(value: number, low: number, high: number, reason: string): HostAssumption {
  return { value, low, high, reason };
}

const HOST_ASSUMPTIONS = {
  mappingNsPerCoupling: [
    assumed(1, 0.25, 9, "from writing a float32 at 16 GB/s to about all that the paper's 85.4 ms leaves room for"),
  ],
  mappingNsPerByte: [
    assumed(0.2, 0.06, 0.6, "from one pass over the image at 16 GB/s to three at 5 GB/s"),
    assumed(0.8, 0.2, 2.5, "from two passes over the image at 10 GB/s to five at 2 GB/s, through temporary arrays"),
  ],
  mappingNsPerEdge: [
    assumed(3, 1, 20, "from two writes that hit the cache to two that miss it, ten misses at a time"),
    assumed(20, 5, 200, "from indexing by whole arrays to an interpreted loop over the edges"),
  ],
  roundTripNs: [assumed(1000, 500, 2000, "half to twice a round figure that was not measured")],
  completionBytes: [assumed(512, 64, 512, "PCIe lets a host cut its answers every 64 bytes")],
  toCardGBps: [assumed(5.45, 4.34, 8.15, `from ${LATER_LOG} to the first log's one copy of 32 GiB`)],
  toHostGBps: [assumed(5.51, 4.46, 6.9, `from ${LATER_LOG} to the first log's one copy of 32 GiB`)],
  toCardSetupUs: [assumed(23.9, 19, 80, `from the fit, ${COUNTED_TWICE}, to ${LATER_LOG}`)],
  toHostSetupUs: [assumed(9.9, 7, 33, `from the fit, ${COUNTED_TWICE}, to ${LATER_LOG}`)],
  launchUs: [assumed(18.9, 14.9, 18.9, "the two logs of the same card")],
};

export type HostKey = keyof typeof HOST_ASSUMPTIONS;

export const HOST_KEYS = Object.keys(HOST_ASSUMPTIONS) as HostKey[];

/** With these, the high value gives the low latency. */
export const HIGHER_IS_FASTER: readonly string[] = ["completionBytes", "toCardGBps", "toHostGBps"];

export function assumptionFor(key: HostKey, value: number | null): HostAssumption | undefined {
  return HOST_ASSUMPTIONS[key].find((assumption) => assumption.value === value);
}

import type { EnergyFields } from "../../../reports/energy/result.js";
import type { Bottleneck, Stalls, Transfers } from "../../../reports/latency/bottleneck.js";
import type { JTraffic } from "../../../reports/latency/j-traffic.js";
import type { Latency } from "../../../reports/latency/latency.js";
import type { StepOccupancy } from "../../../reports/latency/occupancy.js";
import type { Assumption } from "../../../reports/latency/range.js";
import type { RingTraffic } from "../../../reports/latency/ring-traffic.js";
import type { Throughput } from "../../../reports/stream/result.js";
import type { ResourceReport } from "../../../rtl-model/toolchain/resources/report.js";
import type { Cycles } from "../solver/result.js";
import type { EstimatedJob, EstimateOptions } from "./options.js";

/** Fractions from 0 to 1, all derived. */
interface Utilization {
  /** The n² products of every step, over all cards' MACs x the core's cycles. */
  readonly macs: number;
  /** The n updates of every step, over all cards' TE pipelines x the core's cycles. */
  readonly te: number;
  /** The upload's rate, over what the wire could carry. */
  readonly link: number;
}

/** The part of an estimate that concerns time. */
export interface Timing {
  /** What the core's counters would hold. */
  readonly cycles: Cycles;
  readonly latency: Latency;
  readonly bottleneck: Bottleneck;
  readonly utilization: Utilization;
  /** With `cycles.macActive` they sum to `cycles.total`. */
  readonly stalls: Stalls;
  readonly step: StepOccupancy;
  readonly transfers: Transfers;
  /** Only with J in the board's memory. */
  readonly jStream?: JTraffic;
  /** Only with more than one card. */
  readonly ring?: RingTraffic;
}

/** Plain data, which JSON keeps whole. */
export interface Estimate extends EstimatedJob, Timing, ResourceReport, EnergyFields {
  /** Of this format. */
  readonly version: 1;
  /** With the `replace` option: the stock modules that the circuit did not have. */
  readonly replaced?: readonly string[];
  /** The options that were given and that no other field holds. Results of earlier releases lack it. */
  readonly given?: Pick<EstimateOptions, "changes" | "intervalMs" | "rate" | "keepJ" | "paths" | "toggleRate">;
  /** With the `jobs` option. All else here is of one job alone. */
  readonly throughput?: Throughput;
  /** The inputs behind `latency.rangeMs`, the one that matters most first. */
  readonly assumptions: readonly Assumption[];
  /** A sentence each, if the design does not fit, is too full to route, or its clock is implausible. */
  readonly warnings: readonly string[];
}

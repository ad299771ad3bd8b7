/** `sbm-sim/testbench`: write benches for any module. */
export { cosimulate, type CosimOptions, type CosimResult } from "./cosim/cosimulate.js";
export type { ValidOption } from "./cosim/qualifiers.js";
export type { AnnotatedSource, SourceGoal } from "./coverage/annotate.js";
export { Coverage } from "./coverage/coverage.js";
export type { CoverageKind } from "./coverage/goals.js";
export type { CoverageOptions } from "./coverage/instrument.js";
export type { FileCoverage, LineCoverage } from "./coverage/lines.js";
export type { CoverageCount, CoverageCounts, CoverageReport } from "./coverage/report.js";
export type { SummaryOptions } from "./coverage/summary.js";
export { type CoverageMinimum, CoverageShortfall, type MinimumOptions } from "./coverage/threshold.js";
export type { BinRange, BinValues } from "./kit/cover-groups/bins.js";
export type { CoverGroup, CoverGroupOptions } from "./kit/cover-groups/group.js";
export type { CoverpointOptions, CrossOptions, CrossSelection } from "./kit/cover-groups/items.js";
export { exportBench, type ExportBenchOptions, type ExportedBench } from "./export/export-bench.js";
export type { Clock, ResetOptions, Task, WaitOptions } from "./kit/clock.js";
export { expectEqual, expectThat } from "./kit/expectations.js";
export { BenchFailure, type Diagnosis } from "./kit/failure.js";
export type { ForceOptions } from "./kit/force/forces.js";
export type { BenchBody, Harness } from "./kit/harness.js";
export type { Port, Reading } from "./kit/port.js";
export type { Random } from "./kit/random.js";
export type { Scoreboard } from "./kit/scoreboard.js";
export { simulate, type SimulateOptions } from "./kit/simulate.js";
export { arbitrary, arbitraryInputs, type Shape } from "./kit/arbitraries.js";
export type { Constraints, Drawn, Field } from "./kit/stimulus/constrained.js";
export { edgeValues, type LaneOptions } from "./kit/stimulus/lanes.js";
export type { Weighted, WeightedRange } from "./kit/stimulus/weighted.js";
export type { StallOptions, StreamPorts, StreamSink, StreamSource, Word, WordRead } from "./kit/streams.js";
export type { WaveformRow, WaveformTable } from "./kit/text-waveform.js";
export { BENCHES } from "./benches/index.js";
export type { Catch } from "./mutation/campaign.js";
export { mutate, type MutateOptions } from "./mutation/mutate-module.js";
export type { CardFaultChoice, Mutant } from "./mutation/mutate.js";
export type { MutationReport } from "./mutation/score.js";
export { type ModelParameters, type ModelProblem, type ModelResult, scalarModel } from "./reference/scalar-model.js";
export type { Bench, BenchContext, BenchKind } from "./runner/bench.js";
export type { LeftOut } from "./runner/plan.js";
export { verify, type VerifyChoice, type VerifyOptions, type VerifyReport } from "./verify.js";
export type { BenchResult, ModuleVerdict } from "./runner/verify.js";
export { proveDesign } from "./formal/card/prove-design.js";
export { type EquivalenceOptions, proveEquivalence } from "./formal/equivalence/prove-equivalence.js";
export type { ProofOptions } from "./formal/options.js";
export { prove, type ProveOptions } from "./formal/prove.js";
export {
  type Proof,
  ProofError,
  type Property,
  type PropertyStatus,
  type Trace,
  type TraceChoice,
  type TraceInput,
} from "./formal/results.js";
export type { SynthesisOptions } from "./synthesis/options.js";
export { SynthesisError } from "./synthesis/programs.js";
export type { ComparedModule, RoutedClock, Routing, Synthesis } from "./synthesis/results.js";
export { synthesize } from "./synthesis/synthesize.js";
export { synthesizeDesign, type SynthesizeDesignOptions } from "./synthesis/synthesize-design.js";

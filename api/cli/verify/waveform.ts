import { type VcdOptions, WaveformError } from "../../../rtl-model/toolchain/waveforms/vcd-options.js";
import type { VcdReport } from "../../../rtl-model/toolchain/waveforms/vcd.js";
import type { Bench } from "../../../testbench/runner/bench.js";
import { trace } from "../../../testbench/runner/replay.js";
import type { Session } from "../../../testbench/runner/session.js";
import type { BenchResult } from "../../../testbench/runner/verify.js";
import { warn } from "../terminal/output.js";
import { vcdWarnings } from "../terminal/vcd-notice.js";

export interface Waveform extends VcdReport {
  readonly bench: string;
}

/** Of the first bench that failed, or else of the first. */
export async function writeWaveform(
  session: Session,
  benches: readonly Bench[],
  results: readonly BenchResult[],
  options: VcdOptions,
): Promise<Waveform | undefined> {
  const failed = benches.find(({ name }) => results.some((result) => result.name === name && !result.passed));
  const bench = failed ?? benches[0];
  try {
    const report = await trace(session, bench, options);
    vcdWarnings(report).forEach(warn);
    return { ...report, bench: bench.name };
  } catch (error) {
    if (!(error instanceof WaveformError)) throw error;
    const message = `no waveform of "${bench.name}": ${error.message}`;
    if (!failed) throw new WaveformError(message);
    // Nobody could know which bench would fail, and its report matters more than signals that it lacks.
    warn(message);
    return undefined;
  }
}

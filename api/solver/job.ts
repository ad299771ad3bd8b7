import type { Sbm } from "../../hal/machine/sbm.js";
import { latencyOf } from "../../reports/latency/latency.js";
import type { Card } from "../../rtl-model/card/card.js";
import type { VcdRecorder } from "../../rtl-model/waveforms/vcd.js";
import type { Problem } from "../problems/problem.js";
import type { JobOptions, MachineSetup } from "./options.js";
import { progressReporter } from "./progress.js";
import { hashPositions, judgeRuns, type SolveResult } from "./result.js";

export interface OpenCard {
  readonly setup: MachineSetup;
  readonly card: Card;
  readonly sbm: Sbm;
  readonly recorder?: VcdRecorder;
}

/** Maps a checked problem, runs it on an idle card and reports on it. */
export async function runJob(
  { setup, card, sbm, recorder }: OpenCard,
  problem: Problem,
  options: JobOptions,
): Promise<SolveResult> {
  const mapping = problem.toIsing();
  const { runs = 10, steps = 1000, seed = 0, dt = mapping.dt, eta = mapping.eta, onProgress, signal } = options;
  const parameters = { runs, steps, seed, dt, eta };

  const reportProgress = progressReporter(parameters, onProgress);
  const hashes: string[] = [];
  card.probe.onRunEnd = ({ run, x }) => {
    hashes[run] = hashPositions(x);
    reportProgress({ run, step: steps });
  };
  reportProgress();
  const wallMsBefore = card.wallMs;
  const onIdle = (): void => reportProgress(card.probe.position());
  const { spins, cycles, elapsed } = await sbm.execute(mapping, parameters, { signal, onIdle });

  const { engine, design, host, completion } = setup;
  const { kind, size, edges, goal } = problem;
  const macUtilization = (size ** 2 * steps * runs) / (design.pr * design.pc * design.pb * cycles.total);
  return {
    version: 1,
    engine,
    design,
    host,
    completion,
    problem: { kind, size, edges, goal },
    parameters,
    ...judgeRuns(problem, spins, hashes),
    cycles: { ...cycles, macUtilization },
    latency: latencyOf({ size, runs, steps, cycles: { ...elapsed, compute: cycles.total } }, design, host),
    simulation: { wallMs: card.wallMs - wallMsBefore },
    ...(recorder && { vcd: recorder.report }),
  };
}

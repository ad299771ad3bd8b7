import { msOf } from "../../../../reports/latency/latency.js";
import { mappingMs } from "../../../../reports/latency/mapping.js";
import type { JobGroup } from "../../../../reports/stream/energy.js";
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import { replacedField } from "../../../inputs/modules/replace.js";
import { rehearse } from "../rehearsal.js";
import { closeCard, openCard, type OpenCard } from "../card.js";
import { CrossCheckError, onCircuit, requireAgreement } from "../cross-check.js";
import { givenOf } from "../given.js";
import { concluded, DEFAULT_PARAMETERS, reportJob } from "../job.js";
import type { MachineSetup } from "../options.js";
import type { Progress } from "../progress.js";
import type { ArrivingJob, StreamOptions } from "./arrivals.js";
import { conclude, groupOf } from "./estimate-stream.js";
import { followCard, type FollowOptions, type Served } from "./follow-card.js";
import { type CircuitFacts, circuitFactsOf } from "./circuit-facts.js";
import { keepsJ, PACE_KEYS, reloadWarnings } from "./options.js";
import type { StreamedResult, StreamResult } from "./result.js";
import { Timetable } from "./timetable.js";

const PART_NAMES = { couplings: "J", fields: "h" } as const;
const DAMAGED =
  "this job ran on the J in which a bit had flipped during an earlier one, since jCheck=false and J stayed on the card";

export async function runStream(
  card: OpenCard,
  setup: MachineSetup,
  jobs: readonly ArrivingJob[],
  options: StreamOptions,
): Promise<StreamResult> {
  const { engine, design, host, completion, replace } = setup;
  const { signal, crossCheck = 0 } = options;
  const [keeps, timetable, progress] = [
    keepsJ(options, design),
    new Timetable(design),
    new StreamProgress(jobs, options),
  ];
  const onRtl = crossCheck > 0 ? followOnCircuit(setup, jobs, { keeps, signal }) : undefined;
  const results: StreamedResult[] = [];
  const groups: JobGroup[] = [];
  const damaged: boolean[] = [];
  let [wallMs, couldKeep] = [0, false];
  try {
    for await (const served of followCard(card, setup, jobs, {
      keeps,
      timetable,
      signal,
      onProgress: progress.report,
    })) {
      const { problem, job, placement, outcome, turn, times } = served;
      const index = results.length;
      if (index < crossCheck) requireSameTurn(index, served, (await onRtl!.next()).value as Served);
      const alone = concluded(reportJob(setup, problem, job.parameters, outcome), problem, jobs[index]);
      const { parameters, given, best, runs, cycles, precision, faults, auto } = alone;

      // After a reset no bank is trusted, and each is loaded again before it is used.
      if (faults?.retries) damaged.fill(false);
      const bank = placement.banks.couplings;
      const inherits = !placement.loads.includes("couplings") && damaged[bank] === true;
      damaged[bank] = inherits || faults?.injected.some((fault) => fault.outcome === "unnoticed") === true;
      results.push({
        ...{ problem: alone.problem, parameters, given, best, runs, cycles, times },
        uploaded: placement.loads.map((part) => PART_NAMES[part]),
        ...(precision && { precision }),
        ...(faults && { faults }),
        ...(auto && { auto }),
        ...(index < crossCheck && { crossChecked: true }),
        warnings: inherits ? [DAMAGED, ...alone.warnings] : alone.warnings,
      });
      const loadsCouplings = placement.loads.includes("couplings") || turn.uploadFrom > 0;
      groups.push({ ...groupOf({ ...parameters, size: problem.size, loads: [] }, cycles), loadsCouplings });
      wallMs += outcome.wallMs;
      couldKeep ||= !placement.changes.includes("couplings");
      progress.pass();
      options.onResult?.(results[index], index);
    }
  } finally {
    await onRtl?.return(undefined);
  }

  const hardware = await circuitFactsOf(setup);
  const interval = jobs.length > 1 ? (jobs.at(-1)!.arrival - jobs[0].arrival) / (jobs.length - 1) : 0;
  const separateMs = await separateMsOf(setup, results, hardware);
  return {
    ...{ version: 1, engine, design, host, completion, ...replacedField(replace) },
    ...(card.blackBoxes && { blackBoxes: card.blackBoxes }),
    given: { ...givenOf(options, PACE_KEYS), ...givenOf(setup, ["toggleRate"]) },
    results,
    throughput: conclude(setup, timetable.totals(interval), groups, hardware, { separateMs, basis: "simulated" }),
    ...(card.recorder && { vcd: card.recorder.report }),
    simulation: { wallMs },
    warnings: couldKeep ? reloadWarnings(options, design) : [],
  };
}

/** Counts the steps of all jobs together. */
class StreamProgress {
  private readonly steps: number[];
  private readonly stepsTotal: number;
  private passed = { jobs: 0, steps: 0 };

  constructor(
    jobs: readonly ArrivingJob[],
    private readonly options: StreamOptions,
  ) {
    this.steps = jobs.map(({ runs = DEFAULT_PARAMETERS.runs, steps = DEFAULT_PARAMETERS.steps }) => runs * steps);
    this.stepsTotal = sum(this.steps);
  }

  readonly report = (ofJob: Progress): void => {
    const [stepsDone, { stepsTotal }] = [this.passed.steps + ofJob.stepsDone, this];
    this.options.onProgress?.({ stepsDone, stepsTotal, fraction: stepsDone / stepsTotal });
  };

  pass(): void {
    const { jobs, steps } = this.passed;
    this.passed = { jobs: jobs + 1, steps: steps + this.steps[jobs] };
  }
}

async function* followOnCircuit(
  setup: MachineSetup,
  jobs: readonly ArrivingJob[],
  options: Omit<FollowOptions, "timetable">,
): AsyncGenerator<Served> {
  const circuit = await openCard(onCircuit(setup));
  try {
    yield* followCard(circuit, setup, jobs, { ...options, timetable: new Timetable(setup.design) });
  } finally {
    await closeCard(circuit);
  }
}

function requireSameTurn(index: number, fast: Served, rtl: Served): void {
  requireAgreement(`job ${index}`, fast.outcome, rtl.outcome);
  const [ours, theirs] = [fast, rtl].map(({ times }) => JSON.stringify(times));
  if (ours === theirs) return;
  throw new CrossCheckError(`cross-check of job ${index} failed: its times are ${ours} on fast but ${theirs} on rtl`);
}

async function separateMsOf(
  setup: MachineSetup,
  results: readonly StreamedResult[],
  { timing }: CircuitFacts,
): Promise<number | null> {
  if (!timing) return null;
  const { design, host } = setup;
  const onCard = new Map<string, number>();
  let totalMs = 0;
  for (const { problem, parameters } of results) {
    const job = { ...setup, size: problem.size, runs: parameters.runs, steps: parameters.steps };
    const shape = `${job.size} ${job.runs} ${job.steps}`;
    if (!onCard.has(shape)) onCard.set(shape, msOf((await rehearse(job, timing)).elapsed.total, design));
    totalMs += mappingMs(problem, design, host) + onCard.get(shape)!;
  }
  return totalMs;
}

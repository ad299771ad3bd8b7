import type { Coefficients } from "../../../hal/job.js";
import type { NextJob, StreamJob, Turn } from "../../../hal/machine/job-stream.js";
import { Residency } from "../../../hal/machine/residency.js";
import { expectEqual, expectThat } from "../../kit/expectations.js";
import type { Bench, BenchContext } from "../../runner/bench.js";
import { NEEDS } from "../needs.js";
import { ITEMS } from "../plan-items.js";
import { expectScalarModel, modestSize, randomJob, recordStates } from "../support/jobs.js";

/** Checks each job against the scalar model. The next is always ready, so its upload begins with the first run. */
async function checkStream(context: BenchContext, problems: readonly Coefficients[]): Promise<Turn[]> {
  const { design, random } = context;
  const machine = await context.openMachine();
  const residency = new Residency(design.jBanks, true);
  const jobs = problems.map((coefficients): StreamJob => {
    const { parameters } = randomJob(random, 1, { runs: 1 });
    return { size: coefficients.size, coefficients, parameters, placement: residency.place(coefficients) };
  });
  const stream = machine.sbm.openStream();
  const turns: Turn[] = [];
  for (const [index, job] of jobs.entries()) {
    const states = recordStates(machine);
    const next: NextJob | undefined = jobs.at(index + 1) && { job: jobs[index + 1], readyIn: 0 };
    const { result, turn } = await stream.run(job, {}, next);
    expectScalarModel(design, { problem: problems[index], parameters: job.parameters }, result, states);
    turns.push(turn);
  }
  stream.close();
  return turns;
}

export const JOB_STREAM_BENCHES: readonly Bench[] = [
  {
    name: "J stays on the card while h and the parameters change",
    item: ITEMS.runs,
    run: async (context) => {
      const { design, random } = context;
      const [{ problem }, other] = [0, 1].map(() => randomJob(random, Math.min(modestSize(design), design.pc + 1)));
      const turns = await checkStream(context, [problem, problem, { ...problem, fields: other.problem.fields }]);
      expectEqual(
        "the uploads of J",
        turns.map(({ couplings }) => couplings),
        [1, 0, 0],
      );
    },
  },
  {
    name: "each bank of J and h is loaded while the core reads the other, and keeps its problem",
    item: ITEMS.runs,
    needs: NEEDS.banks,
    run: async (context) => {
      const { design, random } = context;
      const largest = modestSize(design);
      const [a, b, c] = [largest, Math.ceil(largest / 2), largest].map((size) => randomJob(random, size).problem);
      // The last two take J from one bank and h from the other.
      const turns = await checkStream(context, [a, b, a, c, { ...c, fields: a.fields }, { ...a, fields: c.fields }]);
      expectEqual(
        "the uploads of J",
        turns.map(({ couplings }) => couplings),
        [2, 0, 1, 0, 0, 0],
      );
      expectThat(
        "only the first job waits for an upload of its own",
        turns.slice(1).every(({ uploadTo }) => uploadTo === 0),
      );
    },
  },
];

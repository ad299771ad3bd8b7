/** Whole rings whose links or cards fail. */
import { DriverError } from "../../../driver/errors.js";
import type { RingUpsets } from "../../../rtl-model/board/ring/card-ring.js";
import { linkTimingOf } from "../../../rtl-model/spec/design/link-timing.js";
import { expectEqual, expectThat } from "../../kit/expectations.js";
import type { Bench, BenchContext } from "../../runner/bench.js";
import { NEEDS } from "../needs.js";
import { ITEMS } from "../plan-items.js";
import { cutOf } from "../support/equations.js";
import { checkJob, expectScalarModel, modestSize, randomJob, recordStates } from "../support/jobs.js";
import { linksOf } from "./links.js";

const STEPS = 3;

function somePlace({ design, random }: BenchContext): { step: number; word: number } {
  const { blocks } = cutOf(design, modestSize(design));
  return { step: random.integer(0, STEPS - 1), word: random.integer(0, blocks - 1) };
}

/** Each of the faults must fail a job with that code, and leave the ring as new for the next. */
async function expectFailures(
  context: BenchContext,
  code: string,
  faults: ((upsets: RingUpsets) => void)[],
): Promise<void> {
  const machine = await context.openMachine();
  const job = randomJob(context.random, modestSize(context.design), { runs: 1, steps: STEPS });
  for (const strike of faults) {
    strike(machine.ring!.upsets);
    const outcome = await machine.sbm.execute(job.problem, job.parameters).catch((error: unknown) => {
      if (error instanceof DriverError) return error.code;
      throw error;
    });
    expectThat(`the job ends in ${code}`, outcome === code);
  }
  await checkJob(machine, job);
}

const OF_RING = { item: ITEMS.fpgas, needs: NEEDS.ring, focus: ["exchange"] } as const;

export const RING_BENCHES: readonly Bench[] = [
  {
    ...OF_RING,
    name: "a link that stands still holds every card up and changes no bit",
    run: async (context) => {
      const { design, random } = context;
      const machine = await context.openMachine();
      const job = randomJob(random, modestSize(design), { runs: 1, steps: STEPS });
      const { cycles } = await checkJob(machine, job);
      for (const { direction } of linksOf(design)) {
        const pause = 2 * cycles.perStep;
        // The word after it, at the latest the next step's first, must wait.
        const place = { ...somePlace(context), step: random.integer(0, STEPS - 2) };
        machine.ring!.upsets.stall(random.integer(0, design.fpgas - 1), direction, place, pause);
        const states = recordStates(machine);
        const held = await machine.sbm.execute(job.problem, job.parameters);
        expectScalarModel(design, job, held, states);
        expectThat(`the job takes longer than ${cycles.total} cycles`, held.cycles.total > cycles.total);
        expectEqual("the tiles taken", held.cycles.macActive, cycles.macActive);
      }
    },
  },
  {
    ...OF_RING,
    name: "a bit that flips on a link, first, last or anywhere, fails the job and not the next",
    run: (context) => {
      const { design, random } = context;
      const last = linkTimingOf(design).wordBits - 2;
      const flip = (bit: number) => (upsets: RingUpsets) => {
        const { direction } = random.pick(linksOf(design));
        upsets.corrupt(random.integer(0, design.fpgas - 1), direction, { ...somePlace(context), bit });
      };
      return expectFailures(context, "CORRUPTED", [0, last, random.integer(0, last)].map(flip));
    },
  },
  {
    ...OF_RING,
    name: "a card that stops makes the job time out, and leaves nothing on the links for the next",
    run: (context) => {
      const card = context.random.integer(0, context.design.fpgas - 1);
      return expectFailures(context, "TIMEOUT", [(upsets) => upsets.stop(card, somePlace(context).step)]);
    },
  },
];

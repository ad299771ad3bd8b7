/** Whole jobs, checked against the scalar model in every bit and against the formula in every cycle. */
import { DmaChannel } from "../../../driver/dma/dma-channel.js";
import { storeProblem } from "../../../hal/layout/quantize.js";
import { dynamicsRegisters } from "../../../hal/machine/dynamics.js";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { FinalState } from "../../../rtl-model/board/card/fabric.js";
import { createDesign, type Design } from "../../../rtl-model/spec/design/design.js";
import { CARD_ADDRESSES, imageBytes } from "../../../rtl-model/spec/registers/dma-layout.js";
import { SbmCard } from "../../../rtl-model/circuit/card/sbm-card.js";
import { SbmError } from "../../../rtl-model/support/errors.js";
import { refuseBlackBoxes } from "../../../rtl-model/toolchain/netlist/black-boxes.js";
import { mainClock } from "../../../rtl-model/toolchain/netlist/clocks.js";
import type { Scope } from "../../../rtl-model/toolchain/netlist/netlist.js";
import { expectEqual, expectThat } from "../../kit/expectations.js";
import { scalarSb } from "../../reference/scalar-sb.js";
import { isAsInPaper } from "../../reference/scalar-update.js";
import { type Bench, type BenchContext, UnmetNeed } from "../../runner/bench.js";
import { verilogIn } from "../../runner/stand-ins.js";
import { NEEDS } from "../needs.js";
import { ITEMS } from "../plan-items.js";
import { delayLine } from "../support/cycle-model.js";
import { cutOf, cyclesOf, mostRuns, resultGroups } from "../support/equations.js";
import {
  boundarySizes,
  checkJob,
  expectSameJob,
  largestSize,
  modestSize,
  overflowingJob,
  randomJob,
} from "../support/jobs.js";
import { cardShare } from "../support/ring-equations.js";
import { awaitCore, openBareCard, startCore } from "./bare-card.js";

const ISSUE = "core.controller.issue_o";
const BROADCAST = "core.x_mem.x_o";

/** A stand-in may be written for one size. Verilog without parameters is, even where its ports would fit another. */
function requireResizable({ netlists, design: given }: BenchContext, design: Design): void {
  const need = new UnmetNeed("replacements that also fit a design of other sizes");
  const isRigid = ({ external }: Scope): boolean => Object.keys(external!.parameters).length === 0;
  if (netlists.isStock) return;
  if (verilogIn(netlists.of(SbmCard, given)).some(isRigid)) throw need;
  try {
    refuseBlackBoxes(netlists.of(SbmCard, design), "a bench");
  } catch (error) {
    throw error instanceof SbmError ? need : error;
  }
}

export const SOLVING_BENCHES: readonly Bench[] = [
  {
    name: "oscillators driven into both walls stop there",
    item: ITEMS.wall,
    needs: NEEDS.walls,
    run: async (context) => {
      const machine = await context.openMachine();
      for (const sign of [1, -1]) {
        const job = randomJob(context.random, modestSize(context.design), { runs: 1, steps: 12, dt: 0.5, eta: 0.25 });
        // A field this strong outweighs a whole row of J. The other spins come and go.
        job.problem.fields[0] = -sign * (job.problem.size + 16);
        const [{ x, p }] = (await checkJob(machine, job)).states;
        expectEqual("x of the driven spin", x[0], sign);
        // Heating leaves a stopped spin some of its momentum.
        if (!context.design.algorithm.startsWith("heated")) expectEqual("p of the driven spin", p[0], 0);
      }
    },
  },
  {
    name: "the largest problem matches the scalar model in every bit",
    item: ITEMS.mac,
    run: async (context) => {
      const job = randomJob(context.random, largestSize(context.design), { runs: 1, steps: 2 });
      await checkJob(await context.openMachine(), job);
    },
  },
  {
    name: "every pass of a step is served the positions of the step before",
    item: ITEMS.positions,
    run: async (context) => {
      const { design } = context;
      const { pc, ramLatency, broadcastLatency } = design;
      const machine = await context.openMachine({ reads: [ISSUE, BROADCAST] });
      const size = modestSize(design);
      const { blocks, passes, tiles } = cutOf(design, size);
      const job = randomJob(context.random, size, { runs: design.replicas + 1, steps: 2 });
      const expected: number[][] = [];
      const expectSweep = (x: Float32Array): void => {
        for (const tile of range(tiles)) {
          // The first card's turns go to cards 0, −1, 1, −2, 2 and so on.
          const turn = Math.floor(tile / (passes * blocks));
          const source = turn % 2 === 0 ? turn / 2 : design.fpgas - (turn + 1) / 2;
          expected.push(range(pc).map((k) => x[(source * blocks + (tile % blocks)) * pc + k] ?? 0));
        }
      };
      // The first replica's two runs.
      for (const run of [0, design.replicas]) {
        scalarSb(design, storeProblem(design, job.problem), { ...job.parameters, run }, expectSweep);
      }

      const [issue, broadcast] = [ISSUE, BROADCAST].map((path) => machine.simulator.probe(machine.find(path)));
      const untilBroadcast = delayLine<number>(ramLatency + broadcastLatency);
      let served = 0;
      machine.simulator.watch(() => {
        if (!machine.simulator.nextEdge.clocks.includes(mainClock) || !untilBroadcast(issue.number())) return;
        expectEqual(`broadcast ${served}`, [broadcast.get()].flat(), expected[served++], [broadcast.path]);
      });
      await checkJob(machine, job);
      expectEqual("the number of broadcasts", served, expected.length);
    },
  },
  {
    name: "problems below, at and above a block and a pass take the formula's cycles",
    item: ITEMS.pipeline,
    run: async (context) => {
      const machine = await context.openMachine();
      for (const size of boundarySizes(context.design)) {
        await checkJob(machine, randomJob(context.random, size));
        await checkJob(machine, randomJob(context.random, size, { runs: 1, steps: 1 }));
      }
    },
  },
  {
    name: "with one TE pipeline a unit, MM stalls as the formula says and no bit changes",
    item: ITEMS.pipeline,
    run: async (context) => {
      // Two passes of one block each, which is the shape that stalls most.
      const pr = Math.min(Math.max(4, context.design.pr), 16);
      const pb = Math.min(2, context.design.pb);
      const design = createDesign(context.design, {
        spins: 3 * pr * pb * context.design.fpgas,
        pr,
        pc: 2 * pr * pb,
        pb,
        tePipelines: pb,
      });
      requireResizable(context, design);
      const machine = await context.openMachine({ design });
      for (const size of [pr * pb + 1, design.spins]) {
        const { cycles } = await checkJob(machine, randomJob(context.random, size));
        expectThat(`MM stalls at ${size} spins`, cycles.stalled > 0);
      }
    },
  },
  {
    name: "runs up to and beyond the result buffer's capacity each match the scalar model",
    item: ITEMS.runs,
    run: async (context) => {
      const { design, random } = context;
      const machine = await context.openMachine({ host: { toHostGBps: 0.5 }, completion: "poll" });
      const size = Math.min(modestSize(design), design.pc + 1, 65);
      for (const runs of [mostRuns(design), mostRuns(design) + 1]) {
        await checkJob(machine, randomJob(random, size, { runs, steps: 1 }));
      }
    },
  },
  {
    name: "every replica's run matches the scalar model, and spare ones add no spins and no saturations",
    item: ITEMS.runs,
    needs: NEEDS.replicas,
    run: async (context) => {
      const { design, random } = context;
      const machine = await context.openMachine();
      const size = modestSize(design);
      for (const runs of [2 * design.replicas - 1, 1, design.replicas]) {
        await checkJob(machine, randomJob(random, size, { runs }));
        const { problem, parameters } = overflowingJob(design, random, size);
        await checkJob(machine, { problem, parameters: { ...parameters, runs } });
      }
    },
  },
  {
    name: "a job after a larger one full of NaN or saturated values equals the same job on a fresh card",
    item: ITEMS.runs,
    run: async (context) => {
      const { design, random } = context;
      const machine = await context.openMachine();
      const job = randomJob(random, Math.ceil(modestSize(design) / 2));
      const fresh = await checkJob(machine, job);
      const poison = overflowingJob(design, random, modestSize(design));
      // The HAL lets these through only where it has nothing to scale.
      if (isAsInPaper(design)) {
        poison.problem.couplings.fill(NaN);
        poison.problem.fields.fill(Infinity);
      }
      await checkJob(machine, poison);
      expectSameJob("the job again", machine, await checkJob(machine, job), fresh);
    },
  },
  {
    name: "run numbers count on from the first and wrap at 32 bits",
    item: ITEMS.runs,
    focus: ["mmte", "controller", "random_states", "result_buffer"],
    run: async (context) => {
      const { design, random } = context;
      const bare = await openBareCard(context);
      const counts = { size: modestSize(design), steps: 1, runs: Math.min(2 + design.replicas, mostRuns(design)) };
      const [seed, first] = [random.word(), 2 ** 32 - 2];
      const states: FinalState[] = [];
      bare.card.probe.onRunEnd = (state) => states.push(state);
      // J and h are 0 from power-up.
      const problem = {
        size: counts.size,
        couplings: new Float32Array(counts.size ** 2),
        fields: new Float32Array(counts.size),
      };
      const parameters = { ...counts, seed, dt: 1, eta: 1 };
      const { dynamics, coupling, ramp } = dynamicsRegisters(design, parameters, { scale: 1, bipolar: false });
      bare.registers.write("dynamics", dynamics);
      bare.registers.write("coupling", coupling);
      bare.registers.write("ramp", ramp);
      bare.registers.write("seed", { low: seed });
      startCore(bare, counts, first);
      await awaitCore(bare, cyclesOf(design, counts.size, counts, bare.timing).total);
      const runs = range(counts.runs).map((k) => (first + k) % 2 ** 32);
      const expected = runs.map((run) => {
        const { x, p } = scalarSb(design, problem, { ...parameters, run });
        // A card of a ring has the first share.
        const own = cardShare(design, counts.size);
        return { run, x: x.slice(0, own), p: p.slice(0, own) };
      });
      expectEqual("runs", states, expected);

      const bytes = imageBytes(design, counts.size, counts.runs).results;
      const buffer = bare.handle.prepareBuffer(bytes);
      const copy = { buffer, cardAddress: CARD_ADDRESSES.results, bytes };
      await new DmaChannel(bare.handle).transfer("toHost", [copy], { completion: "poll" });
      const { pc, replicas } = design;
      const wordOf = (round: number, block: number): boolean[] =>
        range(resultGroups(design)).flatMap((group) => {
          const x = (group < replicas && expected.at(round * replicas + group)?.x) || [];
          return range(pc).map((lane) => x[block * pc + lane] > 0);
        });
      const signs = range(Math.ceil(counts.runs / replicas)).flatMap((round) =>
        range(cutOf(design, counts.size).blocks).flatMap((block) => wordOf(round, block)),
      );
      expectEqual(
        "spins",
        signs.map((_, bit) => (buffer.words[bit >>> 5] >>> (bit & 31)) & 1),
        signs,
      );
    },
  },
];

/** Whole jobs, checked by their cycles and the HAL's checksums, but not against the scalar model. */
import { SbmCard } from "../../../rtl-model/circuit/card/sbm-card.js";
import type { Probe } from "../../../rtl-model/toolchain/simulation/probe.js";
import type { Simulator } from "../../../rtl-model/toolchain/simulation/simulator.js";
import { expectEqual } from "../../kit/expectations.js";
import type { Random } from "../../kit/random.js";
import type { Bench } from "../../runner/bench.js";
import { cutJobsShort } from "../card/reset.js";
import { ITEMS } from "../plan-items.js";
import { mostRuns } from "../support/equations.js";
import { boundarySizes, modestSize, randomJob, recordStates, timeJob } from "../support/jobs.js";

const OF_CARD = { checks: "contract", contractOf: SbmCard.name } as const;

/** The PCIe block's model holds its data between packets, which would hide a valid bit that is ignored. */
function scrambleIdlePins(simulator: Simulator, random: Random): void {
  const pins = (...names: string[]): Probe[] => names.map((name) => simulator.probe(`${name}_i`));
  const buses = [
    { strobes: pins("rx_valid"), data: pins("rx_tag", "rx_remaining", "rx_refused", "rx_data") },
    { strobes: pins("mmio_read", "mmio_write"), data: pins("mmio_index", "mmio_halves", "mmio_data") },
    ...["up", "down"]
      .filter((link) => simulator.paths.includes(`${link}_rx_valid_i`))
      .map((link) => ({ strobes: pins(`${link}_rx_valid`), data: pins(`${link}_rx_data`, `${link}_rx_tag`) })),
  ];
  simulator.watch(() => {
    for (const { data } of buses.filter(({ strobes }) => strobes.every((strobe) => !strobe.number()))) {
      // A small value is often a tag in use, or a register.
      for (const pin of data) pin.set(random.chance(0.5) ? random.integer(0, 1) : random.lanes(pin.type));
    }
  });
}

export const CARD_CONTRACTS: readonly Bench[] = [
  {
    ...OF_CARD,
    name: "the card finishes jobs below, at and above a block and a pass in the estimated cycles",
    item: ITEMS.pipeline,
    run: async (context) => {
      const machine = await context.openMachine();
      for (const size of boundarySizes(context.design)) await timeJob(machine, randomJob(context.random, size));
    },
  },
  {
    ...OF_CARD,
    name: "the card finishes a job in the estimated cycles after one cut short at a random cycle",
    item: ITEMS.reset,
    run: (context) => cutJobsShort(context, timeJob),
  },
  {
    ...OF_CARD,
    name: "the card hands each run's signs to a slow host, whatever is on its pins while they are not valid",
    item: ITEMS.runs,
    run: async (context) => {
      const { design, random } = context;
      const machine = await context.openMachine({ host: { toHostGBps: 0.5, completionBytes: 64 } });
      scrambleIdlePins(machine.simulator, random);
      const states = recordStates(machine);
      const job = randomJob(random, modestSize(design), { runs: mostRuns(design) + 1, steps: 1 });
      const { spins } = await timeJob(machine, job);
      expectEqual(
        "spins",
        spins,
        states.map(({ x }) => Array.from(x, (value) => (value > 0 ? 1 : -1))),
      );
    },
  },
];

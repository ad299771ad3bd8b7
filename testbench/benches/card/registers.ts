import { range } from "../../../rtl-model/support/basics/numbers.js";
import {
  INTERRUPT_VECTORS,
  MMIO_BYTES,
  REGISTER_LIST,
  REGISTERS,
} from "../../../rtl-model/spec/registers/register-map.js";
import { expectEqual } from "../../kit/expectations.js";
import type { Bench } from "../../runner/bench.js";
import { ITEMS } from "../plan-items.js";
import { cyclesOf, latenciesOf } from "../support/equations.js";
import { expectCycles, refusedCounts } from "../support/jobs.js";
import { halvesMask, RegisterValues } from "../support/register-values.js";
import { randomWord64 } from "../support/stimulus.js";
import { awaitCore, expectRegisters, openBareCard, startCore } from "./bare-card.js";

/** Writing the first two sets the card to work, and any access changes the third. */
const WITH_SIDE_EFFECTS: readonly number[] = [REGISTERS.control, REGISTERS.doorbell, REGISTERS.mmioCheck].map(
  ({ offset }) => offset,
);
const SHORTEST_JOB = { size: 1, steps: 1, runs: 1 };

export const CARD_REGISTER_BENCHES: readonly Bench[] = [
  {
    name: "every offset reads and writes as the map says, whole and by halves",
    item: ITEMS.registers,
    checks: "contract",
    focus: ["register_file"],
    run: async (context) => {
      const { design, random } = context;
      const bare = await openBareCard(context);
      const { handle, registers } = bare;
      const values = new RegisterValues(context);
      expectRegisters(bare, values, "at power-up");
      expectEqual("pace.lambda", registers.read("pace").lambda, (bare.timing ?? latenciesOf(design)).loop);

      const offsets = range(MMIO_BYTES / 8).map((index) => 8 * index);
      for (const offset of offsets.filter((candidate) => !WITH_SIDE_EFFECTS.includes(candidate))) {
        const word = randomWord64(random);
        for (const data of [word, BigInt.asUintN(64, ~word)]) {
          handle.writeMmio64(offset, data);
          values.write(offset, data, halvesMask(0b11));
          expectEqual(`offset 0x${offset.toString(16)}`, handle.readMmio64(offset), values.read(offset));
        }
        const [half, data] = [random.integer(0, 1), random.word()];
        handle.writeMmio32(offset + 4 * half, data);
        values.write(offset, BigInt(data) << BigInt(32 * half), halvesMask(1 << half));
        const halves = BigInt(handle.readMmio32(offset)) | (BigInt(handle.readMmio32(offset + 4)) << 32n);
        expectEqual(`offset 0x${offset.toString(16)} by halves`, halves, values.read(offset));
      }
      expectRegisters(bare, values, "after writes to every other offset");
    },
  },
  {
    name: "status and interrupts report refused starts and ended runs, and a busy core is locked",
    item: ITEMS.registers,
    checks: "contract",
    focus: ["register_file", "controller", "counters"],
    run: async (context) => {
      const { design, random } = context;
      const bare = await openBareCard(context);
      const { card, handle, registers } = bare;
      const expectStatus = (when: string, bits: object): void =>
        expectEqual(`status ${when}`, registers.read("status"), { busy: 0, done: 0, refused: 0, ...bits });

      for (const change of refusedCounts(design)) {
        startCore(bare, { ...SHORTEST_JOB, ...change });
        // `busy` is high in the clock after any start, and on a fast link a read can arrive in that clock.
        registers.read("status");
        expectStatus(`after a start with ${JSON.stringify(change)}`, { refused: 1 });
        registers.write("status", { refused: 1 });
      }
      for (const enabled of [0, 1]) {
        const { total, ringStalled = 0 } = cyclesOf(design, 1, SHORTEST_JOB, bare.timing);
        registers.write("interrupts", { core: enabled });
        startCore(bare, SHORTEST_JOB);
        await awaitCore(bare, total);
        registers.write("status", { refused: 1 });
        expectStatus("after a job", { done: 1 });
        // A wait for J can take the place of one for the ring. A card that lacks a counter reads 0.
        const stalls = registers.read("memoryStallCycles").count + registers.read("ringStallCycles").count;
        expectCycles(
          "cycles without stalls",
          registers.read("cycles").count - stalls,
          total - ringStalled,
          bare.timing,
        );
        expectEqual("the core's interrupt", card.takeInterrupt(INTERRUPT_VECTORS.core), enabled);
        registers.write("status", { done: 1 });
        expectStatus("once cleared", {});
      }

      startCore(bare, { ...SHORTEST_JOB, steps: 2 ** REGISTERS.problem.fields.steps.width - 1 });
      expectStatus("during a job", { busy: 1 });
      for (const [name, { offset }] of REGISTER_LIST.filter(([, register]) => register.locked)) {
        const before = handle.readMmio64(offset);
        handle.writeMmio64(offset, randomWord64(random));
        expectEqual(`register ${name} written during a job`, handle.readMmio64(offset), before);
      }
      registers.write("control", { start: 1 });
      registers.read("status");
      expectStatus("after a second start", { busy: 1, refused: 1 });
    },
  },
];

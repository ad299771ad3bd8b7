import fc from "fast-check";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../api/cli/test-support/sbm.js";
import { designs } from "../../../../hal/test-support/arbitraries.js";
import { streamed } from "../../../../hal/test-support/boards.js";
import { caseCount } from "../../../../testbench/test-support/effort.js";
import { createDesign } from "../../../spec/design/design.js";
import { CardModules } from "../../modules/card-modules.js";
import { EXACT_WORK, followStart, sampleStart, workOf } from "./streamed-start.js";

const folder = scratchFolder();
const cases = fc.record({
  design: designs,
  size: fc.noBias(fc.integer({ min: 4, max: 48 })).map((quarter) => Math.round(2 ** (quarter / 4))),
  rounds: fc.constantFrom(1, 2, 7, 1000),
  fpgas: fc.constantFrom(1, 1, 1, 3),
});

test("a sampled start is within 0.01% of the whole, and counts the MACs' cycles exactly", () => {
  fc.assert(
    fc.property(streamed(cases, folder), ({ design: small, size, rounds, fpgas }) => {
      const design = createDesign(small, { spins: size, fpgas });
      const one = { design, timing: CardModules.of().timing(design), size, rounds, steps: 1, seeding: 100 + size };
      const job = { ...one, steps: Math.ceil((1.1 * EXACT_WORK) / workOf(one)) };
      fc.pre(workOf(job) < 4 * EXACT_WORK);
      const [sampled, whole] = [sampleStart(job), followStart(job)];
      expect(sampled.macCycles).toBe(whole.macCycles);
      for (const count of ["cycles", "stallCycles", "memoryStallCycles", "ringStallCycles"]) {
        expect(Math.abs(sampled[count] - whole[count]) / whole.cycles).toBeLessThan(1e-4);
      }
    }),
    { numRuns: caseCount(6) },
  );
});

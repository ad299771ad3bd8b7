import { join } from "node:path";
import { expect, test } from "vitest";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { CardModules } from "../../engines/modules/card-modules.js";
import { createRtlCard } from "../../engines/rtl/rtl-card.js";
import { createDesign } from "../design/design.js";
import { createHostProfile } from "../design/host-profile.js";
import { packRegister } from "./accessors.js";
import { C_HEADER_FILE, cHeader } from "./c-header.js";
import { run, inScratchFolder, writeFiles } from "../../support/programs/run.js";

const design = createDesign({ spins: 24, pr: 2, pc: 8, pb: 4, tePipelines: 4 });

test.for([
  ["gcc", "-std=c99"],
  ["g++", "-std=c++11"],
])("the header compiles with %s and describes the circuit's registers", async ([compiler, standard], context) => {
  needProgram(context, compiler);
  const { card } = await createRtlCard(design, createHostProfile());
  const shape = card.readMmio(0x28, 8);
  const expected = {
    SBM_SHAPE_OFFSET: 0x28,
    [`SBM_GET(SBM_SHAPE_PC, ${shape}u)`]: 8,
    [["PR", "PC", "PB", "TE_PIPELINES"].map((f) => `SBM_PUT(SBM_SHAPE_${f}, SBM_SHAPE_${f}_VALUE)`).join("|")]: shape,
    "SBM_PUT(SBM_PROBLEM_SIZE, 24) | SBM_PUT(SBM_PROBLEM_STEPS, 1000)": packRegister("problem", {
      size: 24,
      steps: 1000,
    }),
    "SBM_PUT(SBM_DOORBELL_TAIL, 0x12345)": 0x2345,
    SBM_HEADER_TYPE_MASK: 0xfn << 60n,
    SBM_DESCRIPTOR_BIT_GO: 31,
    SBM_REGION_RESULTS_ADDRESS: 2 ** 31,
    SBM_REGION_COUPLINGS_BYTES: 4 * 24 * 24,
  };
  const program = [
    ...[`"${C_HEADER_FILE}"`, `"${C_HEADER_FILE}"`, "<stdio.h>"].map((file) => `#include ${file}`),
    "int main(void) {",
    ...Object.keys(expected).map((expression) => `printf("%llu ", (unsigned long long)(${expression}));`),
    "return 0; }\n",
  ].join("\n");
  const printed = await inScratchFolder(async (folder) => {
    await writeFiles(
      folder,
      new Map(Object.entries({ [C_HEADER_FILE]: cHeader(design, CardModules.of().timing(design)), "main.c": program })),
    );
    await run(compiler, [standard, "-Wall", "-Wextra", "-pedantic", "-Werror", "main.c", "-o", "main"], folder);
    return run(join(folder, "main"), []);
  });
  expect(printed.trim().split(" ")).toEqual(Object.values(expected).map(String));
});

import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { createHostProfile, HOST_PRESETS } from "../../rtl-model/spec/design/host-profile.js";
import { commandLine, rerun } from "./rerun.js";
import { shellWord } from "./shell.js";

test("a POSIX shell reads every word back as it was, and none holds an escape for the terminal", () => {
  const unit = fc.constantFrom(..."a1 '\"\\$`*?~#%!-=;&|(){}\n\t\u001b\u202eé株");
  const words = fc.sample(fc.string({ unit, maxLength: 8 }), { seed: 1, numRuns: 150 });
  const line = words.map(shellWord).join(" ");
  const read = execFileSync("/bin/sh", ["-c", `printf '%s\\0' ${line}`], { encoding: "utf8" });
  expect(read.split("\0").slice(0, -1)).toEqual(words);
  expect([..."\t\u001b\u202e"].filter((character) => line.includes(character))).toEqual([]);
});

test("a command has the fewest settings and relative paths", () => {
  const command = rerun("solve", {
    input: { files: [resolve("-a b.clq")], options: { priceColumn: "Close", header: false } },
    design: createDesign({ pc: 16, device: resolve("board") }),
    host: createHostProfile("ideal", { roundTripNs: 1000, toCardGBps: 2 }),
    replace: { fw: resolve("wall.ts#Wall") },
    options: { dt: undefined, reward: -1, inject: ["random", "random"] },
  });
  expect(commandLine(command)).toBe(
    "sbm solve './-a b.clq' --price-column Close --no-header --set pc=16 --set device=./board --replace 'fw=wall.ts#Wall' " +
      "--host ideal --host-set roundTripNs=1000 --host-set toCardGBps=2 --reward=-1 --inject random --inject random",
  );
});

test.for([
  [{ input: undefined }, "made in memory"],
  [{ replace: { fw: {} } }, "fw is a module in memory"],
  [{ host: { ...HOST_PRESETS["d5005-compiled"], mappingNsPerEdge: 20 } }, "several profiles"],
] as const)("there is no command for %j", ([recipe, reason]) => {
  const command = rerun("solve", recipe);
  expect([commandLine(command), command.obstacles]).toEqual([undefined, [expect.stringContaining(reason)]]);
});

import { join } from "node:path";
import { expect, test } from "vitest";
import { MAIN, scratchFolder, startSbm } from "./sbm.js";
import { runInWarmProcess } from "./warm-process.js";

const folder = scratchFolder({
  "late.mjs": "setTimeout(() => { console.log(process.env.WORD); process.exitCode = 3; }, 50);",
  "exits.mjs": 'console.error("bye"); process.exit(4);',
});
const warm = (main: string, words: string[] = [], env = {}) => runInWarmProcess({ main, cwd: folder, words, env });

test("a command gives in the warm process what it gives in its own, warnings included", async () => {
  const words = "estimate --design tiny --set clockMHz=900".split(" ");
  const alone = await startSbm(folder, words).ended;
  expect(alone.stderr).toContain("warning:");
  expect(await Promise.all([warm(MAIN, words), warm(MAIN, words)])).toEqual([alone, alone]);
});

test("a command is waited for, may end its process, and leaves no variable to the next", async () => {
  const [late, exits] = [join(folder, "late.mjs"), join(folder, "exits.mjs")];
  expect(await warm(late, [], { WORD: "one" })).toEqual({ stdout: "one\n", stderr: "", status: 3, signal: null });
  expect(await warm(late)).toMatchObject({ stdout: "undefined\n" });
  expect(await warm(exits)).toEqual({ stdout: "", stderr: "bye\n", status: 4, signal: null });
  expect(await warm(late)).toMatchObject({ status: 3 });
});

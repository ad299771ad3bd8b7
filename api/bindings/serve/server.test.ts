import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { HEXAGON, MAIN, scratchFolder } from "../../cli/test-support/sbm.js";
import { estimate } from "../../index.js";
import { frame, framesIn, TYPES, words } from "./test-support/frames.js";

const folder = scratchFolder({
  "hexagon.clq": HEXAGON,
  "design.json": '{ "version": 1, "spins": 512, "pr": 2, "pc": 4, "pb": 2 }',
  "noise.cjs": 'setInterval(() => process.stdin.readableFlowing && console.log("noise"), 1).unref();',
  // Stands for mapping or compiling, which do not yield.
  "stuck.cjs": 'require("node:worker_threads").parentPort?.once("message", () => { for (;;); });',
  "crash.cjs": 'require("node:worker_threads").parentPort?.once("message", () => { throw new Error("boom"); });',
});
const traces = scratchFolder();

const EDGE = words(0, 1);
const PROBLEM = { kind: "mis", size: 3, entries: 1 };
const ENDLESS = { problem: PROBLEM, options: { runs: 100_000, steps: 60_000 }, progress: true };

async function start({ preload = "", options = [] as string[] } = {}) {
  const preloads = preload ? ["--require", join(folder, preload)] : [];
  const child = spawn(process.execPath, [...preloads, MAIN, "serve", ...options], { cwd: folder });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = Promise.all([once(child, "exit"), text(child.stderr)]).then(([[status], stderr]) => ({
    status,
    stderr,
  }));
  const frames = framesIn(child.stdout);
  const next = async () => (await frames.next()).value!;
  const ask = (...request: Parameters<typeof frame>) => (child.stdin.write(frame(...request)), next());
  expect((await next()).type).toBe(TYPES.hello);
  return { input: child.stdin, next, ask, ended };
}

test("a bad request is answered with an error, and the server goes on", async () => {
  const { ask, input, ended } = await start();
  const refuses = async (cause: string, ...request: Parameters<typeof frame>) =>
    expect(await ask(...request)).toMatchObject({
      type: TYPES.error,
      json: { kind: "input", message: expect.stringContaining(cause) },
    });
  const refusesProblem = (cause: string, changes: object, data = EDGE) =>
    refuses(cause, TYPES.solve, { problem: { ...PROBLEM, ...changes } }, data);

  await refusesProblem("no device is open", {});
  await refuses("not JSON", TYPES.open, Buffer.from("{"));
  await refuses("not JSON in UTF-8", TYPES.open, Buffer.from([0x22, 0xc0, 0x22]));
  await refuses("must be an object", TYPES.open, null);
  await refuses('no option "replace"', TYPES.open, { options: { replace: {} } });
  await refuses('no option "__proto__"', TYPES.open, { options: { "__proto__.engine": "fast" } });
  await refuses("design must be an object", TYPES.open, { options: { design: null } });
  await refuses("both whole and in parts", TYPES.open, { options: { set: {}, "set.pb": 1 } });

  const options = { design: "design.json", "set.pb": 1, host: "ideal", "hostSet.launchUs": 3, engine: "fast" };
  expect((await ask(TYPES.open, { options })).json).toMatchObject({
    design: { spins: 512, pb: 1 },
    host: { launchUs: 3, toCardGBps: null },
  });
  await refuses("open already", TYPES.open, {});
  await refusesProblem("needs 8 bytes of data, not 12", {}, words(0, 1, 2));
  await refusesProblem("edges[0][1] is -1", {}, words(0, -1));
  await refusesProblem("either dense or entries", { dense: "uint8" });
  await refusesProblem("unknown type of matrix", { entries: undefined, dense: "constructor" });
  await refusesProblem("from 0 to 8388608", { entries: 2 ** 23 + 1 });
  await refusesProblem("the design holds 512", { size: 513 });
  await refusesProblem("only an ising problem has h", { h: true });
  await refusesProblem("have no weights", { weighted: true });
  await refuses("standard input carries the requests", TYPES.solve, { problem: { file: "-" } });
  const tooManyRuns = { problem: { ...PROBLEM, size: 512 }, options: { runs: 65_537 } };
  await refuses("at most 65,536 runs", TYPES.solve, tooManyRuns, EDGE);

  const { json } = await ask(TYPES.solve, { problem: { file: "hexagon.clq" } });
  expect(json).toMatchObject({ best: { value: 3 }, source: { format: "dimacs" } });
  input.end();
  expect(await ended).toEqual({ status: 0, stderr: "" });
});

thoroughTest("a clock of max is the estimate's limit, and a result has its energy and range", async () => {
  const { ask } = await start();
  const { json } = await ask(TYPES.open, { options: { design: "tiny", "set.clockMHz": "max", engine: "fast" } });
  const solved = await ask(TYPES.solve, { problem: PROBLEM, options: { runs: 1, steps: 2 } }, EDGE);
  const { clock, energy, latency } = await estimate({ design: json.design, size: PROBLEM.size, runs: 1, steps: 2 });
  expect(json.design.clockMHz).toBe(clock.plausibleMHz);
  expect(solved.json).toMatchObject({ energy, latency: { rangeMs: latency.rangeMs } });
});

test.each([
  ["text", Buffer.from("solve\n"), false, "lacks the start mark"],
  ["a frame that ends early", frame(TYPES.open).subarray(0, 21), true, "the input closed after 21 bytes"],
  ["a frame that stalls", frame(TYPES.open).subarray(0, 21), false, "nothing came for 0.05 s"],
  ["two requests at once", Buffer.concat([frame(TYPES.close), frame(TYPES.close)]), false, "came before the reply"],
])("%s gives an error frame and status 2", async (_, bytes, closes, cause) => {
  const { input, next, ended } = await start({ options: closes ? [] : ["--frame-timeout", "0.05"] });
  input[closes ? "end" : "write"](bytes);
  const { json } = await next();
  expect(json).toMatchObject({ kind: "protocol", message: expect.stringContaining(cause) });
  expect(await ended).toEqual({ status: 2, stderr: `error: ${json.message}\n` });
});

test("stray printing goes to standard error, and closing the input ends a job and its waveform file", async () => {
  const { ask, input, ended } = await start({ preload: "noise.cjs" });
  await ask(TYPES.open, { options: { design: "tiny", vcd: join(traces, "job.vcd") } });
  expect((await ask(TYPES.solve, ENDLESS, EDGE)).type).toBe(TYPES.progress);
  input.end();
  expect(await ended).toEqual({ status: 0, stderr: expect.stringMatching(/^(noise\n)+$/) });
  expect(readdirSync(traces)).toEqual(["job.vcd"]);
});

test("closing the input ends work that never yields", async () => {
  const { input, ended } = await start({ preload: "stuck.cjs" });
  input.end(frame(TYPES.open));
  expect((await ended).status).toBe(0);
});

test("a crash of the session ends the server with its cause", async () => {
  const { input, ended } = await start({ preload: "crash.cjs" });
  input.write(frame(TYPES.open));
  expect(await ended).toEqual({ status: 1, stderr: expect.stringContaining("boom") });
});
